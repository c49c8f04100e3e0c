import { setImmediate } from "node:timers/promises";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { judgementDigest } from "../../store/core/custody-log.ts";
import { distinctDocuments, readDocument, saveDocuments } from "../../store/core/documents.ts";
import {
  ACROSS_RUNS,
  type DocumentRecord,
  type FindingRecord,
  type JudgementRecord,
} from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import type { ReferenceManifest } from "../../store/reference/manifest.ts";
import { createResolver, type Resolver } from "../../store/reference/resolver.ts";
import { readRuns } from "../../store/runs.ts";
import { settle } from "../ingest/settle.ts";
import { type PreparedJudgement, prepareJudgement } from "../judging/batch.ts";
import { checkRun } from "../judging/check.ts";
import { addFleetFacts, dropFleetFacts } from "../judging/fleet-facts.ts";
import { type FleetChanges, judgeFleet } from "../judging/judge-fleet.ts";
import { addJudgements, countFindingsOnce } from "../judging/judgements.ts";
import { type Difference, difference, differs, fleetViolations, type RunChange, runChanges } from "./changes.ts";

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

export interface Recheck {
  runs: number;
  changes: RunChange[];
}

type StoredJudgement = JudgementRecord & { number: number; judged_at?: string };
const ROWS_PER_STEP = 1_000_000;

/** The ids of the runs in scope, in steps that bound the memory and read each file once. */
async function steps(store: Store, scope: RecheckOptions["scope"] = {}): Promise<string[][]> {
  const runs = await store.rows<{ id: string; samples: number; lines: string[] | null; train: string | null }>(
    `SELECT r.id, r.samples, r.train, (SELECT list(line) FROM run_lines WHERE run_id = r.id AND judgement = j.number) AS lines
     FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current
     WHERE r.current AND ($from IS NULL OR r."end" >= $from::TIMESTAMP) AND ($to IS NULL OR r.start < $to::TIMESTAMP)
     ORDER BY r.sample_file, r.id`,
    { from: scope.from, to: scope.to },
  );
  const same = (wanted: string | undefined, value: string | null): boolean =>
    wanted === undefined || labelKey(wanted) === labelKey(value ?? "");
  const only = scope.runs && new Set(scope.runs);
  let rows = 0;
  const chosen = runs.filter(
    (run) =>
      (run.lines ?? [null]).some((line) => same(scope.line, line)) &&
      same(scope.train, run.train) &&
      (only?.has(run.id) ?? true),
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
    await dropFleetFacts(tx, live);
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

/** The runs whose judgement is no longer what the store has, with what differs for a reader. */
async function judgeAgain(
  store: Store,
  ids: string[],
  resolver: Resolver,
  given: Choices,
  documents: DocumentRecord[],
) {
  const among = "run_id IN (SELECT unnest($ids))";
  const judgements = await store.rows<StoredJudgement>(`FROM judgements WHERE current AND ${among}`, { ids });
  const findings = await store.rows<FindingRecord & { judgement: number }>(
    `FROM finding_records WHERE state <> 'earlier' AND judgement <> ${ACROSS_RUNS} AND ${among} ORDER BY start`,
    { ids },
  );
  const [judgementsOf, findingsOf] = [groupBy(judgements, (it) => it.run_id), groupBy(findings, (it) => it.run_id)];
  const altered: (PreparedJudgement & { difference: Difference })[] = [];
  for (const run of await readRuns(store, ids)) {
    // Lets a server answer between runs.
    await setImmediate();
    const [{ number, judged_at, ...before }] = judgementsOf.get(run.id) as StoredJudgement[];
    const found = (findingsOf.get(run.id) ?? []).map(({ judgement, ...finding }) => finding);
    const { choices } = await readDocument<ReferenceManifest>(store, before.reference);
    const chosen = {
      ...choices,
      // A run that was placed on a line stays on it.
      line: choices.line ?? given.line,
      train: given.train ?? choices.train,
      rulebook: given.rulebook ?? choices.rulebook,
    };
    const after = prepareJudgement(checkRun(run, resolver, chosen), documents);
    if (judgementDigest(before, found) === judgementDigest(after.judgement, after.findings)) continue;
    const verdict = { before: before.verdict, after: after.judgement.verdict };
    altered.push({ ...after, difference: { verdict, ...difference(found, after.findings) } });
  }
  return altered;
}

/** What the rules over several runs would find. They are SQL, so they run in a transaction that is then undone. */
async function previewFleet(store: Store, altered: Omit<PreparedJudgement, "findings">[], documents: DocumentRecord[]) {
  const undo = new Error("only a preview");
  let changes: FleetChanges = { added: [], withdrawn: [] };
  const references = new Map(altered.map(({ judgement }) => [judgement.run_id, judgement.reference]));
  try {
    await store.write("preview", async (tx) => {
      await saveDocuments(tx, documents);
      await dropFleetFacts(tx, [...references.keys()]);
      await addFleetFacts(
        tx,
        altered.map(({ facts }) => facts),
      );
      changes = await judgeFleet(tx, references);
      throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
  return changes;
}

/** Judges stored runs again and says what differs. Earlier judgements and findings stay on record. */
export async function recheck(store: Store, options: RecheckOptions): Promise<Recheck> {
  const { applyAs, choices = {} } = options;
  const resolver = createResolver(options.library);
  await settle(store);
  const fleetBefore = await fleetViolations(store);
  const all = await steps(store, options.scope);
  const total = all.flat().length;
  const own = new Map<string, Difference>();
  const unrecorded: Omit<PreparedJudgement, "findings">[] = [];
  let documents: DocumentRecord[] = [];
  let runs = 0;
  for (const ids of all) {
    if (options.signal?.aborted) break;
    const altered = await judgeAgain(store, ids, resolver, choices, documents);
    for (const it of altered) if (differs(it.difference)) own.set(it.judgement.run_id, it.difference);
    if (!applyAs) unrecorded.push(...altered.map(({ judgement, facts }) => ({ judgement, facts })));
    else if (altered.length > 0) await record(store, applyAs, altered, documents);
    documents = applyAs ? [] : distinctDocuments(documents);
    runs += ids.length;
    options.onProgress?.(runs, total);
  }
  const fleet = applyAs ? await settle(store) : await previewFleet(store, unrecorded, documents);
  return { runs, changes: await runChanges(store, own, fleet, fleetBefore) };
}
