import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

/** Undefined where there is none. vitest.config.ts then leaves the browser tests out. */
export function chromiumPath() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.BALIZA_CHROMIUM ?? [...onPath, ...USUAL_PLACES].find(existsSync);
}

/** Unpacks the build that comes from npm, with the libraries and fonts that a bare Linux lacks. Gives its environment. */
export async function unpackChromium() {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  const { default: packed } = await import("@sparticuz/chromium");
  // The package unpacks its libraries only on Amazon's machines, and does not export the means to.
  const home = resolve("node_modules/@sparticuz/chromium");
  const { inflate } = await import(pathToFileURL(join(home, "build/esm/lambdafs.js")).href);
  await inflate(join(home, "bin/al2023.tar.br"));
  return {
    BALIZA_CHROMIUM: await packed.executablePath(),
    FONTCONFIG_PATH: join(tmpdir(), "fonts"),
    LD_LIBRARY_PATH: [join(tmpdir(), "al2023", "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}
