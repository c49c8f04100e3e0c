/** A backup is a folder: the database, every file of evidence, and a manifest of their digests. */

import { existsSync, readdirSync } from "node:fs";
import { copyFile, link, mkdir, readdir, readFile, rename, rm, rmdir, stat, writeFile } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { z } from "zod";
import { digestOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { remedy, validate } from "../../model/validate.ts";
import { sqlOn, sqlText, withConnection } from "../../store/core/duckdb.ts";
import { DATABASE_FILE, pathsUnder, publish, samplesFolder, temporaryPath } from "../../store/core/files.ts";
import { notePartialFolder, partialFolderFor, removePartialFoldersBeside } from "../../store/core/partial-folders.ts";
import { explainShortage } from "../../store/core/shortage.ts";
import type { Store } from "../../store/core/store.ts";
import { openStore } from "../../store/open.ts";
import { headOf } from "./chain.ts";
import { hashFile } from "./files.ts";
import { undisturbed } from "./undisturbed.ts";
import { type Verification, verifyStore } from "./verify.ts";

const MANIFEST = "backup.json";
/** Not the store's own name, so that nobody opens a backup as a store and changes it. */
const DATABASE_COPY = "database.duckdb";
const FOLDERS = ["originals", "reports", "stream"];

const isInside = (path: string): boolean =>
  path.split("/").every((part) => /^[^\\:]+$/.test(part) && !/^\.+$/.test(part));
const manifestSchema = z.strictObject({
  format: z.literal(1),
  made_at: z.string(),
  head: z.string(),
  entries: z.number(),
  files: z.array(
    z.object({
      path: z
        .string()
        .refine(isInside, remedy(phrase("Give a path inside the backup.", "Indique una ruta dentro de la copia."))),
      sha256: z.string(),
    }),
  ),
  /** Of all the rest. The first release wrote none. */
  digest: z.string().optional(),
});
export type BackupManifest = z.output<typeof manifestSchema>;

/** Fills a folder beside `target`, which takes its name only when whole. */
async function makeFolder<T>(target: string, fill: (folder: string) => Promise<T>, store?: Store): Promise<T> {
  if (existsSync(target) && readdirSync(target).length > 0) {
    throw new InputError(
      phrase("this folder is not empty", "esta carpeta no está vacía"),
      phrase("Name a new one. Nothing is ever overwritten.", "Indique una nueva. Nunca se sobrescribe nada."),
      { file: target },
    );
  }
  await removePartialFoldersBeside(target);
  const partial = partialFolderFor(target);
  const note = store && (await notePartialFolder(store.folder, partial));
  try {
    await mkdir(partial, { recursive: true, mode: 0o750 });
    const result = await fill(partial);
    if (existsSync(target)) await rmdir(target);
    await rename(partial, target);
    return result;
  } catch (error) {
    throw explainShortage(error, target);
  } finally {
    await rm(partial, { recursive: true, force: true });
    if (note) await rm(note, { force: true });
  }
}

/** Gives the digest of the copy. */
async function copyDurably(from: string, folder: string, path: string): Promise<string> {
  const temporary = join(folder, "copying");
  await copyFile(from, temporary);
  await publish(temporary, join(folder, path));
  return hashFile(join(folder, path));
}

/** DuckDB makes the copy: reading its file from this process would drop the lock on it. */
function copyDatabase(store: Store, file: string): Promise<void> {
  return withConnection(store.database, async (connection) => {
    const sql = sqlOn(connection);
    const [{ name }] = await sql.rows<{ name: string }>("SELECT current_database() AS name");
    await sql.run(`ATTACH ${sqlText(file)} AS backup_copy (STORAGE_VERSION 'v1.5.0')`);
    try {
      await sql.run(`COPY FROM DATABASE "${name}" TO backup_copy`);
    } finally {
      await sql.run("DETACH backup_copy");
    }
  });
}

/** Writes wait only for this. Links keep the sample files of that moment from being merged away. */
function freeze(store: Store, frozen: string): Promise<{ head: string; entries: number }> {
  return store.exclusively(async () => {
    await mkdir(samplesFolder(frozen), { recursive: true });
    await copyDatabase(store, join(frozen, DATABASE_COPY));
    for (const name of await readdir(samplesFolder(store.folder))) {
      const [from, to] = [store.folder, frozen].map((folder) => join(samplesFolder(folder), name));
      await link(from, to).catch(() => copyFile(from, to));
    }
    return headOf(store);
  });
}

async function namesUnder(root: string, folder: string): Promise<string[]> {
  return (await pathsUnder(join(root, folder)))
    .map((name) => join(folder, name).replaceAll(sep, "/"))
    .filter((path) => !/^stream\/(tmp|.*\.lock(\/|$))/.test(path));
}

export function backUp(store: Store, target: string, signal?: AbortSignal): Promise<BackupManifest> {
  if (`${resolve(target)}${sep}`.startsWith(store.folder + sep)) {
    throw new InputError(
      phrase(
        "a backup inside its store would be lost with it",
        "una copia guardada dentro de su almacén se perdería con él",
      ),
      phrase("Name another folder.", "Indique otra carpeta."),
      { file: target },
    );
  }
  const frozen = temporaryPath(store.folder);
  const fill = async (folder: string): Promise<BackupManifest> => {
    const made = { format: 1 as const, made_at: new Date().toISOString(), ...(await freeze(store, frozen)) };
    const files: BackupManifest["files"] = [];
    for (const [root, part] of [[frozen, "."], ...FOLDERS.map((name) => [store.folder, name])]) {
      for (const path of await namesUnder(root, part)) {
        signal?.throwIfAborted();
        try {
          if ((await stat(join(root, path))).isDirectory()) continue;
          files.push({ path, sha256: await copyDurably(join(root, path), folder, path) });
        } catch (error) {
          // The stream's working files come and go.
          if (part !== "stream" || (error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
        }
      }
    }
    await writeFile(
      join(folder, "copying"),
      JSON.stringify({ ...made, files, digest: digestOf({ ...made, files }) }, null, 1),
    );
    await publish(join(folder, "copying"), join(folder, MANIFEST));
    return { ...made, files };
  };
  return undisturbed(store, () =>
    makeFolder(target, fill, store).finally(() => rm(frozen, { recursive: true, force: true })),
  );
}

function unsound(file: string, altered: boolean): InputError {
  const problem = altered
    ? phrase(
        "this file of the backup is altered, so nothing was restored",
        "este fichero de la copia se ha alterado, así que no se restauró nada",
      )
    : phrase(
        "this file of the backup is missing, so nothing was restored",
        "falta este fichero de la copia, así que no se restauró nada",
      );
  return new InputError(problem, phrase("Use another backup.", "Use otra copia de seguridad."), { file });
}

async function readManifest(backup: string): Promise<BackupManifest> {
  const file = join(backup, MANIFEST);
  const json = await readFile(file, "utf8")
    .then(JSON.parse)
    .catch(() => {
      throw new InputError(
        phrase("there is no whole backup here", "aquí no hay una copia de seguridad completa"),
        phrase("Name a folder that `baliza backup` made.", "Indique la carpeta de una copia de seguridad de Baliza."),
        {
          file: backup,
        },
      );
    });
  const { digest, ...manifest } = validate(manifestSchema, json, file);
  if (digest !== undefined && digest !== digestOf(manifest)) throw unsound(file, true);
  return manifest;
}

/** Makes a new store from a backup, and verifies it: against `head`, or else the head that the backup names. */
export async function restore(backup: string, target: string, head?: string): Promise<Verification> {
  const manifest = await readManifest(backup);
  await makeFolder(target, async (folder) => {
    for (const { path, sha256 } of manifest.files) {
      const from = join(backup, path);
      const copied =
        existsSync(from) && (await copyDurably(from, folder, path === DATABASE_COPY ? DATABASE_FILE : path));
      if (copied !== sha256) throw unsound(from, Boolean(copied));
    }
    // Under the same id the copy would take the stream's messages from the store that it was made of.
    await rm(join(folder, "stream", "id"), { force: true });
  });
  const store = await openStore(target);
  try {
    return await verifyStore(store, { head: head ?? manifest.head });
  } finally {
    await store.close();
  }
}
