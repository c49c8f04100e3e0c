// Installs the build's own tools where they are missing: in a bare clone, and when npm installs Baliza globally from git.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const lacking = Object.keys({ ...dependencies, ...devDependencies }).some(
  (name) => !existsSync(`node_modules/${name}/package.json`),
);

if (lacking) {
  // An outer `npm install --global` hands its settings down, and they would send these packages elsewhere.
  const outer = /^npm_config_(global|location|prefix|local_prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";
  if (spawnSync(command, { shell: true, env, stdio: ["ignore", 2, 2] }).status !== 0) {
    console.error(
      "The packages that Baliza is built with could not be installed. Check that npm reaches its registry.",
    );
    process.exit(1);
  }
}
