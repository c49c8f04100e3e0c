/** Counts over rows of the index. Statuses are always kept apart. */
import { DECISIONS } from "../store/reviews.ts";
import { type Scope, whereStatus } from "./select.ts";
import type { ByStatus, HotSpot, Tally } from "./shapes.ts";

/** The findings that still count against a run: nobody has dismissed or justified them. */
export const STANDING = "confirmed,unreviewed";

function byStatus(counts: Uint32Array, group: number): ByStatus {
  return Object.fromEntries(DECISIONS.map((name, i) => [name, counts[group * DECISIONS.length + i]])) as ByStatus;
}

/** Gives each group's findings by status. */
export function countBy(
  { status }: Scope,
  rows: Uint32Array,
  codes?: Uint32Array,
  groups = 1,
): (group: number) => ByStatus {
  const width = DECISIONS.length;
  const counts = new Uint32Array(groups * width);
  for (let i = 0; i < rows.length; i++) counts[(codes ? codes[rows[i]] : 0) * width + status[rows[i]]]++;
  return (group) => byStatus(counts, group);
}

export type Travel = Pick<Tally, "runs" | "distance_km" | "assessed_km">;
export const NO_TRAVEL: Travel = { runs: 0, distance_km: 0, assessed_km: 0 };

/** Each group's runs and kilometres. */
export function travelBy({ runs }: Scope, rows: Uint32Array, codes?: Uint32Array, groups = 1): Travel[] {
  const { distanceKm, assessedKm } = runs.numbers;
  const travel = Array.from({ length: groups }, () => ({ ...NO_TRAVEL }));
  for (const row of rows) {
    const sum = travel[codes ? codes[row] : 0];
    sum.runs++;
    sum.distance_km += distanceKm[row];
    sum.assessed_km += assessedKm[row];
  }
  return travel;
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

export function tallyOf({ runs, distance_km, assessed_km }: Travel, violations: ByStatus): Tally {
  const standing = violations.confirmed + violations.unreviewed;
  return {
    runs,
    distance_km: rounded(distance_km),
    assessed_km: rounded(assessed_km),
    violations,
    standing,
    rate: distance_km > 0 ? rounded((1000 * standing) / distance_km) : null,
  };
}

/** Standing violations by whole kilometre. */
export function hotSpotsOf(scope: Scope, violations: Uint32Array): HotSpot[] {
  const { codes, values } = scope.findings.words.line;
  const { pk } = scope.findings.numbers;
  const counts = values.map(() => new Map<number, { count: number }>());
  const rows = whereStatus(scope, violations, STANDING);
  for (let i = 0; i < rows.length; i++) {
    const km = Math.floor(pk[rows[i]]);
    if (Number.isNaN(km)) continue;
    const spot = counts[codes[rows[i]]].get(km | 0);
    if (spot) spot.count++;
    else counts[codes[rows[i]]].set(km | 0, { count: 1 });
  }
  return values
    .flatMap((line, code) =>
      line ? [...counts[code]].map(([km, { count }]) => ({ line, pk_from: km, pk_to: km + 1, count })) : [],
    )
    .sort((a, b) => a.line.localeCompare(b.line) || a.pk_from - b.pk_from);
}
