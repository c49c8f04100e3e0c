/** Puts a worker's result in the store. */

import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { commitBatch } from "../ingest/commit.ts";
import type { PreparedRun } from "../judging/batch.ts";
import type { Cover, Period, Result } from "./result.ts";

type SourceSpan = Period & { source: string };

/** No run stays open this long, so whoever had it is gone for good. */
const FORGOTTEN = "INTERVAL 1 DAY";

/**
 * A source's rows only grow, so a cover replaces the spans within it unless one of them has more rows.
 * `settled` are runs that need no change if the store has them: those of a repeat, or of an older version.
 */
async function recordCovers(tx: Transaction, covers: Cover[]): Promise<{ replaces: string[]; settled: Set<string> }> {
  const sources = covers.map(({ source }) => source);
  const stored = await tx.rows<SourceSpan & { id: number }>(
    `SELECT rowid AS id, * FROM stream_spans WHERE source IN (SELECT unnest($sources)) AND "to" >= $from`,
    { sources, from: Math.min(...covers.map(({ spans }) => spans[0].from)) },
  );
  const known = new Set<SourceSpan & { id?: number }>(stored);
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

async function storeRuns(store: Store, tx: Transaction, { batch, covers }: Result): Promise<PreparedRun[]> {
  if (covers.length === 0) return [];
  const { replaces, settled } = await recordCovers(tx, covers);
  const passed = await storedAmong(tx, [...settled]);
  const outdated = new Set(replaces);
  const runs = batch.runs.filter(({ record: { id } }) => !passed.has(id) && !outdated.has(id));
  const added = new Set((await commitBatch(store, tx, { ...batch, runs, replaces })).added);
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

/** One transaction, so that a run is never both open and stored, or neither. Gives the runs that were new. */
export function applyResults(store: Store, results: Result[]): Promise<PreparedRun[]> {
  return store.write("stream", async (tx) => {
    const added: PreparedRun[] = [];
    for (const result of results) added.push(...(await storeRuns(store, tx, result)));
    await showState(tx, results);
    return added;
  });
}
