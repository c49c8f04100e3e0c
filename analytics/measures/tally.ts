/** A rate, its uncertainty, and the share assessed. */
import { STANDING } from "../../model/verdict.ts";
import { countInterval } from "./chance.ts";
import { type Count, NO_COUNT, NO_TRAVEL, type Travel } from "./counter.ts";
import type { ByStatus, Tally } from "./shapes.ts";

export const rounded = (value: number, places = 3): number => Math.round(value * 10 ** places) / 10 ** places;

/** For filters: the states in which a violation stands. */
export const STANDING_STATUSES = STANDING.join();
export const standingOf = (statuses: ByStatus): number => STANDING.reduce((sum, status) => sum + statuses[status], 0);
export const totalOf = (statuses: ByStatus): number => Object.values(statuses).reduce((sum, count) => sum + count, 0);

/** Null where no kilometres were recorded, which is not a rate of zero. */
export function rateOf(count: number, distanceKm: number, perKm = 1000, places = 3): number | null {
  return distanceKm > 0 ? rounded((count * perKm) / distanceKm, places) : null;
}

/** Rounded down, so that nearly all never shows as all. */
export const shareOf = (part: number, whole: number): number | null =>
  whole > 0 ? Math.floor(rounded(part / whole, 9) * 1e4 + 1e-6) / 1e4 : null;

/** The share of the train-km on which speed could be checked. */
export const shareAssessed = ({ assessedKm, distanceKm }: Travel): number | null => shareOf(assessedKm, distanceKm);

/** The 95 % interval of the standing violations: that of the runs with violations, times how many each of them had. */
export function violationsInterval({ statuses, runs }: Count): [low: number, high: number] {
  const [low, high] = countInterval(runs);
  const perRun = runs > 0 ? standingOf(statuses) / runs : 1;
  return [low * perRun, high * perRun];
}

export function tallyOf(travel: Travel = NO_TRAVEL, count: Count = NO_COUNT): Tally {
  const { statuses, runs } = count;
  const standing = standingOf(statuses);
  const [low, high] = violationsInterval(count);
  return {
    runs: travel.runs,
    distance_km: rounded(travel.distanceKm),
    assessed_km: rounded(travel.assessedKm),
    violations: statuses,
    standing,
    runs_with_violations: runs,
    rate: rateOf(standing, travel.distanceKm),
    rate_low: rateOf(low, travel.distanceKm),
    rate_high: rateOf(high, travel.distanceKm),
  };
}
