/**
 * Between UTC and a zone's wall clock. A wall time is the milliseconds since 1970 that the clock's
 * reading would be if it were UTC, so `new Date(wallMs).getUTCHours()` is the local hour.
 */

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** One UTC day of a zone. No zone changes its clocks twice in a day. */
interface Day {
  beforeMs: number;
  afterMs: number;
  changeAtMs: number;
}

const MOST_CACHED_DAYS = 50_000;
const zones = new Map<string, { format: Intl.DateTimeFormat; days: Map<number, Day> }>();

function askOffset(format: Intl.DateTimeFormat, utcMs: number): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(?:([+−-])(\d+):(\d+)(?::(\d+))?)?/.exec(format.format(utcMs)) ?? [];
  const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
  return sign === "+" ? size : 0 - size;
}

function askDay(format: Intl.DateTimeFormat, day: number): Day {
  let [low, high] = [day * DAY_MS, (day + 1) * DAY_MS];
  const [beforeMs, afterMs] = [askOffset(format, low), askOffset(format, high)];
  while (beforeMs !== afterMs && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (askOffset(format, middle) === beforeMs) low = middle;
    else high = middle;
  }
  return { beforeMs, afterMs, changeAtMs: high };
}

/** How far the zone's clocks are ahead of UTC at an instant. Intl is slow, so it is asked once for each day. */
export function offsetMs(timeZone: string, utcMs: number): number {
  if (timeZone === "UTC") return 0;
  let zone = zones.get(timeZone);
  if (!zone) {
    zone = { format: new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }), days: new Map() };
    zones.set(timeZone, zone);
  }
  const number = Math.floor(utcMs / DAY_MS);
  let day = zone.days.get(number);
  if (!day) {
    if (zone.days.size >= MOST_CACHED_DAYS) zone.days.clear();
    day = askDay(zone.format, number);
    zone.days.set(number, day);
  }
  return utcMs < day.changeAtMs ? day.beforeMs : day.afterMs;
}

export function utcToWall(timeZone: string, utcMs: number): number {
  return utcMs + offsetMs(timeZone, utcMs);
}

/** Every instant at which the clocks showed this time, in order: two in a repeated hour, none in a skipped one. */
export function instantsOfWall(timeZone: string, wallMs: number): number[] {
  const before = offsetMs(timeZone, wallMs - DAY_MS);
  const after = offsetMs(timeZone, wallMs + DAY_MS);
  if (before === after) return [wallMs - before];
  return [wallMs - before, wallMs - after].filter((utcMs) => utcToWall(timeZone, utcMs) === wallMs);
}

/** The first instant with this wall time. A skipped time is read as if the clocks had not yet changed. */
export function wallToUtc(timeZone: string, wallMs: number): number {
  return instantsOfWall(timeZone, wallMs)[0] ?? wallMs - offsetMs(timeZone, wallMs - DAY_MS);
}

/** The local date and time, as 2024-03-12 11:00:41. */
export function localText(timeZone: string, utcMs: number): string {
  return new Date(utcToWall(timeZone, utcMs)).toISOString().slice(0, 19).replace("T", " ");
}

/** The local date, as 2024-03-12. */
export function localDay(timeZone: string, utcMs: number): string {
  return localText(timeZone, utcMs).slice(0, 10);
}

/** The instant at which a local date, given as 2024-03-12, begins. */
export function startOfDay(timeZone: string, day: string): number {
  return wallToUtc(timeZone, Date.parse(`${day}T00:00:00Z`));
}
