/** A hot spot is a kilometre where more runs broke a rule than chance would give, for the trains that pass it. */
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { standsOut } from "./chance.ts";
import type { Counter } from "./counter.ts";
import { readKilometres } from "./relations.ts";
import type { Selection } from "./selection.ts";
import { type HotSpot, type Kilometre, PARTIES_OF_A_PLACE } from "./shapes.ts";
import { rounded, standingOf } from "./tally.ts";

const NEAR_KM = 5;

interface Covered {
  low: number;
  high: number;
  runs: number;
}

/** How many different kilometres the runs passed. */
function lengthOf(covered: Covered[]): number {
  let [length, reached] = [0, Number.NEGATIVE_INFINITY];
  for (const { low, high } of covered.toSorted((a, b) => a.low - b.low)) {
    length += Math.max(0, high - Math.max(reached, low - 1));
    reached = Math.max(reached, high);
  }
  return length;
}

function stationNear(line: Line | undefined, pk: number): string | null {
  const away = (station: { pk: number }): number => Math.abs(station.pk - pk);
  return line?.stations.filter((it) => away(it) <= NEAR_KM).sort((a, b) => away(a) - away(b))[0]?.name ?? null;
}

/**
 * Every kilometre with a standing violation, by line and place, and the hot spots among them, the worst first.
 * All lines are always compared, so that a kilometre is a hot spot or not whichever of them is asked for.
 */
export async function placesOf(
  counter: Counter,
  { line: wanted, ...selection }: Selection,
  lines: Line[],
): Promise<{ kilometres: Kilometre[]; hot_spots: HotSpot[] }> {
  const counts = await counter.findings(
    { ...selection, kind: "violation", responsible: PARTIES_OF_A_PLACE },
    "kilometre",
  );
  const found = [...counts].flatMap(([key, count]) =>
    key === null || count.runs === 0 ? [] : { ...readKilometres(key, 1), ...count },
  );
  const covered = [...(await counter.travel(selection, "kilometres"))].flatMap(([key, { runs }]) => {
    if (key === null) return [];
    const { kms, line } = readKilometres(key, 2);
    return { line, low: kms[0], high: kms[1], runs };
  });
  const coveredOn = groupBy(covered, ({ line }) => line);
  const compared = [...coveredOn.values()].reduce((sum, spans) => sum + lengthOf(spans), 0);

  const [kilometres, hot_spots]: [Kilometre[], HotSpot[]] = [[], []];
  for (const [line, places] of groupBy(found, (place) => place.line)) {
    if (wanted && labelKey(wanted) !== labelKey(line)) continue;
    const spans = coveredOn.get(line) ?? [];
    const events = places.reduce((sum, { runs }) => sum + runs, 0);
    const exposure = spans.reduce((sum, { low, high, runs }) => sum + (high - low + 1) * runs, 0);
    for (const { kms, statuses, runs } of places) {
      const [km] = kms;
      const place = { line, pk_from: km, pk_to: km + 1, count: standingOf(statuses) };
      kilometres.push(place);
      const passed = spans.reduce((sum, span) => sum + (span.low <= km && km <= span.high ? span.runs : 0), 0);
      const passages = Math.max(passed, runs);
      const expected = exposure > 0 ? (events * passages) / exposure : 0;
      if (!standsOut(runs, expected, events, compared)) continue;
      const near = stationNear(
        lines.find(({ id }) => id === line),
        km + 0.5,
      );
      hot_spots.push({
        ...place,
        violations: statuses,
        runs_with_violations: runs,
        passages,
        expected: rounded(expected, 2),
        near,
      });
    }
  }
  const byPlace = (a: Kilometre, b: Kilometre): number =>
    a.line === b.line ? a.pk_from - b.pk_from : a.line < b.line ? -1 : 1;
  return {
    kilometres: kilometres.sort(byPlace),
    hot_spots: hot_spots.sort((a, b) => b.runs_with_violations - a.runs_with_violations || byPlace(a, b)),
  };
}
