// Compiles the source into dist/, then runs every scripts/build-*.mjs: pages, assets and schemas.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await import("./install.mjs");
rmSync("dist", { recursive: true, force: true });
try {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
} catch {
  process.exit(1);
}
for (const entry of ["main.cjs", "main.js"]) chmodSync(`dist/cli/${entry}`, 0o755);
for (const step of readdirSync("scripts").filter((name) => name.startsWith("build-"))) await import(`./${step}`);
await import("./bundle-commands.mjs");
