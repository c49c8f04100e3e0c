/** Drivers, vehicles, lines and rules side by side. */
import { standsOut } from "./chance.ts";
import { type Count, type Counter, type Groups, NO_TRAVEL, travelOf } from "./counter.ts";
import type { Selection } from "./selection.ts";
import type { Ranked } from "./shapes.ts";
import { rounded, tallyOf } from "./tally.ts";

export type Dimension = "rule" | "line" | "vehicle" | "driver";

/** A driver is charged only with what a driver answers for. */
export const chargedTo = (by: Dimension, selection: Selection): Selection => ({
  ...selection,
  kind: "violation",
  ...(by === "driver" && { responsible: "driver" }),
});

/** Runs with violations for each kilometre of each line. Lines differ in what can go wrong, and in what is recorded. */
async function lineRates(counter: Counter, charged: Selection): Promise<Groups<number>> {
  const [counts, travel] = [await counter.findings(charged, "line"), await counter.travel(charged, "line")];
  return new Map(
    [...travel].map(([line, { distanceKm }]) => [
      line,
      distanceKm > 0 ? (counts.get(line)?.runs ?? 0) / distanceKm : 0,
    ]),
  );
}

async function compare(counter: Counter, charged: Selection, by: Exclude<Dimension, "rule">, counts: Groups<Count>) {
  const travel = await counter.travel(charged, by, by === "line" ? undefined : await lineRates(counter, charged));
  const exposureOf = (key: string | null): number =>
    key === null ? 0 : (travel.get(key) ?? NO_TRAVEL)[by === "line" ? "distanceKm" : "weightedKm"];
  let [compared, events, exposure] = [0, 0, 0];
  for (const key of travel.keys()) {
    if (exposureOf(key) === 0) continue;
    compared++;
    events += counts.get(key)?.runs ?? 0;
    exposure += exposureOf(key);
  }
  return [...new Set([...travel.keys(), ...counts.keys()])].map((key): Ranked => {
    const tally = tallyOf(travel.get(key), counts.get(key));
    const expected = exposure > 0 ? (events * exposureOf(key)) / exposure : 0;
    const stands_out = standsOut(tally.runs_with_violations, expected, events, compared);
    return { key, ...tally, expected: key === null ? null : rounded(expected, 2), stands_out };
  });
}

/**
 * Those that stand out come first, and the rest by the rate that they surely reach, so that a short exposure never leads.
 * Ties are ordered by the key as `shown`, since the order of drivers' own ids would betray them.
 */
export async function rank(
  counter: Counter,
  selection: Selection,
  by: Dimension,
  shown: (key: string | null) => string | null = (key) => key,
): Promise<Ranked[]> {
  const charged = chargedTo(by, selection);
  const counts = await counter.findings(charged, by);
  const whole = by === "rule" ? await travelOf(counter, selection) : NO_TRAVEL;
  const rows: Ranked[] =
    by === "rule"
      ? [...counts].map(([key, count]) => ({ key, ...tallyOf(whole, count), expected: null, stands_out: false }))
      : await compare(counter, charged, by, counts);
  for (const row of rows) row.key = shown(row.key);
  const surely = (row: Ranked): number => (row.runs_with_violations > 1 ? (row.rate_low ?? 0) : 0);
  return rows.sort(
    (a, b) =>
      Number(b.stands_out) - Number(a.stands_out) ||
      surely(b) - surely(a) ||
      b.runs_with_violations - a.runs_with_violations ||
      b.distance_km - a.distance_km ||
      ((a.key ?? "") < (b.key ?? "") ? -1 : 1),
  );
}
