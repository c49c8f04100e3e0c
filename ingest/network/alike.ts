/** Where two paths fit, a train can still be judged if the same limits hold on both. */
import type { Line } from "../../model/line.ts";
import { scaleOf } from "../../model/network/scale.ts";
import type { Place, Walk } from "./walk.ts";

export type IsRestricted = (line: Line, pk: number, timeMs: number) => boolean;

/** Paths are compared at points this far apart. */
export const COMPARED_EVERY_M = 50;

function limitsAt({ line, km }: Place): string {
  const pk = scaleOf(line).pkAt(km);
  const here = ({ from, to }: { from: number; to: number }) => pk >= Math.min(from, to) && pk <= Math.max(from, to);
  const speeds = line.speeds
    .filter(here)
    .map(({ limit, by_type, track, direction }) => JSON.stringify([limit, by_type, track, direction]));
  const places = [line.neutral_sections, line.shunting_zones, line.track_conditions].map((list) => list.some(here));
  return JSON.stringify([line.rulebook, line.default_regime, [...new Set(speeds)].sort(), places]);
}

export function areAlike(a: Place, b: Place, timeMs: number, isRestricted: IsRestricted | undefined): boolean {
  const restricted = ({ line, km }: Place) => isRestricted?.(line, scaleOf(line).pkAt(km), timeMs);
  return limitsAt(a) === limitsAt(b) && !restricted(a) && !restricted(b);
}

/** Rows on which another path fits too. */
export interface Contest {
  first: number;
  last: number;
  /** The same limits hold on both. */
  alike: boolean;
  /** The lines of the two paths there. */
  lines: Set<Line>;
}

/** Joins those that touch, since the tail and the braking curve carry a difference along. */
export function joinContests(contests: Contest[]): Contest[] {
  const joined: Contest[] = [];
  for (const contest of contests.toSorted((a, b) => a.first - b.first)) {
    const before = joined.at(-1);
    if (!before || contest.first > before.last + 1) joined.push({ ...contest, lines: new Set(contest.lines) });
    else {
      before.last = Math.max(before.last, contest.last);
      before.alike &&= contest.alike;
      for (const line of contest.lines) before.lines.add(line);
    }
  }
  return joined;
}

/** Two ways between the same two places. */
export function waysAreAlike(a: Walk, b: Walk, timeMs: number, isRestricted: IsRestricted | undefined): boolean {
  const points = Math.ceil(a.lengthM / COMPARED_EVERY_M);
  for (let k = 0; k <= points; k++) {
    const [here, there] = [a, b].map((walk) => ({
      line: walk.seek((k / points) * walk.lengthM).step.arc.line,
      km: walk.km,
    }));
    if (a.step.arc !== b.step.arc && !areAlike(here, there, timeMs, isRestricted)) return false;
  }
  return true;
}
