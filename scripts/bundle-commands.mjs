// Node takes longer to load a few hundred modules than to judge a run. So all that the busiest commands load is joined
// into one script each, which Node compiles by working on the example, and so is all that their threads load.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { build } from "esbuild";

/** The packages that nearly every check needs. The others are loaded when a file calls for them. */
const JOINED = ["zod", "commander", "yaml", "cheap-ruler", "flatbush", "flatqueue"];
const THREADS = ["dist/pipeline/ingest/worker.js", "dist/pipeline/recheck/worker.js"];

/** Each module goes on finding its files from where it lies in dist/. */
const asInDist = (folder, command) => ({
  name: "as-in-dist",
  setup(bundle) {
    bundle.onResolve({ filter: /^[^./]/ }, ({ path, importer }) =>
      importer && !JOINED.includes(path) && !/^[A-Z]:/i.test(path) ? { path, external: true } : undefined,
    );
    bundle.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (relative("dist", path).startsWith("..")) return undefined;
      const own = `new URL(${JSON.stringify(relative(folder, path).replaceAll(sep, "/"))}, bundleUrl).href`;
      const contents = readFileSync(path, "utf8")
        .replace('createRequire(import.meta.url)("yaml")', 'require("yaml")')
        .replaceAll("import.meta.url", own)
        .replace(/import\(.*`\.\/commands\/.*`\)*(?=\)\)\.default)/, `import("./commands/${command}.js"`)
        // Without the whole namespace in use, zod's forty translations are left out.
        .replace('import { z } from "zod"', 'import * as z from "zod"');
      return { contents, resolveDir: dirname(path) };
    });
  },
});

const common = {
  bundle: true,
  platform: "node",
  format: "cjs",
  minifyWhitespace: true,
  supported: { "dynamic-import": false },
  logLevel: "warning",
};

for (const thread of THREADS) {
  await build({
    ...common,
    entryPoints: [`./${thread}`],
    outfile: thread.replace(/js$/, "bundle.cjs"),
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    plugins: [asInDist(dirname(thread))],
  });
}

const store = mkdtempSync(join(tmpdir(), "baliza-build-"));
const example = ["line.yaml", "train.yaml", "ltv.csv", "orders.csv"].flatMap((file) => [
  `--${file.split(".")[0]}`,
  `examples/${file}`,
]);
const COMMANDS = {
  check: ["examples/run.csv", ...example],
  ingest: ["examples/run.csv", ...example, "--store", store],
  recheck: ["--train", "examples/train.yaml", "--rulebook", "rcf", "--store", store],
};

try {
  for (const [command, args] of Object.entries(COMMANDS)) {
    await build({
      ...common,
      entryPoints: ["./dist/cli/process.js"],
      outfile: `dist/cli/${command}.bundle.cjs`,
      banner: { js: '(function (require, bundleUrl) { "use strict"; const module = { exports: {} };' },
      footer: { js: "return module.exports; })" },
      plugins: [asInDist("dist/cli", command)],
    });
    rmSync(`dist/cli/${command}.bundle.cache`, { force: true });
    const { status, stderr } = spawnSync(process.execPath, ["dist/cli/main.cjs", command, ...args], {
      env: { ...process.env, BALIZA_COMPILE: "1" },
      encoding: "utf8",
    });
    if (status !== 0 && status !== 1) throw new Error(`The bundled ${command} failed on the example:\n${stderr}`);
  }
} finally {
  rmSync(store, { recursive: true, force: true });
}
