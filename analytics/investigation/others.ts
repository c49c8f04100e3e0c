/** The other trains of an investigation: those that were near, and those that came the same way before. */
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { rounded } from "../../rules/finding.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { type JudgedRun, readRuns } from "../../store/runs.ts";
import type { BandPoint } from "../charts/trace.ts";
import { readRunSummaries } from "../queries/runs.ts";
import type { RunSummary } from "../queries/shapes.ts";
import { directionAt, iso, momentAt, nearest, type Passage, passagesOf, passagesOfEach, rowAt } from "./moments.ts";
import type { EarlierRuns, NearbyTrain } from "./shapes.ts";
import type { Period } from "./timeline.ts";

const MOST_EARLIER = 20;
/** Some runs turn out not to have passed the place that way, so a few more are read at once. */
const SPARE_RUNS = 2;
/** Fewer are no habit. */
const LEAST_FOR_A_BAND = 3;
const BAND_POINTS = 120;
const MOST_STEPS = 1200;

/** The `runs` view would also count the findings of each. */
const RUNS_OF_LINE = `SELECT id FROM run_records
  WHERE current AND id <> $id AND id IN (SELECT run_id FROM judgements WHERE current AND line = $line)`;

async function runsWithSummaries(store: Store, lens: Lens, found: { id: string }[]): Promise<[Run, RunSummary][]> {
  const ids = found.map(({ id }) => id);
  if (ids.length === 0) return [];
  const [runs, summaries] = await Promise.all([readRuns(store, ids), readRunSummaries(store, lens, ids)]);
  return summaries.flatMap((summary) =>
    runs.filter(({ id }) => id === summary.id).map((run) => [run, summary] as [Run, RunSummary]),
  );
}

/** `unplaced` counts the trains that were on the line then, and whose distance is not known. */
export async function nearbyTrains(
  store: Store,
  lens: Lens,
  { run, reference }: JudgedRun,
  period: Period,
  km: number,
) {
  const { fromMs, toMs } = period;
  const found = await store.rows<{ id: string }>(
    `${RUNS_OF_LINE} AND "end" >= $from::TIMESTAMP AND start <= $to::TIMESTAMP`,
    { line: reference.line.id, id: run.id, from: iso(fromMs), to: iso(toMs) },
  );
  const stepMs = Math.max(1000, Math.ceil((toMs - fromMs) / MOST_STEPS));
  const instants = Array.from({ length: Math.floor((toMs - fromMs) / stepMs) + 1 }, (_, i) => fromMs + i * stepMs);
  const own = instants.map((ms) => momentAt(run, ms).pk ?? Number.NaN);
  const nearby: NearbyTrain[] = [];
  let unplaced = 0;
  for (const [other, summary] of await runsWithSummaries(store, lens, found)) {
    const apart = instants
      .map((ms, i) => ({ ms, km: Math.abs((momentAt(other, ms).pk ?? Number.NaN) - own[i]) }))
      .filter((it) => !Number.isNaN(it.km));
    const closest = nearest(apart, (it) => it.km);
    if (!closest) unplaced++;
    if (!closest || closest.km > km) continue;
    const row = rowAt(other, closest.ms);
    const track = textAt(other.samples.track, row) ?? null;
    nearby.push({
      run: summary,
      closest: { ...momentAt(other, closest.ms), distance_km: rounded(closest.km, 3), track },
      same_direction: directionAt(other, row) === directionAt(run, rowAt(run, closest.ms)),
    });
  }
  return { nearby: nearby.sort((a, b) => a.closest.distance_km - b.closest.distance_km), unplaced };
}

/** By nearest rank. */
export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];

export async function earlierRuns(
  store: Store,
  lens: Lens,
  { run, reference }: JudgedRun,
  at: { pk: number | null; ms: number; stretch: number[] },
): Promise<EarlierRuns> {
  const { pk, ms, stretch } = at;
  const { speed } = momentAt(run, ms);
  if (pk === null) return { pk, speed, passages: [], band: [] };
  const sign = directionAt(run, rowAt(run, ms));
  const found = await store.rows<{ id: string }>(
    `${RUNS_OF_LINE} AND start < $time::TIMESTAMP
       AND $pk::DOUBLE BETWEEN pk_min AND pk_max AND (sign(pk_end - pk_start) = $sign OR pk_max - pk_min > abs(pk_end - pk_start) + 1)
     ORDER BY start DESC LIMIT ${2 * MOST_EARLIER}`,
    { line: reference.line.id, id: run.id, time: iso(ms), pk, sign },
  );
  const lastAlike = (passages: Passage[]) => passages.findLast((it) => it.sign === sign && it.speed !== null);
  const earlier: { other: Run; summary: RunSummary; passage: Passage }[] = [];
  while (found.length > 0 && earlier.length < MOST_EARLIER) {
    for (const [other, summary] of await runsWithSummaries(store, lens, found.splice(0, MOST_EARLIER + SPARE_RUNS))) {
      const passage = lastAlike(passagesOf(other, pk));
      if (passage && Date.parse(passage.time) < ms) earlier.push({ other, summary, passage });
    }
  }
  earlier.splice(MOST_EARLIER);
  const [low, high] = [Math.min(...stretch), Math.max(...stretch)];
  const places = Array.from({ length: high > low ? BAND_POINTS + 1 : 0 }, (_, i) =>
    rounded(low + (i * (high - low)) / BAND_POINTS, 3),
  );
  const traces = earlier.map(({ other }) => passagesOfEach(other, places));
  const band = places.flatMap((place, i): BandPoint[] => {
    const speeds = traces.flatMap((trace) => lastAlike(trace[i])?.speed ?? []);
    if (speeds.length < LEAST_FOR_A_BAND) return [];
    return [{ pk: place, low: quantile(speeds, 0.1), median: quantile(speeds, 0.5), high: quantile(speeds, 0.9) }];
  });
  const passages = earlier.map(({ summary, passage: { time, speed } }) => ({ run: summary, time, pk, speed }));
  return { pk, speed, passages, band };
}
