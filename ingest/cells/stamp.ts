/** Dates and times as people and programs spell them. */
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../model/time-zone.ts";

/** A date as a wall time, read day first and month first. NaN where that reading is no date. */
export type DateBothWays = { dmy: number; mdy: number };

export interface Stamp {
  date?: DateBothWays;
  /** Since midnight. */
  clockMs?: number;
  hasSeconds?: boolean;
  /** Ahead of UTC, where the text says. */
  offsetMs?: number;
}

const MONTHS = [
  "january enero",
  "february febrero",
  "march marzo",
  "april abril",
  "may mayo",
  "june junio",
  "july julio",
  "august agosto",
  "september septiembre setiembre",
  "october octubre",
  "november noviembre",
  "december diciembre",
].map((names) => names.split(" "));

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun|lun|martes|mi[eé]|jue|vie|s[aá]b|dom)[a-z]*\.?,?\s+/;
const CLOCK =
  /(?<![\d:+])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9})|:(\d{3}))?)?(?![\d:])(?:\s*([ap])\.?\s?m\b\.?|\s*h\b)?(?:\s*(z|utc|gmt|ces?t|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?)$)?/;
const SERIAL_OF_1970 = 25_569;
const ZONE_HOURS: Record<string, number> = { z: 0, utc: 0, gmt: 0, cet: 1, cest: 2 };

/** Midnight of a date as a wall time, or NaN when there is no such date. */
function midnightOf(year: number, month: number, day: number): number {
  if (!(year >= 1900 && year <= 2200 && month >= 1 && month <= 12 && day >= 1)) return Number.NaN;
  const ms = Date.UTC(year, month - 1, day);
  return ms < Date.UTC(year, month, 1) ? ms : Number.NaN;
}

function yearOf(digits: string): number {
  return Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 70 ? 2000 : 1900);
}

function monthOf(word: string): number {
  return Number(word) || MONTHS.findIndex((names) => names.some((name) => name.startsWith(word))) + 1;
}

function parseDate(written: string): DateBothWays | undefined {
  const text = written
    .replace(WEEKDAY, "")
    .replace(/ (de|del|of) /g, " ")
    .replace(/(\d)(st|nd|rd|th)\b/, "$1")
    .replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  const [, a, b, c] = /^(\d{1,4}|[a-z]{3,})[\s/.,-]+(\d\d?|[a-z]{3,})[\s/.,-]+(\d{1,4})$/.exec(text) ?? [];
  if (!a) return undefined;
  const sure = (ms: number): DateBothWays => ({ dmy: ms, mdy: ms });
  let date: DateBothWays;
  if (/^\d{4}$/.test(a)) date = sure(midnightOf(Number(a), monthOf(b), Number(c)));
  else if (c.length % 2 === 1) return undefined;
  else {
    const dmy = midnightOf(yearOf(c), monthOf(b), Number(a));
    const mdy = midnightOf(yearOf(c), monthOf(a), Number(b));
    date = /^\d/.test(a) ? (/^\d/.test(b) ? { dmy, mdy } : sure(dmy)) : sure(mdy);
  }
  return Number.isNaN(date.dmy) && Number.isNaN(date.mdy) ? undefined : date;
}

/** Rows come in order, so nearly every date is the one before. */
let lastDate: { text: string; date?: DateBothWays } = { text: "" };

function offsetOf(zone: string): number {
  if (zone in ZONE_HOURS) return ZONE_HOURS[zone] * HOUR_MS;
  const [, sign, hours, minutes = 0] = /([-+])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  if (Number(hours) > 14 || Number(minutes) > 59) return Number.NaN;
  return Number(`${sign}1`) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
}

function parseClock([, hours, minutes, seconds, fraction, millis, half, zone]: RegExpExecArray): Stamp | undefined {
  let hour = Number(hours);
  if (hour > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  if (half) hour = (hour % 12) + (half === "p" ? 12 : 0);
  const ms = Number(seconds ?? 0) * 1000 + Math.round(Number(`0.${fraction ?? millis ?? 0}`) * 1000);
  const offsetMs = zone ? offsetOf(zone) : undefined;
  if (Number.isNaN(offsetMs)) return undefined;
  return { clockMs: hour * HOUR_MS + Number(minutes) * MINUTE_MS + ms, hasSeconds: Boolean(seconds), offsetMs };
}

/** The stamp of a count of milliseconds since 1970. */
export function stampAt(ms: number, offsetMs?: number): Stamp | undefined {
  const midnight = Math.floor(ms / DAY_MS) * DAY_MS;
  if (!(ms >= 0 && ms < Date.UTC(2200, 0))) return undefined;
  return { date: { dmy: midnight, mdy: midnight }, clockMs: Math.round(ms - midnight), hasSeconds: true, offsetMs };
}

/** The stamp of a spreadsheet's count of days. Below one it is a time of day. */
export function stampOfSerial(days: number): Stamp | undefined {
  if (days >= 0 && days < 1) return { clockMs: Math.round(days * DAY_MS), hasSeconds: true };
  return stampAt(Math.round((days - SERIAL_OF_1970) * DAY_MS));
}

/** A date, a time of day or both; undefined for anything else. */
export function parseStamp(written: string): Stamp | undefined {
  if (written.length > 80) return undefined;
  let text = written.toLowerCase().replace(/^'/, "");
  if (!text.includes(":")) {
    // Seconds or milliseconds since 1970 have more digits than any other way to count time.
    if (/^[12]\d{9}([.,]\d+)?$/.test(text)) return stampAt(Number(text.replace(",", ".")) * 1000, 0);
    if (/^[12]\d{12}$/.test(text)) return stampAt(Number(text), 0);
    text = text
      .replace(/^(\d{8})[t _-]?(\d\d)(\d\d)(\d\d)/, "$1 $2:$3:$4")
      .replace(/ (\d\d?)\.(\d\d)\.(\d\d)$/, " $1:$2:$3");
  }
  const match = CLOCK.exec(text);
  const stamp = match ? parseClock(match) : {};
  const rest = match ? text.slice(0, match.index) + text.slice(match.index + match[0].length) : text;
  if (!stamp || !rest) return match ? stamp : undefined;
  if (rest !== lastDate.text) {
    lastDate = { text: rest, date: parseDate(rest.replace(/^[\s,-]+|(?:t| at| a las)?[\s,_-]*$/g, "")) };
  }
  stamp.date = lastDate.date;
  return stamp.date && stamp;
}

/** The first date in a file's name or a title, as 2024-03-12. The day comes first where either could. */
export function dayNamedIn(text: string): string | undefined {
  const written = text.slice(0, 1000).match(/(?<!\d)(\d{1,4}[-/._]\d\d?[-/._]\d{2,4}|20\d{6})(?!\d)/g) ?? [];
  const days = written.map((date) => parseDate(date.replaceAll("_", "-"))).flatMap((date) => [date?.dmy, date?.mdy]);
  const ms = days.find(Number.isFinite);
  return ms === undefined ? undefined : new Date(ms).toISOString().slice(0, 10);
}
