/** Arithmetic on days written as 2024-03-12. */
import { DAY_MS, startOfDay } from "./time-zone.ts";

export const PERIOD_UNITS = ["day", "week", "month", "quarter", "year"] as const;
export type PeriodUnit = (typeof PERIOD_UNITS)[number];

const MONTHS = { month: 1, quarter: 3, year: 12 };
const dayOf = (ms: number): string => new Date(ms).toISOString().slice(0, 10);

export const addDays = (day: string, days: number): string => dayOf(Date.parse(day) + days * DAY_MS);
export const daysFrom = (from: string, to: string): number => (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;

/** The first day of the period that holds `day`, or of the one `step` periods on. Weeks start on Monday. */
export function periodStart(unit: PeriodUnit, day: string, step = 0): string {
  const date = new Date(day);
  if (unit === "day") return addDays(day, step);
  if (unit === "week") return addDays(day, 7 * step - ((date.getUTCDay() + 6) % 7));
  const months = MONTHS[unit];
  return dayOf(Date.UTC(date.getUTCFullYear(), (Math.floor(date.getUTCMonth() / months) + step) * months));
}

/** The same number of whole months before, or else of days. */
export function periodBefore(from: string, to: string): { from: string; to: string } {
  const after = addDays(to, 1);
  const monthNumber = (day: string): number => new Date(day).getUTCFullYear() * 12 + new Date(day).getUTCMonth();
  const wholeMonths = from.endsWith("-01") && after.endsWith("-01");
  return {
    from: wholeMonths
      ? periodStart("month", from, monthNumber(from) - monthNumber(after))
      : addDays(from, -daysFrom(from, to)),
    to: addDays(from, -1),
  };
}

export function trendUnit(from: string, to: string): PeriodUnit {
  const days = daysFrom(from, to);
  return days <= 14 ? "day" : days <= 100 ? "week" : "month";
}

/** Both days count. An end that is not given is open. */
export interface DaysInZone {
  zone: string;
  from?: string;
  to?: string;
}

/** From the first instant of `from` up to the first of the day after `to`. */
export function instantsOf({ zone, from, to }: DaysInZone): { least?: number; below?: number } {
  return {
    least: from ? startOfDay(zone, from) : undefined,
    below: to ? startOfDay(zone, addDays(to, 1)) : undefined,
  };
}
