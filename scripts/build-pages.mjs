// Bundles the browser's code. The server gives out public/, and `check --html` copies the standalone script into its page.
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

const [SOURCE, PUBLIC] = ["dashboards/pages", "dist/dashboards/public"];
const OPTIONS = { bundle: true, minify: true, target: ["chrome111", "firefox121", "safari16.4"], logLevel: "warning" };

// An area's own style sheets come after the common ones, and those for print come last.
const common = ["base", "frame", "controls", "tables", "charts"].map((name) => `styles/${name}.css`);
const areas = readdirSync(SOURCE, { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => name.endsWith(".css") && !name.startsWith("styles/"));
const sheets = [...common, ...areas.sort(), "styles/print.css"].map((name) => `@import "./${name}";`);

await Promise.all([
  build({
    ...OPTIONS,
    entryPoints: [`${SOURCE}/main.tsx`, `${SOURCE}/standalone.tsx`],
    outdir: PUBLIC,
  }),
  build({
    ...OPTIONS,
    stdin: { contents: sheets.join("\n"), loader: "css", resolveDir: SOURCE },
    outfile: `${PUBLIC}/style.css`,
    loader: { ".svg": "dataurl" },
  }),
]);
for (const name of ["index.html", "icon.svg"]) copyFileSync(`${SOURCE}/${name}`, `${PUBLIC}/${name}`);
copyFileSync("docs/primer-dia.md", `${PUBLIC}/primer-dia.md`);
// The compiler only checks these files' types; nothing runs its output.
rmSync("dist/dashboards/pages", { recursive: true, force: true });
