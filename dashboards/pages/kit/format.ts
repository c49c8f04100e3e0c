import { LOCALES, numberText, pkLabel } from "../../../analytics/charts/words.ts";
import { localText } from "../../../model/time-zone.ts";
import { language, t } from "./language.ts";

export const NOTHING = "–";
type Instant = string | number;

export function number(value: number | null | undefined, mostDecimals = 0): string {
  return value === null || value === undefined ? NOTHING : numberText(value, language(), mostDecimals);
}

export const rateText = (rate: number | null): string => (rate === null ? NOTHING : numberText(rate, language(), 2, 2));

export function quantity(value: number | null, unit: string | null, mostDecimals = 2): string {
  return value === null || !unit ? number(value, mostDecimals) : `${number(value, mostDecimals)}\u00a0${unit}`;
}

/** Rounds down, so that "100 %" is only ever said of the whole. */
export function share(part: number, whole: number): string {
  return whole > 0 ? quantity(Math.floor((part / whole) * 1000 + 1e-6) / 10, "%") : NOTHING;
}

export const counted = (count: number, one: string, many: string): string =>
  `${number(count)} ${count === 1 ? one : many}`;

export const pk = (value: number | null | undefined): string => (typeof value === "number" ? pkLabel(value) : NOTHING);

export const range = (from: string, to: string): string => (from === to ? from : `${from} – ${to}`);

export const pkRange = (from?: number | null, to?: number | null): string => range(pk(from), pk(to ?? from));

/** A calendar day given as 2024-03-12. */
export function day(value: string): string {
  return new Date(value).toLocaleDateString(LOCALES[language()], { dateStyle: "medium", timeZone: "UTC" });
}

/** As 2024-03-12T11:00:41, which is also what a date and time field takes. */
export const wallTime = (at: Instant, zone: string): string => localText(zone, +new Date(at)).replace(" ", "T");

export const clock = (at: Instant, zone: string): string => wallTime(at, zone).slice(11);

export function dateTime(at: Instant, zone: string, seconds = false): string {
  const wall = wallTime(at, zone);
  return `${day(wall.slice(0, 10))}, ${wall.slice(11, seconds ? 19 : 16)}`;
}

export function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 120) return `${seconds}\u00a0s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes}\u00a0min` : `${Math.floor(minutes / 60)}\u00a0h ${minutes % 60}\u00a0min`;
}

export const zoneNote = (zone: string): string =>
  t("Times in {zone}", "Horas de {zone}", { zone: zone.replaceAll("_", " ") });

/** A date, and the times from one instant to another. */
export function period(start: Instant, end: Instant, zone: string): string {
  const [first, last] = [start, end].map((at) => wallTime(at, zone).slice(0, 10));
  if (first !== last) return range(dateTime(start, zone, true), dateTime(end, zone, true));
  return `${day(first)}, ${range(clock(start, zone), clock(end, zone))}`;
}

/** When an LTV applies. */
export function validity({ valid_from, valid_to }: { valid_from?: string; valid_to?: string }, zone: string): string {
  const [from, to] = [valid_from, valid_to].map((at) => at && dateTime(at, zone));
  if (from && to) return t("from {from} until {to}", "desde {from} hasta {to}", { from, to });
  if (from) return t("from {from}", "desde {from}", { from });
  return to ? t("until {to}", "hasta {to}", { to }) : t("no dates", "sin fechas");
}
