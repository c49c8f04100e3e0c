// Joins all that `baliza check` loads into one script, and has Node compile it by checking the example.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { build } from "esbuild";

/** The packages that nearly every check needs. The others are loaded when a file calls for them. */
const JOINED = ["zod", "commander", "yaml", "cheap-ruler", "flatbush", "flatqueue"];

const asInDist = {
  name: "as-in-dist",
  setup(bundle) {
    bundle.onResolve({ filter: /^[^./]/ }, ({ path, importer }) =>
      importer && !JOINED.includes(path) && !/^[A-Z]:/i.test(path) ? { path, external: true } : undefined,
    );
    bundle.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (relative("dist", path).startsWith("..")) return undefined;
      const own = `new URL(${JSON.stringify(relative("dist/cli", path).replaceAll(sep, "/"))}, bundleUrl).href`;
      const contents = readFileSync(path, "utf8")
        .replace('createRequire(import.meta.url)("yaml")', 'require("yaml")')
        .replaceAll("import.meta.url", own)
        .replace(/import\(.*`\.\/commands\/.*`\)*(?=\)\)\.default)/, 'import("./commands/check.js"')
        // Without the whole namespace in use, zod's forty translations are left out.
        .replace('import { z } from "zod"', 'import * as z from "zod"');
      return { contents, resolveDir: dirname(path) };
    });
  },
};

await build({
  entryPoints: ["./dist/cli/process.js"],
  outfile: "dist/cli/check.bundle.cjs",
  bundle: true,
  platform: "node",
  format: "cjs",
  minifyWhitespace: true,
  supported: { "dynamic-import": false },
  banner: { js: '(function (require, bundleUrl) { "use strict"; const module = { exports: {} };' },
  footer: { js: "return module.exports; })" },
  plugins: [asInDist],
  logLevel: "warning",
});

rmSync("dist/cli/check.bundle.cache", { force: true });
const example = ["line.yaml", "train.yaml", "ltv.csv", "orders.csv"].flatMap((file) => [
  `--${file.split(".")[0]}`,
  `examples/${file}`,
]);
const { status, stderr } = spawnSync(process.execPath, ["dist/cli/main.js", "check", "examples/run.csv", ...example], {
  env: { ...process.env, BALIZA_COMPILE: "1" },
  encoding: "utf8",
});
if (status !== 0 && status !== 1) throw new Error(`The bundled check failed on the example:\n${stderr}`);
