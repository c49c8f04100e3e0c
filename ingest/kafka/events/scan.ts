/**
 * Reads the usual event, a flat object on one line, straight from its bytes. It declines anything else, faults
 * included, and `JSON.parse` then has the last word. A test holds the two to the same answers.
 */
import { type Entry, ON_CHANGE } from "./entry.ts";
import { CHANNELS, channelValue, FIRST_CODE, timeOf, VEHICLE } from "./fields.ts";
import { isoTime } from "./iso-time.ts";
import { startsWith, type Word, Words } from "./words.ts";

const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const OPEN = 0x7b;
const CLOSE = 0x7d;
const SPACE = 0x20;
const DECLINED = -1;
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const LITERALS = [true, false, null].map((value) => ({ value, bytes: Buffer.from(String(value)) }));

/** Fields that are no channel. */
const [OTHER, TIME, ROW, END, CHANGES, VERSION] = [-1, -2, -3, -4, -5, -6];
const SPECIAL = new Map(Object.entries({ time: TIME, row: ROW, end: END, on_change: CHANGES, version: VERSION }));

class Field {
  /** The field that came after it last time, and its own last text: both are likely to come again. */
  next: Word<Field> | undefined = undefined;
  last: Word<number | string> | undefined = undefined;
  seenIn = 0;
  readonly words: Words<number | string>;

  constructor(readonly role: number) {
    this.words = new Words((text) => channelValue(role, text));
  }
}

const FIELDS = new Map([...CHANNELS, ...SPECIAL].map(([name, role]) => [name, new Field(role)]));
const names = new Words((name) => FIELDS.get(name) ?? new Field(OTHER));
const keys = new Words((key) => ({
  vehicle: channelValue(VEHICLE, key),
  closing: Buffer.from(`,"vehicle":${JSON.stringify(key)}}`),
}));
const start = new Field(OTHER);
let objects = 0;
/** The number that `endOfNumber` last read, and its decimal places. */
const read = new Float64Array(2);
/** Whether any text since it was cleared had a byte beyond ASCII, so that it must be checked as UTF-8. */
export const seen = { beyondAscii: false };

function endOfText(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) return at;
    if (byte < SPACE || byte === BACKSLASH) break;
    if (byte > 127) seen.beyondAscii = true;
  }
  return DECLINED;
}

function endOfNumber(bytes: Buffer, from: number): number {
  const first = bytes[from] === MINUS ? from + 1 : from;
  let at = first;
  let digits = 0;
  let byte = bytes[at];
  for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) digits = digits * 10 + (byte - ZERO);
  if (at === first || (bytes[first] === ZERO && at > first + 1)) return DECLINED;
  let places = 0;
  if (byte === POINT) {
    for (byte = bytes[++at]; byte >= ZERO && byte <= NINE; byte = bytes[++at], places++) {
      digits = digits * 10 + (byte - ZERO);
    }
    if (places === 0) return DECLINED;
  }
  // Up to 15 digits both parts of the division are exact, and so is its rounding.
  if (at - first > 15) read[0] = Number(bytes.toString("latin1", from, at));
  else read[0] = (first > from ? -digits : digits) / POWERS_OF_TEN[places];
  read[1] = places;
  return Number.isFinite(read[0]) ? at : DECLINED;
}

/** Says whether the value is one that needs no further thought. */
function take(entry: Entry, role: number, value: string | number | boolean | null): boolean {
  if (role >= 0) entry.set(role, channelValue(role, value));
  else if (role === TIME) entry.timeMs = timeOf(value);
  else if (role === END) entry.end = value === true;
  else if (role === CHANGES && typeof value === "boolean") entry.onChange = value ? ON_CHANGE.yes : ON_CHANGE.no;
  else if (role === VERSION) return value === 1;
  else if (role === ROW) {
    entry.row = value as number;
    return value === (value as number) >>> 0;
  }
  return role !== VEHICLE || Boolean(value);
}

function scanText(bytes: Buffer, from: number, field: Field, entry: Entry): number {
  const { role, last } = field;
  if (last !== undefined && bytes[from + last.bytes.length] === QUOTE && startsWith(bytes, from, last.bytes)) {
    entry.set(role, last.meaning);
    return from + last.bytes.length + 1;
  }
  const to = endOfText(bytes, from);
  if (to === DECLINED) return DECLINED;
  if (role >= FIRST_CODE) {
    const word = field.words.find(bytes, from, to);
    if (!seen.beyondAscii) field.last = word;
    entry.set(role, word.meaning);
  } else if (role === TIME) entry.timeMs = isoTime(bytes, from, to);
  else if (role !== OTHER && !take(entry, role, bytes.toString("utf8", from, to))) return DECLINED;
  return to + 1;
}

function scanValue(bytes: Buffer, from: number, field: Field, entry: Entry): number {
  const { role } = field;
  if (bytes[from] === QUOTE) return scanText(bytes, from + 1, field, entry);
  if (bytes[from] > NINE) {
    const literal = LITERALS.find((it) => startsWith(bytes, from, it.bytes));
    return literal && take(entry, role, literal.value) ? from + literal.bytes.length : DECLINED;
  }
  const to = endOfNumber(bytes, from);
  if (to === DECLINED) return DECLINED;
  if (role >= 0 && role < FIRST_CODE) entry.setNumber(role, read[0]);
  else if (role >= FIRST_CODE && to - from <= 15 && read[1] === 0 && read[0] > 0) {
    // Such a number is written in only one way, so it means what its text does.
    entry.set(role, field.words.find(bytes, from, to).meaning);
  } else if (!take(entry, role, read[0])) return DECLINED;
  return to;
}

/** Fills `entry` from the object that starts at `from`, and gives the place after it, or -1. It may also throw. */
export function scanEvent(bytes: Buffer, from: number, key: Buffer | undefined, entry: Entry): number {
  if (bytes[from] !== OPEN) return DECLINED;
  entry.clear();
  const object = ++objects;
  let at = from;
  let field = start;
  let hasVehicle = false;
  do {
    for (at++; bytes[at] === SPACE; ) at++;
    if (bytes[at++] !== QUOTE) return DECLINED;
    let name = field.next;
    if (name === undefined || bytes[at + name.bytes.length] !== QUOTE || !startsWith(bytes, at, name.bytes)) {
      const to = endOfText(bytes, at);
      if (to === DECLINED) return DECLINED;
      name = names.find(bytes, at, to);
      if (!seen.beyondAscii) field.next = name;
    }
    field = name.meaning;
    if (field.seenIn === object) return DECLINED;
    field.seenIn = object;
    hasVehicle ||= field.role === VEHICLE;
    for (at += name.bytes.length + 1; bytes[at] === SPACE; ) at++;
    if (bytes[at] !== COLON) return DECLINED;
    for (at++; bytes[at] === SPACE; ) at++;
    at = scanValue(bytes, at, field, entry);
    if (at === DECLINED) return DECLINED;
    while (bytes[at] === SPACE) at++;
  } while (bytes[at] === COMMA);
  if (bytes[at] !== CLOSE) return DECLINED;

  entry.bytes = bytes;
  entry.from = from;
  entry.to = at + 1;
  if (!hasVehicle && key !== undefined) {
    const { vehicle, closing } = keys.find(key, 0, key.length).meaning;
    entry.set(VEHICLE, vehicle);
    entry.to = at;
    entry.closing = closing;
  }
  if (entry.end && !entry.recorded) entry.timeMs = Number.NaN;
  else if (Number.isNaN(entry.timeMs) || entry.blank) return DECLINED;
  return entry.vehicle === "" ? DECLINED : at + 1;
}
