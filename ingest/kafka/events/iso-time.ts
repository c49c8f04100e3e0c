import { remember } from "../../../model/cache.ts";
import { timeOf } from "./fields.ts";

const [DASH, COLON, POINT, PLUS, SPACE, T, Z, ZERO] = [..."-:.+ TZ0"].map((it) => it.charCodeAt(0));

const midnights = new Map<number, number>();
let [knownDate, knownDateMs] = [-1, 0];

const midnightOf = (date: number, text: string): number => remember(midnights, date, () => timeOf(`${text}T00:00:00Z`));

/** Two digits, or a number too large for any part of a time. */
function pair(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const units = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? 10 * tens + units : 100;
}

function offsetMinutes(bytes: Buffer, at: number, to: number): number {
  if (bytes[at] === Z && at + 1 === to) return 0;
  const hours = pair(bytes, at + 1);
  const minutes = pair(bytes, to - 2);
  const shaped = to - at === (bytes[at + 3] === COLON ? 6 : 5) && (bytes[at] === PLUS || bytes[at] === DASH);
  return shaped && hours < 24 && minutes < 60 ? (bytes[at] === PLUS ? 1 : -1) * (60 * hours + minutes) : Number.NaN;
}

/** What `timeOf` gives for the usual times, with no string made. NaN for any other. */
export function isoTime(bytes: Buffer, from: number, to: number): number {
  if (to - from < 20 || bytes[from + 4] !== DASH || bytes[from + 7] !== DASH) return Number.NaN;
  if (bytes[from + 13] !== COLON || bytes[from + 16] !== COLON) return Number.NaN;
  if (bytes[from + 10] !== T && bytes[from + 10] !== SPACE) return Number.NaN;
  const date =
    ((pair(bytes, from) * 101 + pair(bytes, from + 2)) * 101 + pair(bytes, from + 5)) * 101 + pair(bytes, from + 8);
  if (date !== knownDate) {
    knownDateMs = midnights.get(date) ?? midnightOf(date, bytes.toString("latin1", from, from + 10));
    knownDate = date;
  }
  const hours = pair(bytes, from + 11);
  const minutes = pair(bytes, from + 14);
  const seconds = pair(bytes, from + 17);
  if (hours > 23 || minutes > 59 || seconds > 59) return Number.NaN;
  let at = from + 19;
  let ms = 0;
  if (bytes[at] === POINT) {
    for (at++; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
      if (at < from + 23) ms += (bytes[at] - ZERO) * (at === from + 20 ? 100 : at === from + 21 ? 10 : 1);
    }
    if (at === from + 20 || at > from + 29) return Number.NaN;
  }
  return knownDateMs + ((hours * 60 + minutes - offsetMinutes(bytes, at, to)) * 60 + seconds) * 1000 + ms;
}
