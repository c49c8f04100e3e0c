/** Which runs are later versions of which. */
import { groupBy } from "../../model/group.ts";
import type { RunRecord } from "../../store/core/records.ts";

export const JOURNEY_COLUMNS = `id, name, train, vehicle, start, "end", samples, originals, origin`;
export type JourneyOf = Pick<
  RunRecord,
  "id" | "name" | "train" | "vehicle" | "start" | "end" | "samples" | "originals" | "origin"
>;

export interface RunLink {
  earlier: string;
  later: string;
  /** How far the clock was moved, as by a corrected time zone. */
  shiftMs: number;
}

const agree = (a: string | null, b: string | null): boolean => a === null || b === null || a === b;

/** One vehicle cannot make two journeys at once. Without a vehicle, nothing else may tell the two apart. */
function sameRecorder(a: JourneyOf, b: JourneyOf): boolean {
  return a.vehicle && b.vehicle ? a.vehicle === b.vehicle : agree(a.name, b.name) && agree(a.train, b.train);
}

/** Runs of the same rows under another clock or another name keep their number of rows, their length and their order. */
function twins(earlier: JourneyOf[], later: JourneyOf[]): RunLink[] {
  const [olds, news] = [earlier, later].map((runs) =>
    groupBy(
      runs.toSorted((a, b) => a.start.localeCompare(b.start) || `${a.vehicle}`.localeCompare(`${b.vehicle}`)),
      (run) => [run.originals, run.samples, Date.parse(run.end) - Date.parse(run.start)].join(),
    ),
  );
  return [...olds].flatMap(([key, runs]) => {
    const others = news.get(key) ?? [];
    const moved = runs.some((run) => !others.some((it) => it.start === run.start && sameRecorder(run, it)));
    if (others.length !== runs.length || !moved) return [];
    return runs.map(({ id, start }, index) => ({
      earlier: id,
      later: others[index].id,
      shiftMs: Date.parse(others[index].start) - Date.parse(start),
    }));
  });
}

/** A run may have become several, or several one. */
export function linkRuns(earlier: JourneyOf[], later: JourneyOf[]): RunLink[] {
  const links = twins(earlier, later);
  const linked = new Set(links.flatMap((link) => [link.earlier, link.later]));
  const others = later.filter(({ id }) => !linked.has(id));
  for (const old of earlier.filter(({ id }) => !linked.has(id))) {
    const related = (run: JourneyOf): boolean => run.originals.some((original) => old.originals.includes(original));
    // Where its file was read again, the runs of other files have nothing to do with it.
    for (const run of later.some(related) ? others.filter(related) : others) {
      const meets = old.start <= run.end && run.start <= old.end;
      // Neighbours may share the instant at which one ends and the other begins.
      const touches = (old.start === run.end || run.start === old.end) && old.start < old.end && run.start < run.end;
      if (meets && !touches && sameRecorder(old, run)) links.push({ earlier: old.id, later: run.id, shiftMs: 0 });
    }
  }
  return links;
}
