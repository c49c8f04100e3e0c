/** The other trains concerned: those that came near, that shared a block, or that a finding names. */
import type { Finding } from "../../model/finding.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { rounded } from "../../rules/finding.ts";
import type { Lens } from "../../store/access/lens.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { readRuns } from "../../store/runs.ts";
import type { Range } from "../charts/axis.ts";
import { linesOn, type Way } from "../charts/way.ts";
import { type RunTimes, readRunSummaries } from "../queries/runs.ts";
import type { RunSummary } from "../queries/shapes.ts";
import { RUNS_BY_LINE } from "../queries/stored-run.ts";
import { type Clocks, directionAt, iso, momentAt, nearest, onWay, type Period, placed, rowAt } from "./moments.ts";
import type { NearbyTrain } from "./shapes.ts";
import type { Subject } from "./subject.ts";

const MOST_STEPS = 1200;
const RUNS_AT_ONCE = 10;

/** Two trains in one block. Its times are by the signalling's clock. */
export interface Sharing {
  run_id: string;
  block: string;
  times: Range;
}

export interface Neighbour extends NearbyTrain {
  /** Its rows, along the investigated train's way. */
  rows: Run;
  sharings: Sharing[];
}

export async function readOthers(store: Store, lens: Lens, way: Way, found: RunTimes[]) {
  const ids = found.map(({ id }) => id);
  const [runs, summaries] = await Promise.all([readRuns(store, ids), readRunSummaries(store, lens, found)]);
  return summaries.flatMap((summary) =>
    runs.filter(({ id }) => id === summary.id).map((run) => ({ run: onWay(way, run, summary.line), summary })),
  );
}

export function instantsOver([fromMs, toMs]: Range, most: number): number[] {
  const stepMs = Math.max(1000, Math.ceil((toMs - fromMs) / most));
  return [...Array.from({ length: Math.ceil((toMs - fromMs) / stepMs) }, (_, i) => fromMs + i * stepMs), toMs];
}

async function sharingsOf(store: Store, id: string, ids: string[], clocks: Clocks, [fromMs, toMs]: Range) {
  const pairs = await store.rows<{ run_id: string; block: string; own: Range; other: Range }>(
    `SELECT b.run_id, a.place AS block, [a.start_ms, a.end_ms]::DOUBLE[] AS own, [b.start_ms, b.end_ms]::DOUBLE[] AS other
     FROM block_visits a JOIN block_visits b USING (line, track, place)
     WHERE a.run_id = $id AND b.run_id IN (SELECT unnest($ids)) AND NOT a.possession AND NOT b.possession ORDER BY a.start_ms`,
    { id, ids },
  );
  return pairs.flatMap(({ run_id, block, own, other }): Sharing[] => {
    const start = Math.max(own[0] + clocks(id), other[0] + clocks(run_id));
    const end = Math.min(own[1] + clocks(id), other[1] + clocks(run_id));
    return start < end && start <= toMs && end >= fromMs ? [{ run_id, block, times: [start, end] }] : [];
  });
}

/** Coupled units each have a recorder, and share every block. */
const areOneTrain = (a: RunSummary, b: RunSummary): boolean =>
  (a.train !== null && a.train === b.train) || (a.leading_run_id ?? a.id) === (b.leading_run_id ?? b.id);

interface Search {
  own: RunSummary;
  period: Period;
  km: number;
  findings: Finding[];
  clocks: Clocks;
  /** The runs that were given an offset, whose own times may lie outside the period. */
  shifted: string[];
}

/** `unplaced` counts the trains that were on its lines then, and whose position is not known. */
export async function nearbyTrains(store: Store, lens: Lens, { run, way }: Subject, search: Search) {
  const { own, period, km, findings, clocks, shifted } = search;
  const times: Range = [period.fromMs + clocks(run.id), period.toMs + clocks(run.id)];
  const named = findings.flatMap(({ details: { other_run } }) => (other_run ? String(other_run) : []));
  const also = [...named, ...shifted];
  // Apart, since DuckDB would read every run to test them joined by OR.
  const reasons = [
    `"end" >= $from::TIMESTAMP AND start <= $to::TIMESTAMP`,
    ...(also.length > 0 ? [`id IN ${sqlTexts(also)}`] : []),
  ].map(
    (reason) => `SELECT id, start, "end" FROM (${RUNS_BY_LINE}) WHERE line IN ${sqlTexts(linesOn(way))} AND ${reason}`,
  );
  const found = await store.rows<RunTimes>(
    `SELECT DISTINCT * FROM (${reasons.join(" UNION ALL ")}) WHERE id <> $id ORDER BY id`,
    { id: run.id, from: iso(times[0]), to: iso(times[1]) },
  );
  const ids = found.map(({ id }) => id);
  const allSharings = ids.length > 0 ? await sharingsOf(store, run.id, ids, clocks, times) : [];
  const instants = instantsOver(times, MOST_STEPS);
  const kmAt = (rows: Run, ms: number) => momentAt(rows, ms - clocks(rows.id)).pk ?? Number.NaN;
  const ownKms = instants.map((ms) => kmAt(run, ms));
  const nearby: Neighbour[] = [];
  let unplaced = 0;
  while (found.length > 0) {
    for (const { run: rows, summary } of await readOthers(store, lens, way, found.splice(0, RUNS_AT_ONCE))) {
      const apart = instants.map((ms, i) => ({ ms, km: Math.abs(kmAt(rows, ms) - ownKms[i]) }));
      const closest = nearest(
        apart.filter((it) => !Number.isNaN(it.km)),
        (it) => it.km,
      );
      const sharings = areOneTrain(own, summary) ? [] : allSharings.filter(({ run_id }) => run_id === rows.id);
      const concerned = sharings.length > 0 || named.includes(rows.id) || shifted.includes(rows.id);
      if (!concerned && !(closest && closest.km <= km)) {
        const elsewhere = linesOn(way).length > 1 || summary.line !== way.line;
        if (!closest && !(elsewhere && summary.pk_start !== null && own.pk_start !== null)) unplaced++;
        continue;
      }
      const signallingMs = closest?.ms ?? sharings[0]?.times[0] ?? period.focusMs + clocks(run.id);
      const ms = signallingMs - clocks(rows.id);
      const [first] = sharings;
      nearby.push({
        run: summary,
        closest: {
          ...placed(way, momentAt(rows, ms)),
          distance_km: closest ? rounded(closest.km, 3) : null,
          track: textAt(rows.samples.track, rowAt(rows, ms)) ?? null,
        },
        same_direction:
          directionAt(rows, rowAt(rows, ms)) === directionAt(run, rowAt(run, signallingMs - clocks(run.id))),
        shared_block: first ? { id: first.block, seconds: rounded((first.times[1] - first.times[0]) / 1000, 1) } : null,
        rows,
        sharings,
      });
    }
  }
  const rank = ({ shared_block, closest }: Neighbour) => (shared_block ? -1 : (closest.distance_km ?? km));
  return { nearby: nearby.sort((a, b) => rank(a) - rank(b)), unplaced };
}
