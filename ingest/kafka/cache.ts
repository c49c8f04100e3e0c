/** What is fetched or compiled once for each user, outside the source tree. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../model/errors.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";

export function cachePath(name: string): string {
  return join(
    process.env.BALIZA_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "baliza"),
    name,
  );
}

function takeLock(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  try {
    process.kill(Number(readFileSync(lock, "utf8")), 0);
  } catch {
    rmSync(lock, { force: true });
  }
  return false;
}

/** Gives the cached folder, which is whole or absent. Of several processes that ask at once, one fills it. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = cachePath(name);
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const lock = `${folder}.lock`;
  while (!takeLock(lock)) await sleep(500);
  const unfinished = mkdtempSync(`${folder}.unfinished-`);
  try {
    if (existsSync(folder)) return folder;
    await fill(unfinished);
    renameSync(unfinished, folder);
    return folder;
  } finally {
    for (const path of [unfinished, lock]) rmSync(path, { recursive: true, force: true });
  }
}

export const endedWith = (output: string): Sentence =>
  phrase("It ended with:\n{output}", "Terminó con:\n{output}", { output });

/** Runs a build tool quietly. When it fails, the error ends with what it last printed. */
export async function runTool(
  [tool, ...args]: string[],
  options: { cwd: string; env?: NodeJS.ProcessEnv; remedy: Sentence },
): Promise<void> {
  const child = spawn(tool, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (data) => {
      output = (output + data).slice(-2000);
    });
  }
  const [code] = await once(child, "close").catch((error) => {
    throw new InputError(
      phrase("{tool} cannot be run ({cause})", "No se puede ejecutar {tool} ({cause})", {
        tool,
        cause: messageOf(error),
      }),
      options.remedy,
    );
  });
  if (code === 0) return;
  throw new InputError(
    phrase("{tool} failed", "{tool} falló", { tool }),
    joinPhrases([options.remedy, endedWith(output)]),
  );
}
