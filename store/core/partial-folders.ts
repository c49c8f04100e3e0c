/** A backup or a restored store is built beside its final place. What a killed command leaves there is personal data. */
import { randomUUID } from "node:crypto";
import { readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { DAY_MS } from "../../model/time-zone.ts";
import { temporaryFolder, temporaryPath } from "./files.ts";

const PARTIAL = /\.partial-[0-9a-f]{8}$/;
const NOTE = ".partial-folder";
const PARTS = /^((database|baliza)\.duckdb|copying|samples|originals|reports|stream)$/;

const remove = (folder: string): Promise<void> => rm(folder, { recursive: true, force: true }).catch(() => {});
const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

export const partialFolderFor = (target: string): string => `${resolve(target)}.partial-${randomUUID().slice(0, 8)}`;

/** Has the store's next opening remove the folder. Gives the note's path. */
export async function notePartialFolder(store: string, partial: string): Promise<string> {
  const note = temporaryPath(store) + NOTE;
  await writeFile(note, partial, { flush: true });
  return note;
}

/** For when the store is opened, at which time no backup of it can be under way. */
export async function removeNotedFolders(store: string): Promise<void> {
  for (const name of (await namesIn(temporaryFolder(store))).filter((it) => it.endsWith(NOTE))) {
    const partial = await readFile(join(temporaryFolder(store), name), "utf8");
    if (PARTIAL.test(partial)) await remove(partial);
  }
}

/** Removes those of earlier tries at the same target, and others of Baliza's that nothing has touched for a day. */
export async function removePartialFoldersBeside(target: string): Promise<void> {
  const parent = dirname(resolve(target));
  for (const name of (await namesIn(parent)).filter((it) => PARTIAL.test(it))) {
    const folder = join(parent, name);
    const stats = await stat(folder).catch(() => undefined);
    if (!stats?.isDirectory() || !(await namesIn(folder)).every((it) => PARTS.test(it) || it === "backup.json"))
      continue;
    if (name.replace(PARTIAL, "") === basename(resolve(target)) || Date.now() - stats.mtimeMs > DAY_MS)
      await remove(folder);
  }
}
