/** Whether an action worked. */
import { addDays } from "../../model/calendar.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import { type Counter, countOf, travelOf } from "../measures/counter.ts";
import type { Selection } from "../measures/selection.ts";
import type { FindingFilter } from "../measures/shapes.ts";
import { STANDING_STATUSES, standingOf } from "../measures/tally.ts";
import type { Recurrence } from "./shapes.ts";

/** Our default: a finding this near is at the same place. */
const SAME_PLACE_KM = 0.5;

/** Who or what would have to do it again. Where that is not known, anyone on the line. */
function subjectOf({ responsible, driver, vehicle, line, pk_start: pk }: FindingRecord): FindingFilter {
  if (responsible === "driver" && driver) return { driver };
  if (responsible !== "infrastructure" && responsible !== "operator" && vehicle) return { vehicle };
  if (!line) return {};
  if (responsible !== "infrastructure" || pk === null) return { line };
  return { line, pk_from: Number((pk - SAME_PLACE_KM).toFixed(3)), pk_to: Number((pk + SAME_PLACE_KM).toFixed(3)) };
}

const distinct = <T>(items: T[]): T[] => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];

export async function recurrenceOf(
  counter: Counter,
  lens: Lens,
  zone: string,
  findings: FindingRecord[],
  closedOn: string | null,
): Promise<Recurrence | null> {
  if (findings.length === 0) return null;
  const lastDay = localDay(zone, Math.max(...findings.map(({ start }) => Date.parse(start))));
  const since = addDays(closedOn && closedOn > lastDay ? closedOn : lastDay, 1);
  const selectionOf = ({ driver, ...filter }: FindingFilter): Selection => ({
    ...filter,
    zone,
    drivers: driver ? [driver] : undefined,
  });
  const alike = distinct(
    findings.map(({ rule, responsible, kind }, i): FindingFilter => {
      return { ...subjectOf(findings[i]), from: since, rule, responsible, kind, status: STANDING_STATUSES };
    }),
  );
  const recurrence: Recurrence = { since, state: "no_runs", findings: 0, runs: 0, filters: [] };
  for (const filter of alike) {
    const found = standingOf((await countOf(counter, selectionOf(filter))).statuses);
    recurrence.findings += found;
    if (found > 0) recurrence.filters.push({ ...filter, ...(filter.driver && { driver: lens.driver(filter.driver) }) });
  }
  for (const subject of distinct(alike.map(({ driver, vehicle, line }) => ({ driver, vehicle, line })))) {
    recurrence.runs += (await travelOf(counter, { ...selectionOf(subject), from: since, analysed: true })).runs;
  }
  return {
    ...recurrence,
    state: recurrence.findings > 0 ? "happened_again" : recurrence.runs > 0 ? "not_again" : "no_runs",
  };
}
