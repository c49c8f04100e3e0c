/** Live messages: rows as plain JSON, which any producer can write. */
import { isUtf8 } from "node:buffer";
import { Entry, type TakeEntry } from "./entry.ts";
import { parseEvents } from "./parse.ts";
import { scanEvent, seen } from "./scan.ts";

const [NEWLINE, COMMA, OPEN_LIST, CLOSE_LIST] = [..."\n,[]"].map((it) => it.charCodeAt(0));
const isBlank = (byte: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

const entry = new Entry();

function afterBlanks(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && isBlank(bytes[at])) at++;
  return at;
}

/** How many events the message has, or 0 when it is not of the usual kind. The last one is left in `entry`. */
function scanAll(bytes: Buffer, key: Buffer | undefined, latestMs: number, take?: TakeEntry): number {
  let at = afterBlanks(bytes, 0);
  const listed = bytes[at] === OPEN_LIST;
  if (listed) at = afterBlanks(bytes, at + 1);
  for (let count = 1; ; count++) {
    const end = scanEvent(bytes, at, key, entry);
    if (end < 0 || entry.timeMs > latestMs) return 0;
    take?.(entry);
    at = afterBlanks(bytes, end);
    if (!listed) {
      if (at === bytes.length) return count;
      if (bytes[end] !== NEWLINE && bytes[at - 1] !== NEWLINE) return 0;
    } else if (bytes[at] === COMMA) at = afterBlanks(bytes, at + 1);
    else return bytes[at] === CLOSE_LIST && afterBlanks(bytes, at + 1) === bytes.length ? count : 0;
  }
}

function tryScan(bytes: Buffer, key: Buffer | undefined, latestMs: number, take?: TakeEntry): number {
  seen.beyondAscii = false;
  try {
    const count = scanAll(bytes, key, latestMs, take);
    return seen.beyondAscii && !isUtf8(bytes) ? 0 : count;
  } catch {
    return 0;
  }
}

/**
 * Reads an object, a list of them or JSON Lines. One bad event refuses the whole message, before `take` has had any.
 * So does an event that is later than `latestMs`.
 */
export function decodeEvents(bytes: Buffer, key: Buffer | undefined, latestMs: number, take: TakeEntry): void {
  const count = tryScan(bytes, key, latestMs);
  if (count === 1) take(entry);
  else if (count > 1) scanAll(bytes, key, latestMs, take);
  else parseEvents(bytes, key?.toString() ?? "", latestMs, take);
}

/** Reads lines that were accepted before, in one pass. `take` gets one entry for each line. */
export function decodeLines(lines: Buffer, take: TakeEntry): void {
  seen.beyondAscii = false;
  for (let at = 0; at < lines.length; ) {
    let end = scanEvent(lines, at, undefined, entry);
    if (end >= 0) take(entry);
    else {
      end = lines.indexOf(NEWLINE, at);
      if (end < 0) end = lines.length;
      parseEvents(lines.subarray(at, end), "", Infinity, take);
    }
    at = end + 1;
  }
}
