/** Removes the runs that ended longer ago than the store's setting, unless something holds them. */

import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { sha256 } from "../../model/digest.ts";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { phrase } from "../../model/phrase.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { CHAINED_TABLES } from "../../store/chained-tables.ts";
import { damaged } from "../../store/core/damage.ts";
import { type Reader, sqlOn, withConnection } from "../../store/core/duckdb.ts";
import { originalPath, pathsUnder } from "../../store/core/files.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { laterVersions } from "../../store/lineage.ts";
import { rewriteSampleFiles } from "../../store/samples/compact.ts";
import { settle } from "../ingest/settle.ts";
import { expireLedgers } from "../stream/ledgers.ts";
import { SharedFolder } from "../stream/shared-folder.ts";
import { supportingRuns } from "./context.ts";
import { expireChained, expireRuns, type Leftovers } from "./expire.ts";
import { HELD, HOLDS_IN_FORCE } from "./holds.ts";
import { problemOf } from "./problem.ts";
import { checkTable, HOLD_TABLES, STANDING } from "./tables.ts";
import { undisturbed } from "./undisturbed.ts";

export interface Retention {
  /** Null when everything is kept. */
  days: number | null;
  before: string | null;
  /** Removed, or in a preview due to be. */
  expired: number;
  /** Past the limit, and kept for a hold or for a finding that rests on them. */
  kept: number;
}

const RUNS_AT_ONCE = 2000;

export function setRetention(store: Store, actor: string, days: number | null): Promise<void> {
  return store.write(actor, async (tx) => {
    await writeSetting(tx, "retention_days", days);
    tx.log({ kind: "retention", subject: `days/${days ?? "unlimited"}`, digest: sha256(JSON.stringify(days)) });
  });
}

const OLD = `SELECT id FROM run_records WHERE "end" < $before::TIMESTAMP`;
const WANTED = [`SELECT run_id FROM (${HELD})`, ...CHAINED_TABLES.flatMap(({ keepsRuns }) => keepsRuns ?? [])]
  .map((runs) => `FROM (${runs})`)
  .join(" UNION ");
const DUE = `WITH loose AS MATERIALIZED (${OLD} EXCEPT SELECT version FROM (${laterVersions("run", WANTED)}))
  FROM loose EXCEPT (${supportingRuns("SELECT id FROM run_records EXCEPT FROM loose")})`;

/** What applying the setting, or other `days`, would do now. */
export async function previewRetention(sql: Reader, given?: number, now = new Date()): Promise<Retention> {
  const days = given ?? (await readSetting<number | null>(sql, "retention_days")) ?? null;
  if (days === null) return { days, before: null, expired: 0, kept: 0 };
  const before = new Date(now.getTime() - days * DAY_MS).toISOString();
  const [{ old, due }] = await sql.rows<{ old: number; due: number }>(
    `SELECT (SELECT count(*) FROM (${OLD})) AS old, (SELECT count(*) FROM (${DUE})) AS due`,
    { before },
  );
  return { days, before, expired: due, kept: old - due };
}

/** A hold that was deleted by hand, or a setting that was changed so, must not cost any evidence. */
function requireSoundHolds(store: Store): Promise<void> {
  return withConnection(store.database, async (connection) => {
    const sql = sqlOn(connection);
    await sql.run(`BEGIN; ${STANDING}`);
    for (const guarded of HOLD_TABLES) {
      await checkTable(sql, guarded, (...problem) => {
        const { text } = problemOf(...problem);
        throw damaged(phrase("{text}, so nothing was removed", "{text}, así que no se eliminó nada", { text }));
      });
    }
  });
}

/** The list is committed with the removal of the rows, so a crash in between is made good by the next round. */
async function removeLeftovers(store: Store): Promise<void> {
  const leftovers = await readSetting<Leftovers | null>(store, "expiring_files");
  if (!leftovers) return;
  for (const file of leftovers.sampleFiles) await rewriteSampleFiles(store, [file]);
  await store.write("retention", async (tx) => {
    const gone = await tx.rows<{ digest: string }>(
      "SELECT unnest($originals) AS digest EXCEPT SELECT sha256 FROM originals",
      { originals: leftovers.originals },
    );
    for (const { digest } of gone) await rm(originalPath(store.folder, digest), { force: true });
    await writeSetting(tx, "expiring_files", null);
  });
}

/** A kill or a full disk can leave originals that no commit names. They go when they are as old as the runs that do. */
async function removeStrays(store: Store, beforeMs: number): Promise<void> {
  const paths = await pathsUnder(join(store.folder, "originals"));
  const digests = paths.flatMap((path) => path.match(/[0-9a-f]{64}$/) ?? []);
  await store.exclusively(async () => {
    const strays = await store.rows<{ digest: string }>(
      `SELECT digest FROM unnest($digests) t(digest)
       WHERE digest NOT IN (SELECT subject FROM custody_log WHERE kind = 'original') AND NOT EXISTS ${HOLDS_IN_FORCE}`,
      { digests },
    );
    for (const path of strays.map(({ digest }) => originalPath(store.folder, digest))) {
      const stats = await stat(path).catch(() => undefined);
      if (stats && stats.mtimeMs < Math.min(beforeMs, Date.now() - DAY_MS)) await rm(path, { force: true });
    }
  });
}

/** Holds are read in the transaction that deletes, so one placed a moment ago counts. */
async function expireSome(tx: Transaction, before: string): Promise<number> {
  // Who looked at evidence is itself evidence while any hold is in force.
  await tx.run(`DELETE FROM access_log WHERE time < $before::TIMESTAMP AND NOT EXISTS ${HOLDS_IN_FORCE}`, { before });
  const due = await tx.rows<{ id: string }>(
    `SELECT id FROM run_records WHERE id IN (${DUE}) ORDER BY sample_file LIMIT ${RUNS_AT_ONCE}`,
    { before },
  );
  if (due.length === 0) return 0;
  const ids = due.map(({ id }) => id);
  await writeSetting(tx, "expiring_files", await expireRuns(tx, ids, before));
  if (before > ((await readSetting<string>(tx, "expired_before")) ?? ""))
    await writeSetting(tx, "expired_before", before);
  return ids.length;
}

export function applyRetention(store: Store, actor: string, options: { now?: Date; signal?: AbortSignal } = {}) {
  return undisturbed(store, async (): Promise<Retention> => {
    await removeLeftovers(store);
    const retention = await previewRetention(store, undefined, options.now);
    const { before } = retention;
    if (before === null) return retention;
    await requireSoundHolds(store);
    let expired = 0;
    for (let last = RUNS_AT_ONCE; last === RUNS_AT_ONCE && !options.signal?.aborted; expired += last) {
      last = await store.write(actor, (tx) => expireSome(tx, before));
      await removeLeftovers(store);
    }
    if (expired > 0) await settle(store);
    await store.write(actor, (tx) => expireChained(tx, before));
    await removeStrays(store, Date.parse(before));
    await expireLedgers(new SharedFolder(store.folder), Date.parse(before));
    return { ...retention, expired };
  });
}

/** Applies the setting now and then daily, while a server is up. */
export function startRetention(store: Store, log: Log): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const round = (): Promise<void> =>
    applyRetention(store, "retention", { signal: stopping.signal }).then(
      ({ expired, kept }) => (expired > 0 ? log.info("runs_expired", { expired, kept }) : undefined),
      (error) => log.error("retention_failed", { problem: messageOf(error) }),
    );
  let running = round();
  const timer = setInterval(() => {
    running = round();
  }, DAY_MS);
  return {
    async stop() {
      clearInterval(timer);
      stopping.abort();
      await running;
    },
  };
}
