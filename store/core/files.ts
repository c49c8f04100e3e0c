import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { explainShortage } from "./shortage.ts";

export const DATABASE_FILE = "baliza.duckdb";

export const samplesFolder = (store: string): string => join(store, "samples");
export const samplePath = (store: string, file: string): string => join(samplesFolder(store), file);
export const originalPath = (store: string, sha256: string): string =>
  join(store, "originals", sha256.slice(0, 2), sha256);

/** Unfinished files wait here, on the same disk as their destination. */
export const temporaryFolder = (store: string): string => join(store, "tmp");
export const temporaryPath = (store: string): string => join(temporaryFolder(store), randomUUID());

/** Every file and folder within, as relative paths with `/`. Node's own recursive listing fails when one goes meanwhile. */
export async function pathsUnder(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error) =>
    error.code === "ENOENT" ? [] : Promise.reject(error),
  );
  const paths = entries.map(async (entry) => {
    const within = entry.isDirectory() ? await pathsUnder(join(folder, entry.name)) : [];
    return [entry.name, ...within.map((path) => `${entry.name}/${path}`)];
  });
  return (await Promise.all(paths)).flat();
}

async function flush(path: string, mode: string): Promise<void> {
  const handle = await open(path, mode);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function moveInto(temporary: string, path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await rename(temporary, path);
  // Windows cannot open a folder, and journals the rename by itself.
  if (process.platform !== "win32") await flush(dirname(path), "r");
}

/** Puts a finished file in its place, so that after a crash it is either whole or absent. */
export async function publish(temporary: string, path: string): Promise<void> {
  await flush(temporary, "r+");
  await moveInto(temporary, path);
}

/** Likewise whole or absent, by way of `temporary` on the same disk. */
export async function writeDurably(path: string, content: string | Uint8Array, temporary: string): Promise<void> {
  try {
    await writeFile(temporary, content, { flush: true });
    await moveInto(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw explainShortage(error, dirname(path));
  }
}
