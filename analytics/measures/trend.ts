/** Counts by day, week or month. */
import { addDays, type PeriodUnit, periodStart } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { startOfDay } from "../../model/time-zone.ts";
import { type Count, type Counter, NO_COUNT, NO_TRAVEL, type Travel } from "./counter.ts";
import type { Selection } from "./selection.ts";
import type { Days } from "./shapes.ts";

const MOST_PERIODS = 4000;

/** The first and the last are cut to the days asked for. */
function periodsOf({ from, to }: Days, unit: PeriodUnit): Days[] {
  const periods: Days[] = [];
  for (let day = from; day <= to; day = periodStart(unit, day, 1)) {
    const last = addDays(periodStart(unit, day, 1), -1);
    if (periods.push({ from: day, to: last < to ? last : to }) > MOST_PERIODS) {
      throw new InputError(
        phrase("A trend has at most {most} periods", "Una tendencia tiene como máximo {most} periodos", {
          most: MOST_PERIODS,
        }),
        phrase("Choose fewer days, or longer periods.", "Elija menos días, o periodos más largos."),
      );
    }
  }
  return periods;
}

/** Every period of these days, empty ones too, with its runs and violations. */
export async function trendOf(
  counter: Counter,
  selection: Selection,
  days: Days,
  unit: PeriodUnit,
): Promise<(Days & { travel: Travel; count: Count })[]> {
  const periods = periodsOf(days, unit);
  if (periods.length === 0) return [];
  const starts = periods.map(({ from }): [string, number] => [from, startOfDay(selection.zone, from)]);
  const travel = await counter.travel(selection, starts);
  const counts = await counter.findings({ ...selection, kind: "violation" }, starts);
  return periods.map((it) => ({
    ...it,
    travel: travel.get(it.from) ?? NO_TRAVEL,
    count: counts.get(it.from) ?? NO_COUNT,
  }));
}
