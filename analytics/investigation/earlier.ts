/** The trains that came the same way before the one investigated. */
import type { Run } from "../../model/run.ts";
import { rounded } from "../../rules/finding.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { extent } from "../charts/axis.ts";
import type { BandPoint } from "../charts/trace.ts";
import { placeOn } from "../charts/way.ts";
import type { RunTimes } from "../queries/runs.ts";
import type { RunSummary } from "../queries/shapes.ts";
import { RUNS_BY_LINE } from "../queries/stored-run.ts";
import { directionAt, iso, momentAt, type Passage, passagesOf, passagesOfEach, rowAt } from "./moments.ts";
import { readOthers } from "./nearby.ts";
import type { EarlierRuns } from "./shapes.ts";
import type { Subject } from "./subject.ts";

const MOST_EARLIER = 20;
/** Some runs turn out not to have passed the place that way, so a few more are read at once. */
const SPARE_RUNS = 2;
/** Fewer are no habit. */
const LEAST_FOR_A_BAND = 3;
const BAND_POINTS = 120;

/** By nearest rank. */
export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];

export async function earlierRuns(
  store: Store,
  lens: Lens,
  { run, way }: Subject,
  { km, ms, stretch }: { km: number | null; ms: number; stretch: (number | null)[] },
): Promise<EarlierRuns> {
  const { speed } = momentAt(run, ms);
  if (km === null) return { pk: null, speed, passages: [], band: [] };
  const sign = directionAt(run, rowAt(run, ms));
  const place = placeOn(way, km);
  const found = await store.rows<RunTimes>(
    `SELECT id, start, "end" FROM (${RUNS_BY_LINE}) WHERE line = $line AND id <> $id AND start < $time::TIMESTAMP
       AND $pk::DOUBLE BETWEEN pk_min AND pk_max AND (sign(pk_end - pk_start) = $sign OR pk_max - pk_min > abs(pk_end - pk_start) + 1)
     ORDER BY start DESC LIMIT ${2 * MOST_EARLIER}`,
    { ...place, id: run.id, time: iso(ms), sign: sign * (placeOn(way, km + 0.001).pk < place.pk ? -1 : 1) },
  );
  const lastAlike = (passages: Passage[]) => passages.findLast((it) => it.sign === sign && it.speed !== null);
  const earlier: { run: Run; summary: RunSummary; passage: Passage }[] = [];
  while (found.length > 0 && earlier.length < MOST_EARLIER) {
    for (const other of await readOthers(store, lens, way, found.splice(0, MOST_EARLIER + SPARE_RUNS))) {
      const passage = lastAlike(passagesOf(other.run, km));
      if (passage && Date.parse(passage.time) < ms) earlier.push({ ...other, passage });
    }
  }
  earlier.splice(MOST_EARLIER);
  const [low, high] = extent(stretch);
  const places = Array.from({ length: high > low ? BAND_POINTS + 1 : 0 }, (_, i) =>
    rounded(low + (i * (high - low)) / BAND_POINTS, 3),
  );
  const traces = earlier.map((other) => passagesOfEach(other.run, places));
  const band = places.flatMap((pk, i): BandPoint[] => {
    const speeds = traces.flatMap((trace) => lastAlike(trace[i])?.speed ?? []);
    if (speeds.length < LEAST_FOR_A_BAND) return [];
    return [{ pk, low: quantile(speeds, 0.1), median: quantile(speeds, 0.5), high: quantile(speeds, 0.9) }];
  });
  const passages = earlier.map(({ summary, passage: { time, speed } }) => ({ run: summary, time, ...place, speed }));
  return { ...place, speed, passages, band };
}
