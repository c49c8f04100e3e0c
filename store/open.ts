import { EventEmitter } from "node:events";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { totalmem } from "node:os";
import { join, resolve } from "node:path";
import type { DuckDBInstance } from "@duckdb/node-api";
import { sha256 } from "../model/digest.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import { openDuckDb, type Sql, sqlOn, withConnection } from "./core/duckdb.ts";
import { DATABASE_FILE, samplesFolder, temporaryFolder } from "./core/files.ts";
import { forgetCommits, lastCommit, logLostEntries, noteCommit } from "./core/last-commit.ts";
import { removeNotedFolders } from "./core/partial-folders.ts";
import { readSetting, writeSetting } from "./core/settings.ts";
import { explainShortage } from "./core/shortage.ts";
import type { Follower, Store } from "./core/store.ts";
import { type TableShapes, type Transaction, transact } from "./core/transaction.ts";
import { migrate } from "./migrations.ts";
import { sweepPacking } from "./packing/pack-files.ts";
import { sealSampleFiles } from "./samples/compact.ts";
import { sweepSampleFiles } from "./samples/sweep.ts";
import { renewTemplate } from "./samples/template.ts";
import { viewsSql } from "./views.ts";

/** Another process has the store open. DuckDB locks its file even against readers. */
export class StoreBusyError extends InputError {}

export class DamagedDatabaseError extends InputError {}

export interface OpenOptions {
  create?: boolean;
  /** What DuckDB may take for its cache and its queries. Past it, it works through files in the store. */
  memoryMb?: number;
}

/** A quarter of the memory of the machine, or of its container. */
function defaultMemoryMb(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.max(256, Math.floor(bytes / 4 / 2 ** 20));
}

function openDatabase(folder: string, memoryMb = defaultMemoryMb()): Promise<DuckDBInstance> {
  // Each column that is written holds blocks in memory. At DuckDB's usual size they would come to 70 MB.
  const format = { storage_compatibility_version: "v1.5.0", default_block_size: "32768" };
  return openDuckDb(join(folder, DATABASE_FILE), { ...format, memory_limit: `${memoryMb}MiB` });
}

function whyUnopened(error: unknown, folder: string): unknown {
  const known = explainShortage(error, folder);
  if (known instanceof InputError) return known;
  const cause = messageOf(error).split("\n")[0];
  if (/Could not set lock|used by another process/.test(cause)) {
    return new StoreBusyError(
      phrase("another process has this store open", "otro proceso tiene abierto este almacén"),
      phrase("Wait for it, or stop it.", "Espere a que termine, o deténgalo."),
      { file: folder },
    );
  }
  const refused = /Permission denied|Read-only file system|\bE(ACCES|PERM|ROFS)\b/.test(cause);
  return new (refused ? InputError : DamagedDatabaseError)(
    phrase("the store cannot be opened ({cause})", "no se puede abrir el almacén ({cause})", { cause }),
    phrase("Check its permissions, or restore a backup.", "Compruebe sus permisos o restaure una copia de seguridad."),
    { file: folder },
  );
}

async function prepare(sql: Sql, folder: string): Promise<void> {
  await removeNotedFolders(folder);
  await sweepPacking(folder);
  rmSync(temporaryFolder(folder), { recursive: true, force: true });
  for (const each of [temporaryFolder(folder), samplesFolder(folder)]) mkdirSync(each, { recursive: true });
  await sweepSampleFiles(sql, folder);
  await renewTemplate(folder);
  const views = viewsSql(folder);
  if ((await readSetting(sql, "views")) === sha256(views)) return;
  await sql.run("BEGIN");
  await sql.run(views);
  await writeSetting(sql, "views", sha256(views));
  await sql.run("COMMIT");
}

export async function openStore(path: string, options: OpenOptions = {}): Promise<Store> {
  const folder = resolve(path);
  if (!options.create && !existsSync(join(folder, DATABASE_FILE))) {
    throw new InputError(
      phrase("there is no store here", "aquí no hay ningún almacén"),
      phrase("Check --store, or make one with `baliza ingest`.", "Compruebe la carpeta indicada."),
      { file: path },
    );
  }
  // Recordings are personal data, so a new store is closed to other users.
  mkdirSync(folder, { recursive: true, mode: 0o750 });
  let database: DuckDBInstance | undefined;
  try {
    database = await openDatabase(folder, options.memoryMb);
    const [store, noted] = [storeOn(database, folder), lastCommit(folder)];
    await withConnection(database, (connection) => migrate(sqlOn(connection), folder));
    if (noted) await store.write("baliza", (tx) => logLostEntries(tx, noted));
    await withConnection(database, (connection) => prepare(sqlOn(connection), folder));
    await sealSampleFiles(store);
    return store;
  } catch (error) {
    database?.closeSync();
    throw whyUnopened(error, folder);
  }
}

function storeOn(database: DuckDBInstance, folder: string): Store {
  const shapes: TableShapes = new Map();
  const events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  const followers = new Set<Follower>();
  let queue: Promise<unknown> = Promise.resolve();
  const exclusively = <T>(work: () => Promise<T>): Promise<T> => {
    const turn = queue.then(work);
    queue = turn.catch(() => {});
    return turn;
  };
  async function afterLogging(seq: number, tx: Transaction): Promise<void> {
    noteCommit(folder, seq);
    for (const { kinds, follow } of followers) if (kinds.some(tx.logged)) await follow();
  }
  return {
    folder,
    database,
    events,
    followers,
    exclusively,
    rows: (sql, parameters) => withConnection(database, (connection) => sqlOn(connection).rows(sql, parameters)),
    async write(actor, work) {
      const result = await exclusively(() =>
        withConnection(database, (connection) => transact(sqlOn(connection), shapes, actor, work, afterLogging)),
      );
      events.emit("change");
      return result;
    },
    close: () =>
      exclusively(async () => {
        database.closeSync();
        // A journal stays when the disk had no room to take it in.
        if (!existsSync(join(folder, `${DATABASE_FILE}.wal`))) forgetCommits(folder);
      }),
  };
}
