// Bundles the browser's code. The server gives out public/, and `check --html` copies the standalone script into its page.
import { copyFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const [SOURCE, PUBLIC] = ["dashboards/pages", "dist/dashboards/public"];

await build({
  entryPoints: ["main.ts", "standalone.ts", "style.css"].map((name) => `${SOURCE}/${name}`),
  outdir: PUBLIC,
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox121", "safari16.4"],
  loader: { ".svg": "dataurl" },
  logLevel: "warning",
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(`${SOURCE}/${name}`, `${PUBLIC}/${name}`);
// The compiler only checks these files' types; nothing runs its output.
rmSync("dist/dashboards/pages", { recursive: true, force: true });
