import type { Verdict } from "../../model/finding.ts";
import { type Choices, groupBy, type Library, labelKey } from "../reference/library.ts";
import type { ReferenceManifest } from "../reference/manifest.ts";
import { createResolver } from "../reference/resolver.ts";
import { judgementDigest } from "../store/custody-log.ts";
import { readDocument, saveDocuments } from "../store/documents.ts";
import { ACROSS_RUNS, type DocumentRecord, type FindingRecord, type JudgementRecord } from "../store/records.ts";
import { readRuns } from "../store/runs.ts";
import type { Store } from "../store/store.ts";
import { type PreparedJudgement, prepareJudgement } from "./batch.ts";
import { checkRun } from "./check.ts";
import { addJudgements, countFindingsOnce } from "./judgements.ts";
import { settle } from "./settle.ts";

export interface RecheckOptions {
  /** The reference data to judge with, which need not be saved yet. */
  library: Library;
  /** These take the place of what was chosen when each run was stored. */
  choices?: Choices;
  /** Which runs; all without it. `from` and `to` are instants, and `to` is excluded. */
  scope?: { line?: string; train?: string; runs?: string[]; from?: string; to?: string };
  /** Who records the new judgements. Without it nothing is written. */
  applyAs?: string;
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface RunChange {
  run_id: string;
  train: string | null;
  vehicle: string | null;
  start: string;
  verdict: { before: Verdict; after: Verdict };
  appear: FindingRecord[];
  disappear: FindingRecord[];
  /** The same event, with another limit, value, kind or severity. */
  change: { before: FindingRecord; after: FindingRecord }[];
}

export interface Recheck {
  runs: number;
  changes: RunChange[];
}

type StoredJudgement = JudgementRecord & { number: number; judged_at?: string };
const ROWS_PER_STEP = 1_000_000;

function difference(
  before: FindingRecord[],
  after: FindingRecord[],
): Pick<RunChange, "appear" | "disappear" | "change"> {
  const earlier = new Map(before.map((finding) => [finding.id, finding]));
  const later = new Set(after.map(({ id }) => id));
  const gist = (f: FindingRecord): string => [f.kind, f.severity, f.limit, f.observed, f.end, f.responsible].join();
  return {
    appear: after.filter(({ id }) => !earlier.has(id)),
    disappear: before.filter(({ id }) => !later.has(id)),
    change: after.flatMap((finding) => {
      const old = earlier.get(finding.id);
      return old && gist(old) !== gist(finding) ? { before: old, after: finding } : [];
    }),
  };
}

/** The ids of the runs in scope, in steps that bound the memory and read each file once. */
async function steps(store: Store, scope: RecheckOptions["scope"] = {}): Promise<string[][]> {
  const runs = await store.rows<{ id: string; samples: number; line: string | null; train: string | null }>(
    `SELECT r.id, r.samples, j.line, r.train FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current
     WHERE r.current AND ($from IS NULL OR r."end" >= $from::TIMESTAMP) AND ($to IS NULL OR r.start < $to::TIMESTAMP)
     ORDER BY r.sample_file, r.id`,
    { from: scope.from, to: scope.to },
  );
  const same = (wanted: string | undefined, value: string | null): boolean =>
    wanted === undefined || labelKey(wanted) === labelKey(value ?? "");
  let rows = 0;
  const chosen = runs.filter(
    (run) => same(scope.line, run.line) && same(scope.train, run.train) && (scope.runs?.includes(run.id) ?? true),
  );
  const groups = groupBy(chosen, ({ samples }) => {
    rows += samples + 500;
    return String(Math.floor(rows / ROWS_PER_STEP));
  });
  return [...groups.values()].map((group) => group.map(({ id }) => id));
}

function record(
  store: Store,
  actor: string,
  prepared: PreparedJudgement[],
  documents: DocumentRecord[],
): Promise<void> {
  const ids = prepared.map(({ judgement }) => judgement.run_id);
  return store.write(actor, async (tx) => {
    // Read again inside the transaction: a run may have been replaced or rechecked meanwhile.
    const latest = await tx.rows<{ run_id: string; number: number }>(
      `SELECT run_id, number FROM judgements j JOIN run_records r ON r.id = j.run_id
       WHERE j.current AND r.current AND run_id IN (SELECT unnest($ids))`,
      { ids },
    );
    const numbers = new Map(latest.map(({ run_id, number }) => [run_id, number + 1]));
    const mine = "run_id IN (SELECT unnest($live))";
    const live = [...numbers.keys()];
    await saveDocuments(tx, documents);
    await tx.run(`UPDATE judgements SET current = false WHERE ${mine}`, { live });
    await tx.run(`UPDATE finding_records SET state = 'earlier' WHERE judgement <> ${ACROSS_RUNS} AND ${mine}`, {
      live,
    });
    await addJudgements(
      tx,
      prepared.flatMap((it) => {
        const number = numbers.get(it.judgement.run_id);
        return number ? { ...it, number } : [];
      }),
    );
    await countFindingsOnce(tx, live);
  });
}

/** Judges stored runs again and says what differs. Earlier judgements and findings stay on record. */
export async function recheck(store: Store, options: RecheckOptions): Promise<Recheck> {
  const resolver = createResolver(options.library);
  const overrides = Object.fromEntries(
    Object.entries(options.choices ?? {}).filter(([, value]) => value !== undefined),
  );
  const all = await steps(store, options.scope);
  const total = all.flat().length;
  const result: Recheck = { runs: 0, changes: [] };
  for (const ids of all) {
    if (options.signal?.aborted) break;
    const among = "run_id IN (SELECT unnest($ids))";
    const judgements = await store.rows<StoredJudgement>(`FROM judgements WHERE current AND ${among}`, { ids });
    const findings = await store.rows<FindingRecord & { judgement: number }>(
      `FROM finding_records WHERE state <> 'earlier' AND judgement <> ${ACROSS_RUNS} AND ${among} ORDER BY start`,
      { ids },
    );
    const [judgementsOf, findingsOf] = [groupBy(judgements, (it) => it.run_id), groupBy(findings, (it) => it.run_id)];
    const documents: DocumentRecord[] = [];
    const altered: PreparedJudgement[] = [];
    for (const run of await readRuns(store, ids)) {
      const [{ number, judged_at, ...before }] = judgementsOf.get(run.id) as StoredJudgement[];
      const found = (findingsOf.get(run.id) ?? []).map(({ judgement, ...finding }) => finding);
      const { choices } = await readDocument<ReferenceManifest>(store, before.reference);
      // A run that was placed on a line stays on it.
      const chosen = { ...choices, ...overrides, line: choices.line ?? options.choices?.line };
      const after = prepareJudgement(checkRun(run, resolver, chosen), documents);
      if (judgementDigest(before, found) === judgementDigest(after.judgement, after.findings)) continue;
      altered.push(after);
      const lists = difference(found, after.findings);
      const verdict = { before: before.verdict, after: after.judgement.verdict };
      if (verdict.before === verdict.after && Object.values(lists).every((list) => list.length === 0)) continue;
      const start = new Date(run.samples.time[0]).toISOString();
      result.changes.push({ run_id: run.id, train: run.train, vehicle: run.vehicle, start, verdict, ...lists });
    }
    if (options.applyAs && altered.length > 0) await record(store, options.applyAs, altered, documents);
    result.runs += ids.length;
    options.onProgress?.(result.runs, total);
  }
  if (options.applyAs) await settle(store);
  result.changes.sort((a, b) => a.start.localeCompare(b.start));
  return result;
}
