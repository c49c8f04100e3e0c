/** What changed against the period before, and whether that is more than chance. */
import { periodBefore } from "../../model/calendar.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { chanceOfAtLeast, isBeyondChance } from "./chance.ts";
import { type Counter, countOf, travelOf } from "./counter.ts";
import type { Selection } from "./selection.ts";
import type { Change, ChangeRow, Days, Tally } from "./shapes.ts";
import { tallyOf } from "./tally.ts";

/** The total and each severity, each for a rise and for a fall. */
const COMPARED = 2 * (1 + SEVERITIES.length);

export function changeBetween(now: Tally, before: Tally): ChangeRow {
  if (now.distance_km === 0 || before.distance_km === 0) return { now, before, trend: "unknown" };
  const total = now.runs_with_violations + before.runs_with_violations;
  const hasMore = ({ runs_with_violations, distance_km }: Tally): boolean =>
    isBeyondChance(
      chanceOfAtLeast(runs_with_violations, total, distance_km / (now.distance_km + before.distance_km)),
      COMPARED,
    );
  return { now, before, trend: hasMore(now) ? "rose" : hasMore(before) ? "fell" : "within_chance" };
}

async function talliesOf(counter: Counter, selection: Selection) {
  const violations: Selection = { ...selection, kind: "violation" };
  const travel = await travelOf(counter, selection);
  const bySeverity = await counter.findings(violations, "severity");
  return {
    total: tallyOf(travel, await countOf(counter, violations)),
    of: (severity: string): Tally => tallyOf(travel, bySeverity.get(severity)),
  };
}

export async function changeOf(counter: Counter, selection: Selection, { from, to }: Days): Promise<Change> {
  const previous = periodBefore(from, to);
  const now = await talliesOf(counter, { ...selection, from, to });
  const before = await talliesOf(counter, { ...selection, ...previous });
  const bySeverity = SEVERITIES.map((severity) => [severity, changeBetween(now.of(severity), before.of(severity))]);
  return {
    period: { from, to },
    previous,
    total: changeBetween(now.total, before.total),
    by_severity: Object.fromEntries(bySeverity),
  };
}
