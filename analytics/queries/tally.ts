/** Counts over rows of the index. Statuses are always kept apart. */
import { DECISIONS } from "../../store/reviews.ts";
import type { Scope } from "./select.ts";
import type { ByStatus, HotSpot, Tally } from "./shapes.ts";

/** The findings that still count against a run: nobody has dismissed or justified them. */
export const STANDING = "confirmed,unreviewed";

function byStatus(counts: Uint32Array, group: number): ByStatus {
  const found = {} as ByStatus;
  for (let i = 0; i < DECISIONS.length; i++) found[DECISIONS[i]] = counts[group * DECISIONS.length + i] ?? 0;
  return found;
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
  if (codes) for (let i = 0; i < rows.length; i++) counts[codes[rows[i]] * width + status[rows[i]]]++;
  else for (let i = 0; i < rows.length; i++) counts[status[rows[i]]]++;
  return (group) => byStatus(counts, group);
}

export type Travel = Pick<Tally, "runs" | "distance_km" | "assessed_km">;
export const NO_TRAVEL: Travel = { runs: 0, distance_km: 0, assessed_km: 0 };

/** Each group's runs and kilometres. */
export function travelBy({ runs }: Scope, rows: Uint32Array, codes?: Uint32Array, groups = 1): Travel[] {
  const { distanceKm, assessedKm } = runs.numbers;
  const travel = Array.from({ length: groups }, () => ({ ...NO_TRAVEL }));
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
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

/** No line has kilometres beyond these. */
const [LEAST_KM, SPAN_KM] = [-1024, 16_384];

/** Standing violations by whole kilometre. */
export function hotSpotsOf({ findings, status }: Scope, violations: Uint32Array): HotSpot[] {
  const { codes, values } = findings.words.line;
  const { pk } = findings.numbers;
  const stands = Uint8Array.from(DECISIONS, (decision) => Number(STANDING.split(",").includes(decision)));
  const counts = values.map(() => new Uint32Array(SPAN_KM));
  for (let i = 0; i < violations.length; i++) {
    const row = violations[i];
    const km = pk[row] - LEAST_KM;
    if (km >= 0 && km < SPAN_KM) counts[codes[row]][km | 0] += stands[status[row]];
  }
  const spots: HotSpot[] = [];
  for (const [code, line] of values.entries()) {
    for (let km = 0; line && km < SPAN_KM; km++) {
      const count = counts[code][km];
      if (count > 0) spots.push({ line, pk_from: km + LEAST_KM, pk_to: km + LEAST_KM + 1, count });
    }
  }
  return spots.sort((a, b) => (a.line === b.line ? 0 : a.line < b.line ? -1 : 1));
}
