/** Each row's time as the file gives it, before the day, the month and the zone are settled. */

import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { Unanswered } from "../../model/question.ts";
import { parseNumber } from "../cells/number.ts";
import { parseStamp, type Stamp, stampAt, stampOfSerial } from "../cells/stamp.ts";
import { quote } from "../cells/words.ts";
import { type Grid, sameBytes, viewOf } from "../table/grid.ts";
import { simdStamps } from "../table/simd.ts";
import { type Body, textIn } from "./column.ts";
import { conversionOf } from "./numbers.ts";
import { whichDay } from "./questions.ts";
import type { Assignment } from "./roles.ts";
import { readDictionary } from "./texts.ts";

/** Bits that say what a row's time holds. A row with none of them has no readable time. */
export const HAS = { date: 1, clock: 2, seconds: 4, offset: 8 } as const;
const FULL = HAS.date | HAS.clock | HAS.seconds;

export interface Stamps {
  has: Uint8Array;
  /** UTC where the row has an offset, else a wall time; with the day first, where the order is in doubt. */
  dmy: Float64Array;
  /** With the month first. The same array until some row can be read both ways. */
  mdy: Float64Array;
}

/** Two digits, or a number far below zero. */
function pair(bytes: Buffer, at: number): number {
  const tens = bytes[at] - 48;
  const ones = bytes[at + 1] - 48;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : -1e8;
}

/**
 * Reads 2024-03-12T10:00:41.5+01:00, 12/03/2024 10:00:41 and 10:00:41 from their bytes, parsing a date
 * only where it changes. `left` is the number of cells that are spelt otherwise.
 */
function scanUsual(grid: Grid, rows: Uint32Array, column: number): { stamps: Stamps; left: number } {
  const { bytes, starts, firstCell } = grid;
  const [has, dmy] = [new Uint8Array(rows.length), new Float64Array(rows.length)];
  const stamps = { has, dmy, mdy: dmy };
  const view = viewOf(bytes);
  let dateAt = -1;
  let dayFirst = Number.NaN;
  let monthFirst = Number.NaN;
  let left = rows.length;
  for (let i = 0; i < rows.length; i++) {
    const cell = firstCell[rows[i]] + column;
    if (cell >= firstCell[rows[i] + 1]) continue;
    let at = starts[cell];
    let end = starts[cell + 1] - 1;
    if (bytes[end - 1] === 13) end--;
    if (bytes[at] === 34 && bytes[end - 1] === 34) {
      at++;
      end--;
    }
    let bits = HAS.clock | HAS.seconds;
    let ms = 0;
    if (end - at >= 19 && (bytes[at + 10] === 84 || bytes[at + 10] === 32)) {
      if (dateAt < 0 || !sameBytes(view, at, dateAt, 10)) {
        const { date, clockMs } = parseStamp(bytes.toString("latin1", at, at + 10)) ?? {};
        if (!date || clockMs !== undefined) continue;
        if (date.dmy !== date.mdy && stamps.mdy === dmy) stamps.mdy = dmy.slice();
        dayFirst = date.dmy;
        monthFirst = date.mdy;
        dateAt = at;
      }
      bits |= HAS.date;
      at += 11;
    }
    if (end - at < 8 || bytes[at + 2] !== 58 || bytes[at + 5] !== 58) continue;
    const hours = pair(bytes, at);
    const minutes = pair(bytes, at + 3);
    const seconds = pair(bytes, at + 6);
    if (hours >>> 0 > 23 || minutes >>> 0 > 59 || seconds >>> 0 > 59) continue;
    ms += hours * 3_600_000 + minutes * 60_000 + seconds * 1000;
    at += 8;
    if (at + 1 < end && bytes[at] === 46) {
      for (let worth = 100; ++at < end && (bytes[at] - 48) >>> 0 < 10 && worth >= 1; worth /= 10) {
        ms += (bytes[at] - 48) * worth;
      }
      while (at < end && bytes[at] === 48) at++;
    }
    if (at < end) {
      if (!(bits & HAS.date)) continue;
      if (end - at === 6 && (bytes[at] === 43 || bytes[at] === 45) && bytes[at + 3] === 58) {
        const zoneHours = pair(bytes, at + 1);
        const zoneMinutes = pair(bytes, at + 4);
        if (zoneHours >>> 0 > 14 || zoneMinutes >>> 0 > 59) continue;
        ms -= (44 - bytes[at]) * (zoneHours * 3_600_000 + zoneMinutes * 60_000);
      } else if (end - at !== 1 || bytes[at] !== 90) continue;
      bits |= HAS.offset;
    }
    stamps.mdy[i] = bits & HAS.date ? monthFirst + ms : ms;
    dmy[i] = bits & HAS.date ? dayFirst + ms : ms;
    has[i] = bits;
    left--;
  }
  return { stamps, left };
}

