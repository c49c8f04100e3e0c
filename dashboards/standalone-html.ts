import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { standaloneOf } from "../analytics/queries/standalone.ts";
import type { Language } from "../model/phrase.ts";
import type { CheckedRun } from "../pipeline/judging/check.ts";

const built = (name: string) => readFile(new URL(`public/${name}`, import.meta.url), "utf8");

/** One file that shows these runs. Its own policy lets it run its one script and reach nothing. */
export async function standaloneHtml(runs: CheckedRun[], language: Language): Promise<string> {
  const [script, style] = await Promise.all([built("standalone.js"), built("style.css")]);
  const data = JSON.stringify(standaloneOf(runs, language)).replaceAll("<", "\\u003c");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Baliza</title>
<style>${style}</style>
</head>
<body>
<noscript>Open this file in a browser, with JavaScript. Abra este archivo en un navegador, con JavaScript.</noscript>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
