/** One stored run: its page and its trace. */
import type { Run } from "../../model/run.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import type { Decision } from "../../store/reviews.ts";
import { type JudgedRun, readJudgedRun } from "../../store/runs.ts";
import type { RunTrace } from "../charts/trace.ts";
import { type TraceWindow, traceOf } from "../charts/trace-of.ts";
import { driversOf } from "./rows.ts";
import { runPageOf } from "./run-page.ts";
import { shownRun } from "./runs.ts";
import type { RunPage } from "./shapes.ts";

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

function shownTrace(lens: Lens, run: Run, { points, events, ...rest }: RunTrace): RunTrace {
  const shown = events.map((it) => ({ ...it, event: lens.word(it.event) }));
  return { ...lens.without(driversOf(run), rest), points, events: shown };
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
  const [decisions, originals] = await Promise.all([
    store.rows<{ id: string; status: Decision }>(
      `SELECT finding_id AS id, arg_max(decision, seq) AS status FROM reviews
       WHERE finding_id IN (SELECT unnest($ids)) GROUP BY finding_id`,
      { ids: judgement.findings.map((finding) => finding.id) },
    ),
    store.rows<{ name: string; sha256: string }>("FROM originals WHERE sha256 IN (SELECT unnest($digests))", {
      digests: run.sources,
    }),
  ]);
  const statuses = new Map(decisions.map((it) => [it.id, it.status]));
  const { run: summary, trace, ...page } = runPageOf(run, reference, judgement, window);
  const sources = run.sources.map((sha256, place) => {
    const name = lens.personal(originals.find((it) => it.sha256 === sha256)?.name ?? null);
    return name === null ? { name: `#${place + 1}` } : { name, sha256 };
  });
  return {
    ...lens.without(driversOf(run), {
      ...page,
      findings: page.findings.map((finding) => ({ ...finding, status: statuses.get(finding.id) ?? finding.status })),
      quality: page.quality.map(lens.note),
    }),
    run: shownRun(lens, summary),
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
