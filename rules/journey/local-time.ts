import type { Line } from "../../model/line.ts";
import { remember } from "../cache.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

/** As 2024-03-12 10:42:00, in the line's zone. */
function wallClock({ timezone: timeZone = "UTC" }: Line, ms: number): string {
  const make = () => new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
  return remember(formats, timeZone, make).format(ms);
}

export function localDay(line: Line, ms: number): string {
  return wallClock(line, ms).slice(0, 10);
}

const DAY_MS = 86_400_000;

/** The instant nearest to `nearMs` at which the line's clocks show a time of day. */
export function nearestTimeOfDay(line: Line, timeOfDay: string, nearMs: number): number {
  const sinceMidnight = (time: string) => Date.parse(`1970-01-01T${time}Z`);
  const aheadMs = sinceMidnight(timeOfDay) - sinceMidnight(wallClock(line, nearMs).slice(11));
  return Math.floor(nearMs / 1000) * 1000 + aheadMs - DAY_MS * Math.round(aheadMs / DAY_MS);
}
