/** Small operations on whole columns. Each gives back its input when there is nothing to change. */
import { CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import type { Samples, TextColumn } from "../../model/samples.ts";

export type Codes = Uint8Array | Uint32Array;

/** What stands for an empty cell in such a column. */
export const emptyOf = (values: Float64Array | Codes): number => (values instanceof Float64Array ? Number.NaN : 0);

export function heldCodes<C extends Codes>(codes: C, before = 0): C {
  if (!codes.includes(0)) return codes;
  const held = codes.slice() as C;
  if (held instanceof Uint8Array) holdBytes(held, before);
  else holdWords(held, before);
  return held;
}

// One loop for each kind of array: a loop that meets both runs at half the speed.

function holdBytes(codes: Uint8Array, before: number): void {
  for (let i = 0; i < codes.length; i++) if (codes[i] === 0) codes[i] = i > 0 ? codes[i - 1] : before;
}

function holdWords(codes: Uint32Array, before: number): void {
  for (let i = 0; i < codes.length; i++) if (codes[i] === 0) codes[i] = i > 0 ? codes[i - 1] : before;
}

export function firstMissing(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return i;
  return -1;
}

export function heldNumbers(values: Float64Array, before = Number.NaN): Float64Array {
  if (firstMissing(values) < 0) return values;
  const held = values.slice();
  for (let i = 0, last = before; i < held.length; i++) {
    if (Number.isNaN(held[i])) held[i] = last;
    else last = held[i];
  }
  return held;
}

/** Beyond this many of its last place nothing is a measurement, and rounding or storing would lose digits. */
const LARGEST_VALUE = 1e14;

function rounded(values: Float64Array, scale: number): Float64Array {
  let result = values;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const round = Math.abs(value * scale) < LARGEST_VALUE ? Math.round(value * scale) / scale : Number.NaN;
    if (round === value || Number.isNaN(value)) continue;
    if (result === values) result = values.slice();
    result[i] = round;
  }
  return result;
}

/** Replaces each number column of `samples` by one rounded to its channel's places. */
export function roundNumbers(samples: Samples, names = NUMBER_NAMES): void {
  for (const name of names) {
    const values = samples[name];
    if (values) samples[name] = rounded(values, 10 ** NUMBER_CHANNELS[name].decimals);
  }
}

/** Every recorded channel but time, as plain arrays. */
export function valueColumns(samples: Samples): (Float64Array | Codes)[] {
  const plain = [...NUMBER_NAMES, ...CODE_NAMES].map((name) => samples[name]);
  return [...plain, ...TEXT_NAMES.map((name) => samples[name]?.codes)].filter((values) => values !== undefined);
}

export function sameValues(columns: (Float64Array | Codes)[], a: number, b: number): boolean {
  for (const values of columns) if (values[a] !== values[b] && !Object.is(values[a], values[b])) return false;
  return true;
}

export function firstText(text: TextColumn | undefined): string | null {
  return text?.values[text.codes.find((code) => code !== 0) ?? 0] || null;
}

/** The rows that have an event, each with its text. A run's dictionary may be that of a whole file, so it is not walked. */
export function eventsOf({ event }: Samples): [row: number, text: string][] {
  const events: [number, string][] = [];
  for (let row = 0; event && row < event.codes.length; row++) {
    if (event.codes[row] !== 0) events.push([row, event.values[event.codes[row]]]);
  }
  return events;
}

export function rowNumbers(length: number): Uint32Array {
  const rows = new Uint32Array(length);
  for (let i = 0; i < length; i++) rows[i] = i;
  return rows;
}

/** The rows in time order. Those that share a time keep their order. */
export function timeOrder(time: Float64Array): Uint32Array {
  return rowNumbers(time.length).sort((a, b) => time[a] - time[b] || a - b);
}

/** The first place in rising `values` that holds more than `value`. */
export function placeAfter(values: ArrayLike<number>, value: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
