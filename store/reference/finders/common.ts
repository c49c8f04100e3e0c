import type { Run } from "../../../model/run.ts";
import { DAY_MS } from "../../../model/time-zone.ts";
import { otherPeriodsOf } from "../../../model/timing.ts";

export const utcDay = (timeMs: number): number => Math.floor(timeMs / DAY_MS);
export const hoursOf = ({ samples }: Run): number[] => [samples.time[0], samples.time[samples.length - 1]];

/** From the earliest to the latest that a run may have been, which is wider than its hours where its clock was set. */
export function possibleHoursOf(run: Run): number[] {
  const instants = [...hoursOf(run), ...otherPeriodsOf(run).flat()];
  return [Math.min(...instants), Math.max(...instants)];
}

export function memo<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as T);
}

const MOST_NAMED = 5;

export function someOf(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return all.slice(0, MOST_NAMED).join(", ") + (all.length > MOST_NAMED ? "…" : "");
}

/** Paths are compared at points, so a short restriction must be seen from the nearest. */
const NEAR_KM = 0.1;

export const isNear = (pk: number, a: number, b: number): boolean =>
  pk >= Math.min(a, b) - NEAR_KM && pk <= Math.max(a, b) + NEAR_KM;
