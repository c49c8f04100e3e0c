/** A stored run: the lines that it took, its page and its trace. */
import { setImmediate } from "node:timers/promises";
import type { Run } from "../../model/run.ts";
import { stands, verdictWith } from "../../model/verdict.ts";
import { lossNotesOf } from "../../pipeline/stream/losses.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import type { Decision } from "../../store/reviews.ts";
import { type JudgedRun, readJudgedRun } from "../../store/runs.ts";
import type { RunTrace } from "../charts/trace.ts";
import { type TraceWindow, traceOf } from "../charts/trace-of.ts";
import { driversOf } from "./rows.ts";
import { runPageOf } from "./run-page.ts";
import { readRunSummaries, shownRun } from "./runs.ts";
import type { ReviewedFinding, RunPage } from "./shapes.ts";

const RUN_AND_LINE = `r.id, r.train, r.vehicle, r.start, r."end", r.max_speed, l.line, l.distance_km, l.pk_start, l.pk_end, l.pk_min, l.pk_max`;

/** A row for each line of each run that counts, with the kilometres that it took of that line. */
export const RUNS_BY_LINE = `
SELECT ${RUN_AND_LINE} FROM run_records r JOIN run_lines l ON l.run_id = r.id
  ANTI JOIN (FROM judgements WHERE NOT current) j ON j.run_id = l.run_id AND j.number = l.judgement
WHERE r.current`;

/** The same and the runs on no line, each with the line on which it began. It takes twice as long. */
export const WITH_FIRST_LINE = `
SELECT ${RUN_AND_LINE}, j.line AS first_line FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current
  LEFT JOIN run_lines l ON l.run_id = r.id AND l.judgement = j.number
WHERE r.current`;

const RUNS_KEPT = 8;
const MOST_KEPT_SAMPLES = 200_000;
const recent = new WeakMap<Store, { logged: number; runs: Map<string, JudgedRun> }>();

/** Each zoom and each look at the rows asks for the same run again, so the last few are kept until the store changes. */
export async function recentRun(store: Store, id: string): Promise<JudgedRun | undefined> {
  const [{ logged }] = await store.rows<{ logged: number }>("SELECT max(seq) AS logged FROM custody_log");
  let kept = recent.get(store);
  if (kept?.logged !== logged) {
    kept = { logged, runs: new Map() };
    recent.set(store, kept);
  }
  const { runs } = kept;
  const judged = runs.get(id) ?? (await readJudgedRun(store, id));
  if (judged && judged.run.samples.length <= MOST_KEPT_SAMPLES) runs.set(id, judged);
  if (runs.size > RUNS_KEPT) runs.delete(runs.keys().next().value as string);
  return judged;
}

function shownTrace(lens: Lens, run: Run, { points, events, aspects, ...rest }: RunTrace): RunTrace {
  return {
    ...lens.without(driversOf(run), rest),
    points,
    events: events.map((it) => ({ ...it, event: lens.word(it.event) })),
    aspects: aspects.map((it) => ({ ...it, aspect: lens.word(it.aspect) })),
  };
}

/** Each with the latest decision on it. */
export async function reviewedFindings(store: Store, { run, judgement }: JudgedRun): Promise<ReviewedFinding[]> {
  if (judgement.findings.length === 0) return [];
  const decisions = await store.rows<{ id: string; status: Decision }>(
    `SELECT finding_id AS id, arg_max(decision, seq) AS status FROM reviews
     WHERE finding_id IN (SELECT id FROM finding_records WHERE run_id = $id) GROUP BY finding_id`,
    { id: run.id },
  );
  const statuses = new Map(decisions.map((it) => [it.id, it.status]));
  return judgement.findings.map((finding) => ({ ...finding, status: statuses.get(finding.id) ?? "unreviewed" }));
}

export async function readRunPage(
  store: Store,
  lens: Lens,
  id: string,
  window?: TraceWindow,
): Promise<RunPage | undefined> {
  const judged = await recentRun(store, id);
  if (!judged) return undefined;
  const { run, reference, judgement } = judged;
  const { time } = run.samples;
  const [start, end] = [time[0], time[time.length - 1]].map((ms) => new Date(ms).toISOString());
  const [findings, [stored], losses, originals] = await Promise.all([
    reviewedFindings(store, judged),
    readRunSummaries(store, CLEAR, [{ id, start, end }]),
    lossNotesOf(store, id),
    store.rows<{ name: string; sha256: string }>(`FROM originals WHERE sha256 IN ${sqlTexts(run.sources)}`),
  ]);
  const { run: summary, trace, ...page } = runPageOf(run, reference, judgement, window, stored);
  // Lets other requests in before the answer is masked and written out.
  await setImmediate();
  const standing = findings.filter(stands).length;
  const sources = run.sources.map((sha256, place) => {
    const name = lens.personal(originals.find((it) => it.sha256 === sha256)?.name ?? null);
    return name === null ? { name: `#${place + 1}` } : { name, sha256 };
  });
  return {
    ...lens.without(driversOf(run), {
      ...page,
      findings,
      quality: [...losses, ...page.quality].map(lens.note),
    }),
    run: shownRun(lens, stored ?? { ...summary, standing, reviewed_verdict: verdictWith(judgement, standing) }),
    sources,
    trace: shownTrace(lens, run, trace),
  };
}

export async function readTrace(
  store: Store,
  lens: Lens,
  id: string,
  window: TraceWindow,
): Promise<RunTrace | undefined> {
  const judged = await recentRun(store, id);
  return judged && shownTrace(lens, judged.run, traceOf(judged.run, judged.reference, window));
}
