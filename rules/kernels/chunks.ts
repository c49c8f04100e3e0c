/** One tight pass sums up every 32 rows, so that later passes can step over the chunks where nothing happens. */
import type { Step, Stretch } from "./stretches.ts";

export const CHUNK_BITS = 5;
export const CHUNK_ROWS = 1 << CHUNK_BITS;

/** Each array has an entry for each whole chunk. Rows with no speed count for nothing. */
export interface Chunks {
  fastest: Float64Array;
  /** 1 where no row is at a standstill. */
  moving: Uint8Array;
  /** The time and pk of each chunk's last row. Read here, their wait for memory hides behind the other work. */
  endMs: Float64Array;
  endPk: Float64Array;
  /** The pk of the last row before the chunk that has a speed. */
  entryPk: Float64Array;
  /** 1 where the pk never falls and ends higher, -1 for the reverse, and 0 otherwise or where a row has none. */
  trend: Int8Array;
  /** The trend, where it holds from the row before the chunk and from `entryPk` too. */
  onward: Int8Array;
}

// These take eight rows a turn, so that the processor need not wait for one row's answer before the next.

function neverFalls(pk: Float64Array, from: number): boolean {
  for (let row = from, before = pk[from]; row < from + CHUNK_ROWS; row += 8) {
    const a = pk[row];
    const b = pk[row + 1];
    const c = pk[row + 2];
    const d = pk[row + 3];
    const e = pk[row + 4];
    const f = pk[row + 5];
    const g = pk[row + 6];
    const h = pk[row + 7];
    if (!(a >= before && b >= a && c >= b && d >= c && e >= d && f >= e && g >= f && h >= g)) return false;
    before = h;
  }
  return true;
}

function neverRises(pk: Float64Array, from: number): boolean {
  for (let row = from, before = pk[from]; row < from + CHUNK_ROWS; row += 8) {
    const a = pk[row];
    const b = pk[row + 1];
    const c = pk[row + 2];
    const d = pk[row + 3];
    const e = pk[row + 4];
    const f = pk[row + 5];
    const g = pk[row + 6];
    const h = pk[row + 7];
    if (!(a <= before && b <= a && c <= b && d <= c && e <= d && f <= e && g <= f && h <= g)) return false;
    before = h;
  }
  return true;
}

function summariseSpeeds({ fastest, moving }: Chunks, speed: Float64Array, chunk: number, still: number): void {
  const from = chunk << CHUNK_BITS;
  let high = 0;
  let stands = false;
  for (let row = from; row < from + CHUNK_ROWS; row += 8) {
    const a = speed[row];
    const b = speed[row + 1];
    const c = speed[row + 2];
    const d = speed[row + 3];
    const e = speed[row + 4];
    const f = speed[row + 5];
    const g = speed[row + 6];
    const h = speed[row + 7];
    if (a <= still || b <= still || c <= still || d <= still || e <= still || f <= still || g <= still || h <= still)
      stands = true;
    if (a > high) high = a;
    if (b > high) high = b;
    if (c > high) high = c;
    if (d > high) high = d;
    if (e > high) high = e;
    if (f > high) high = f;
    if (g > high) high = g;
    if (h > high) high = h;
  }
  fastest[chunk] = high;
  moving[chunk] = stands ? 0 : 1;
}

/** Asking for memory takes a tenth of a ceiling's time, so several runs share what is asked for once. */
const SLAB_BYTES = 2 ** 17;
let slab = { memory: new ArrayBuffer(0), used: 0 };

function emptyChunks(count: number): Chunks {
  const bytes = 8 * Math.ceil((35 * count) / 8);
  if (slab.used + bytes > slab.memory.byteLength)
    slab = { memory: new ArrayBuffer(Math.max(bytes, SLAB_BYTES)), used: 0 };
  const { memory, used } = slab;
  slab.used += bytes;
  return {
    fastest: new Float64Array(memory, used, count),
    endMs: new Float64Array(memory, used + 8 * count, count),
    endPk: new Float64Array(memory, used + 16 * count, count),
    entryPk: new Float64Array(memory, used + 24 * count, count),
    moving: new Uint8Array(memory, used + 32 * count, count),
    trend: new Int8Array(memory, used + 33 * count, count),
    onward: new Int8Array(memory, used + 34 * count, count),
  };
}

export function summarise(time: Float64Array, speed: Float64Array, pk: Float64Array, standstillKmh: number): Chunks {
  const chunks = emptyChunks(speed.length >> CHUNK_BITS);
  const { endMs, endPk, entryPk, trend, onward } = chunks;
  for (let chunk = 0, entry = Number.NaN; chunk < trend.length; chunk++) {
    const from = chunk << CHUNK_BITS;
    const last = from + CHUNK_ROWS - 1;
    endMs[chunk] = time[last];
    endPk[chunk] = pk[last];
    entryPk[chunk] = entry;
    summariseSpeeds(chunks, speed, chunk, standstillKmh);
    const way = pk[last] > pk[from] ? 1 : pk[last] < pk[from] ? -1 : 0;
    if (way > 0 ? neverFalls(pk, from) : way < 0 && neverRises(pk, from)) {
      trend[chunk] = way;
      if (chunk > 0 && way * pk[from] >= way * pk[from - 1] && way * pk[from] >= way * entry) onward[chunk] = way;
    }
    let known = last;
    while (known >= from && Number.isNaN(speed[known])) known--;
    if (known >= from) entry = pk[known];
  }
  return chunks;
}

/** Makes `fastest` hold for another speed, which is higher on some rows. */
export function raiseFastest({ fastest }: Chunks, speed: Float64Array, within: Stretch[]): void {
  for (const { from, to } of within) {
    for (let row = from; row < to; row++)
      if (speed[row] > fastest[row >> CHUNK_BITS]) fastest[row >> CHUNK_BITS] = speed[row];
  }
}

/** The first row after the chunk that a row is in. */
export const endOfChunk = (row: number) => (row | (CHUNK_ROWS - 1)) + 1;

/** The highest value of a setting in each chunk. */
export function highestOfSteps(steps: Step<number>[], length: number): Float64Array {
  const highest = new Float64Array((length >> CHUNK_BITS) + 1);
  for (const { from, to, value = 0 } of steps) {
    for (let chunk = from >> CHUNK_BITS; chunk << CHUNK_BITS < to; chunk++)
      highest[chunk] = Math.max(highest[chunk], value);
  }
  return highest;
}
