/** Drivers, vehicles, lines and rules side by side. */
import { standsOut } from "./chance.ts";
import { type Count, type Counter, type Groups, NO_COUNT, NO_TRAVEL, type Travel, travelOf } from "./counter.ts";
import type { Selection } from "./selection.ts";
import type { Ranked } from "./shapes.ts";
import { rounded, tallyOf, violationsInterval } from "./tally.ts";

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

/** A place in a ranking. A fleet has thousands of drivers, so the rest is worked out only for those that are shown. */
export interface Contender {
  key: string | null;
  travel: Travel;
  count: Count;
  expected: number | null;
  stands_out: boolean;
}

export const rankedOf = ({ key, travel, count, expected, stands_out }: Contender): Ranked => ({
  key,
  ...tallyOf(travel, count),
  expected: expected === null ? null : rounded(expected, 2),
  stands_out,
});

/** Everyone with a run or a violation, in no order. */
export async function compare(counter: Counter, selection: Selection, by: Dimension): Promise<Contender[]> {
  const charged = chargedTo(by, selection);
  const counts = await counter.findings(charged, by);
  const whole = by === "rule" ? await travelOf(counter, selection) : NO_TRAVEL;
  const weights = by === "driver" || by === "vehicle" ? await lineRates(counter, charged) : undefined;
  const travelled: Groups<Travel> = by === "rule" ? new Map() : await counter.travel(charged, by, weights);
  const all: Contender[] = [];
  const add = (key: string | null, travel: Travel, count = NO_COUNT) =>
    all.push({ key, travel, count, expected: null, stands_out: false });
  for (const [key, travel] of travelled) add(key, travel, counts.get(key));
  for (const [key, count] of counts) if (!travelled.has(key)) add(key, whole, count);
  if (by === "rule") return all;

  const exposureOf = ({ travel }: Contender): number => (weights ? travel.weightedKm : travel.distanceKm);
  const named = all.filter(({ key }) => key !== null);
  const compared = named.filter((it) => exposureOf(it) > 0);
  const events = compared.reduce((sum, { count }) => sum + count.runs, 0);
  const exposure = compared.reduce((sum, it) => sum + exposureOf(it), 0);
  for (const it of named) {
    it.expected = exposure > 0 ? (events * exposureOf(it)) / exposure : 0;
    it.stands_out = standsOut(it.count.runs, it.expected, events, compared.length);
  }
  return all;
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
): Promise<Contender[]> {
  const scored = (await compare(counter, selection, by)).map((it) => {
    it.key = shown(it.key);
    const { count, travel } = it;
    return {
      it,
      surely: count.runs > 1 && travel.distanceKm > 0 ? violationsInterval(count)[0] / travel.distanceKm : 0,
    };
  });
  scored.sort(
    ({ it: a, surely: first }, { it: b, surely: second }) =>
      Number(b.stands_out) - Number(a.stands_out) ||
      second - first ||
      b.count.runs - a.count.runs ||
      b.travel.distanceKm - a.travel.distanceKm ||
      ((a.key ?? "") < (b.key ?? "") ? -1 : 1),
  );
  return scored.map(({ it }) => it);
}