/** Adds to row `i` what a stamp holds. */
function add(stamps: Stamps, i: number, { date, clockMs, hasSeconds, offsetMs }: Stamp): void {
  if (date && date.dmy !== date.mdy && stamps.mdy === stamps.dmy) stamps.mdy = stamps.dmy.slice();
  const ms = stamps.dmy[i] + (clockMs ?? 0) - (offsetMs ?? 0);
  stamps.mdy[i] = ms + (date?.mdy ?? 0);
  stamps.dmy[i] = ms + (date?.dmy ?? 0);
  stamps.has[i] |=
    (date ? HAS.date : 0) |
    (clockMs === undefined ? 0 : HAS.clock) |
    (hasSeconds ? HAS.seconds : 0) |
    (offsetMs === undefined ? 0 : HAS.offset);
}

/** The profile's `constants.date`, which may hold a time as well. */
export function startOf(profile: Profile, file: string): (Stamp & { midnight: number }) | undefined {
  const text = profile.constants?.date;
  if (text === undefined) return undefined;
  const stamp = parseStamp(text);
  const readings = [stamp?.date?.dmy, stamp?.date?.mdy].filter((ms) => Number.isFinite(ms)) as number[];
  const midnight = new Set(readings).size === 1 ? readings[0] : profile.date_order && stamp?.date?.[profile.date_order];
  if (midnight) return { ...stamp, midnight };
  throw new Unanswered(
    phrase("the profile's constants.date is {text}", "el perfil da {text} como día de inicio", { text: quote(text) }),
    phrase("Give a date, as 2024-03-12.", "Indique una fecha, como 2024-03-12."),
    { file },
    whichDay(),
  );
}

/** For a time that the profile says is a count: of a spreadsheet's days, or from `constants.date`, or from 1970. */
function counter(column: Assignment, profile: Profile, file: string): (text: string) => Stamp | undefined {
  if (column.unit === "excel") return (text) => stampOfSerial(parseNumber(text));
  const { factor } = conversionOf(column, "ms", file);
  const start = startOf(profile, file);
  return (text) => {
    const ms = parseNumber(text, profile.decimal) * factor;
    if (Number.isNaN(ms)) return parseStamp(text);
    if (ms >= Date.UTC(1990, 0)) return stampAt(ms, 0);
    if (start) return stampAt(start.midnight + (start.clockMs ?? 0) + ms, start.offsetMs);
    return ms >= 0 ? { clockMs: Math.round(ms), hasSeconds: true } : undefined;
  };
}

/** Gives the rows with only a clock their date from its own column. An empty date is the one above. */
function addDates(body: Body, column: Assignment, stamps: Stamps, parse: (text: string) => Stamp | undefined): void {
  const { codes, values } = readDictionary(body, column, (text) => text);
  const dates = values.map((text) => parse(text)?.date);
  if (stamps.mdy === stamps.dmy && dates.some((date) => date?.dmy !== date?.mdy)) stamps.mdy = stamps.dmy.slice();
  const { has, dmy, mdy } = stamps;
  let code = 0;
  for (let i = 0; i < codes.length; i++) {
    if (!(has[i] & HAS.clock) || has[i] & HAS.date) continue;
    code = codes[i] || code;
    const date = dates[code];
    if (date) {
      const clockMs = dmy[i];
      mdy[i] = date.mdy + clockMs;
      dmy[i] = date.dmy + clockMs;
      has[i] |= HAS.date;
    } else if (values.length > 1) has[i] = 0;
  }
}

export function readStamps(body: Body, time: Assignment, date: Assignment | undefined, profile: Profile): Stamps {
  const { table, rows } = body;
  const { stamps, left } = simdStamps(table.grid, rows, time.index) ?? scanUsual(table.grid, rows, time.index);
  const parserOf = (column: Assignment) =>
    column.unit && column.unit !== "UTC" ? counter(column, profile, table.file) : parseStamp;
  if (left > 0) {
    const parse = parserOf(time);
    for (let i = 0; i < rows.length; i++) {
      const stamp = stamps.has[i] === 0 && parse(textIn(body, time, i));
      if (stamp) add(stamps, i, stamp);
    }
  }
  if (date && stamps.has.some((bits) => (bits & FULL) !== FULL)) addDates(body, date, stamps, parserOf(date));
  return stamps;
}
