/** Puts a worker's result in the store. */

import type { Store } from "../../../store/core/store.ts";
import type { Transaction } from "../../../store/core/transaction.ts";
import { followOpenRuns, type JudgedSoFar } from "../../alerts/provisional.ts";
import { commitBatch } from "../../ingest/commit.ts";
import type { Batch, PreparedRun } from "../../judging/batch.ts";
import type { Cover, Period, Result } from "../result.ts";
import { expiredAmong, removeTraces, without } from "./expired.ts";
import { recordReach } from "./reach.ts";

type SourcePeriod = Period & { source: string };

/** No run stays open this long, so whoever had it is gone for good. */
const FORGOTTEN = "INTERVAL 1 DAY";

/**
 * A source's rows only grow, so a cover replaces the periods within it unless one of them has more rows.
 * `settled` are runs that need no change if the store has them: those of a repeat, or of an older version.
 */
async function recordCovers(tx: Transaction, covers: Cover[]): Promise<{ replaces: string[]; settled: Set<string> }> {
  const sources = covers.map(({ source }) => source);
  const stored = await tx.rows<SourcePeriod & { id: number }>(
    `SELECT rowid AS id, * FROM stream_spans WHERE source IN (SELECT unnest($sources)) AND "to" >= $from`,
    { sources, from: Math.min(...covers.map(({ spans }) => spans[0].from)) },
  );
  const known = new Set<SourcePeriod & { id?: number }>(stored);
  const [replaces, settled] = [new Set<string>(), new Set<string>()];
  for (const { source, spans } of covers) {
    const [{ from }, { to }] = [spans[0], spans[spans.length - 1]];
    const rows = spans.reduce((sum, span) => sum + span.rows, 0);
    const runs = spans.flatMap((span) => span.runs);
    const met = [...known].filter((it) => it.source === source && it.from <= to && it.to >= from);
    const covered = met.filter((it) => it.from >= from && it.to <= to && it.rows <= rows);
    const before = covered.flatMap((span) => span.runs);
    for (const id of before) replaces.add(id);
    for (const id of runs) replaces.delete(id);
    for (const id of covered.length < met.length ? runs : before) settled.add(id);
    for (const span of covered) known.delete(span);
    for (const span of spans) known.add({ ...span, source });
  }
  const gone = stored.filter((span) => !known.has(span)).map(({ id }) => String(id));
  if (gone.length > 0) await tx.run("DELETE FROM stream_spans WHERE rowid IN (SELECT unnest($gone)::BIGINT)", { gone });
  await tx.insert(
    "stream_spans",
    [...known].filter(({ id }) => id === undefined),
  );
  return { replaces: [...replaces], settled };
}

export async function storedAmong(tx: Pick<Transaction, "rows">, ids: string[]): Promise<Set<string>> {
  if (ids.length === 0) return new Set();
  const rows = await tx.rows<{ id: string }>("SELECT id FROM run_records WHERE id IN (SELECT unnest($ids))", { ids });
  return new Set(rows.map(({ id }) => id));
}

/** Until the owner knows that no more of their rows are coming, the runs' findings are not announced as final. */
async function recordWaiting(tx: Transaction, { covers, worker }: Result, added: Set<string>, idleMs: number) {
  const fresh = covers.filter(({ spans }) => spans.some(({ runs }) => runs.some((id) => added.has(id))));
  const iso = (ms: number): string => new Date(ms).toISOString();
  await tx.insert(
    "stream_waiting",
    fresh.map(({ source, spans, sendings, early }) => ({
      ...{ source, worker: worker.id, to: spans[spans.length - 1].to, runs: spans.flatMap(({ runs }) => runs) },
      ...{ stored_at: tx.now, not_before: iso(Date.parse(tx.now) + (early ? idleMs : 0)), released: !sendings },
    })),
  );
  const arrivals = fresh.flatMap(({ source, sendings = [] }) =>
    sendings.map((it) => ({
      ...it,
      source,
      topic: worker.topic,
      first_sent: iso(it.firstMs),
      last_sent: iso(it.lastMs),
    })),
  );
  await tx.insert("stream_arrivals", arrivals);
}

async function storeRuns(
  store: Store,
  tx: Transaction,
  result: Result,
  idleMs: number,
  unwanted: Batch[],
): Promise<PreparedRun[]> {
  if (result.batch.originals.length === 0) return [];
  const expired = await expiredAmong(tx, result);
  if (expired.size > 0) unwanted.push(result.batch);
  const batch = without(result.batch, expired);
  const isKept = ({ runs }: Period): boolean => runs.length === 0 || !runs.every((id) => expired.has(id));
  const covers = result.covers
    .map((it) => ({ ...it, spans: it.spans.filter(isKept) }))
    .filter(({ spans }) => spans.length > 0);
  const { replaces, settled } = covers.length > 0 ? await recordCovers(tx, covers) : { replaces: [], settled: [] };
  const passed = await storedAmong(tx, [...settled]);
  const outdated = new Set(replaces);
  const runs = batch.runs.filter(({ record: { id } }) => !passed.has(id) && !outdated.has(id));
  const added = new Set((await commitBatch(store, tx, { ...batch, runs, replaces })).added);
  await recordWaiting(tx, { ...result, covers }, added, idleMs);
  return runs.filter(({ record }) => added.delete(record.id));
}

async function showState(tx: Transaction, results: Result[]): Promise<void> {
  const open = new Map(results.flatMap((result) => result.open));
  const workers = new Map(results.map((result) => [result.worker.id, result]));
  const parameters = { sources: [...open.keys()], workers: [...workers.keys()], now: tx.now };
  await tx.run(
    `DELETE FROM open_runs WHERE source IN (SELECT unnest($sources)) OR updated_at < $now::TIMESTAMP - ${FORGOTTEN}`,
    parameters,
  );
  await tx.insert(
    "open_runs",
    [...open].flatMap(([source, runs]) =>
      runs.map((run) => ({ ...run, source, findings: JSON.stringify(run.findings) })),
    ),
  );
  await tx.run(
    `DELETE FROM stream_workers WHERE id IN (SELECT unnest($workers)) OR seen_at < $now::TIMESTAMP - ${FORGOTTEN}`,
    parameters,
  );
  await tx.insert(
    "stream_workers",
    [...workers.values()].filter(({ last }) => !last).map(({ worker }) => worker),
  );
}

function judgedSoFar(results: Result[]): JudgedSoFar[] {
  return results.flatMap(({ open, worker }) =>
    open.flatMap(([source, runs]) =>
      runs.map((run) => ({ ...run, source, worker: worker.id, judged_to: run.judged_to ?? run.end })),
    ),
  );
}

export interface Applied {
  /** The runs that were new. */
  added: PreparedRun[];
  /** Workers would now resume elsewhere. */
  moved: boolean;
  /** There are new losses. */
  lost: boolean;
}

/** One transaction, so that a run is never both open and stored, or neither, and the store's position goes with it. */
export async function applyResults(store: Store, results: Result[], idleMs: number): Promise<Applied> {
  const unwanted: Batch[] = [];
  const applied = await store.write("stream", async (tx) => {
    const added: PreparedRun[] = [];
    await followOpenRuns(tx, judgedSoFar(results));
    for (const result of results) added.push(...(await storeRuns(store, tx, result, idleMs, unwanted)));
    await showState(tx, results);
    return { added, ...(await recordReach(tx, results)) };
  });
  for (const batch of unwanted) await removeTraces(store, batch);
  return applied;
}
