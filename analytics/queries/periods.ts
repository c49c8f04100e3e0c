/** The days, weeks or months of a trend. */

import { addDays, daysFrom, periodStart } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { localDay, startOfDay } from "../../model/time-zone.ts";
import type { Bucket } from "./shapes.ts";

const MOST_PERIODS = 4000;

/** The first and last days on which these rows began. */
export function daysOf(zone: string, start: Float64Array, rows: Uint32Array): [from: string, to: string] | undefined {
  if (rows.length === 0) return undefined;
  let [least, most] = [start[rows[0]], start[rows[0]]];
  for (let i = 1; i < rows.length; i++) {
    if (start[rows[i]] < least) least = start[rows[i]];
    if (start[rows[i]] > most) most = start[rows[i]];
  }
  return [localDay(zone, least), localDay(zone, most)];
}

export function bucketFor(from: string, to: string): Bucket {
  const days = daysFrom(from, to);
  return days <= 62 ? "day" : days <= 370 ? "week" : "month";
}

/** The first and the last are cut to the days asked for. */
export function periodsOf(from: string, to: string, bucket: Bucket): { period: string; to: string }[] {
  const periods = [];
  for (let period = from; period <= to; period = periodStart(bucket, period, 1)) {
    const last = addDays(periodStart(bucket, period, 1), -1);
    if (periods.push({ period, to: last < to ? last : to }) > MOST_PERIODS) {
      throw new InputError(`A trend has at most ${MOST_PERIODS} periods`, "Choose fewer days, or longer periods.");
    }
  }
  return periods;
}

/** For each of these rows, at its own place, the period in which it began. */
export function periodCodes(
  zone: string,
  periods: { period: string }[],
  start: Float64Array,
  rows: Uint32Array,
): Uint32Array {
  const edges = Float64Array.from(periods, ({ period }) => startOfDay(zone, period));
  const codes = new Uint32Array(start.length);
  const last = edges.length - 1;
  const perMs = last > 0 ? last / (edges[last] - edges[0]) : 0;
  for (let i = 0; i < rows.length; i++) {
    const ms = start[rows[i]];
    // Periods are nearly even, so a guess is at most a step or two out.
    let code = Math.max(0, Math.min(last, Math.floor((ms - edges[0]) * perMs)));
    while (code > 0 && ms < edges[code]) code--;
    while (code < last && ms >= edges[code + 1]) code++;
    codes[rows[i]] = code;
  }
  return codes;
}
