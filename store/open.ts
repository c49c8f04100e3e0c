import { EventEmitter } from "node:events";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import type { DuckDBInstance } from "@duckdb/node-api";
import { sha256 } from "../model/digest.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { openDuckDb, type Sql, sqlOn, withConnection } from "./core/duckdb.ts";
import { DATABASE_FILE, samplesFolder, temporaryFolder } from "./core/files.ts";
import { readSetting, writeSetting } from "./core/settings.ts";
import type { Store } from "./core/store.ts";
import { type TableShapes, transact } from "./core/transaction.ts";
import { migrate } from "./migrations.ts";
import { writeTemplate } from "./samples/layout.ts";
import { sweepSampleFiles } from "./samples/sweep.ts";
import { viewsSql } from "./views.ts";

/** Another process has the store open. DuckDB locks its file even against readers. */
export class StoreBusyError extends InputError {}

async function openDatabase(folder: string): Promise<DuckDBInstance> {
  try {
    // Each column that is written holds blocks in memory. At DuckDB's usual size they would come to 70 MB.
    const format = { storage_compatibility_version: "v1.5.0", default_block_size: "32768" };
    return await openDuckDb(join(folder, DATABASE_FILE), format);
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    if (/Could not set lock|used by another process/.test(cause)) {
      throw new StoreBusyError("another process has this store open", "Wait for it, or stop it.", { file: folder });
    }
    throw new InputError(`the store cannot be opened (${cause})`, "Check its permissions, or restore a backup.", {
      file: folder,
    });
  }
}

async function prepare(sql: Sql, folder: string): Promise<void> {
  await migrate(sql, folder);
  rmSync(temporaryFolder(folder), { recursive: true, force: true });
  for (const each of [temporaryFolder(folder), samplesFolder(folder)]) mkdirSync(each, { recursive: true });
  await sweepSampleFiles(sql, folder);
  const views = viewsSql(folder);
  if ((await readSetting(sql, "views")) === sha256(views)) return;
  await writeTemplate(sql, folder);
  await sql.run("BEGIN");
  await sql.run(views);
  await writeSetting(sql, "views", sha256(views));
  await sql.run("COMMIT");
}

export async function openStore(path: string, options: { create?: boolean } = {}): Promise<Store> {
  const folder = resolve(path);
  if (!options.create && !existsSync(join(folder, DATABASE_FILE))) {
    throw new InputError("there is no store here", "Check --store, or make one with `baliza ingest`.", { file: path });
  }
  // Recordings are personal data, so a new store is closed to other users.
  mkdirSync(folder, { recursive: true, mode: 0o750 });
  const database = await openDatabase(folder);
  try {
    await withConnection(database, (connection) => prepare(sqlOn(connection), folder));
  } catch (error) {
    database.closeSync();
    throw error;
  }

  const shapes: TableShapes = new Map();
  const events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  let queue: Promise<unknown> = Promise.resolve();
  const exclusively = <T>(work: () => Promise<T>): Promise<T> => {
    const turn = queue.then(work);
    queue = turn.catch(() => {});
    return turn;
  };
  return {
    folder,
    database,
    events,
    exclusively,
    rows: (sql, parameters) => withConnection(database, (connection) => sqlOn(connection).rows(sql, parameters)),
    async write(actor, work) {
      const result = await exclusively(() =>
        withConnection(database, (connection) => transact(sqlOn(connection), shapes, actor, work)),
      );
      events.emit("change");
      return result;
    },
    close: () => exclusively(async () => database.closeSync()),
  };
}
