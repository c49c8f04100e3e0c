import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const BIN = fileURLToPath(new URL("../../dist/cli/main.cjs", import.meta.url));

const folders = [];
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A folder that lasts until the test file ends. Content that is neither text nor bytes is written as JSON. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "baliza-test-"));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    const plain = typeof content === "string" || content instanceof Uint8Array;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), plain ? content : JSON.stringify(content));
  }
  return folder;
}

/** Runs the built command to its end. */
export function baliza(args, options = {}) {
  const result = spawnSync(process.execPath, [BIN, ...args], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
  return { ...result, json: () => JSON.parse(result.stdout) };
}

/** Starts the built command. `until(pattern)` waits for it to print something, and gives the match. */
export function startBaliza(args, options = {}) {
  const child = spawn(process.execPath, [BIN, ...args], options);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  const exited = new Promise((resolve) => child.on("close", (code, signal) => resolve(code ?? signal)));
  let ended = false;
  exited.then(() => (ended = true));
  const until = async (pattern) => {
    while (!pattern.test(output)) {
      if (ended) throw new Error(`Ended without printing ${pattern}:\n${output}`);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return output.match(pattern);
  };
  return { child, exited, until, output: () => output };
}
