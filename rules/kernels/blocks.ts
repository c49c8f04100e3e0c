/** One tight pass sums up every 32 rows, so that later passes can step over blocks where nothing happens. */
import type { Step } from "./stretches.ts";

export const BLOCK_BITS = 5;
export const BLOCK_ROWS = 1 << BLOCK_BITS;

/** What holds for every row of a block. */
export const SPEEDS = { someMissing: 0, known: 1, moving: 2 };

export interface Blocks {
  /** One of `SPEEDS`, for each whole block. */
  speeds: Uint8Array;
  fastest: Float64Array;
  /** The time and pk of each block's last row. Read here, their wait for memory hides behind the other work. */
  endMs: Float64Array;
  endPk: Float64Array;
  /** 1 where the pk never falls and ends higher, -1 for the reverse, and 0 otherwise or where a row has none. */
  trend: Int8Array;
  /** The trend, where it holds from the row before the block too, and that row has a speed. */
  onward: Int8Array;
}

// These take eight rows a turn, so that the processor need not wait for one row's answer before the next.

function neverFalls(pk: Float64Array, from: number, way: number): boolean {
  for (let row = from, before = way * pk[from]; row < from + BLOCK_ROWS; row += 8) {
    const a = way * pk[row];
    const b = way * pk[row + 1];
    const c = way * pk[row + 2];
    const d = way * pk[row + 3];
    const e = way * pk[row + 4];
    const f = way * pk[row + 5];
    const g = way * pk[row + 6];
    const h = way * pk[row + 7];
    if (!(a >= before && b >= a && c >= b && d >= c && e >= d && f >= e && g >= f && h >= g)) return false;
    before = h;
  }
  return true;
}

/** NaN unless every row is above `least`. */
function highestIfAbove(speed: Float64Array, from: number, least: number): number {
  // Speed mostly rises or falls through a block, so its ends are a good first guess.
  let high = Math.max(speed[from], speed[from + BLOCK_ROWS - 1]);
  for (let row = from; row < from + BLOCK_ROWS; row += 8) {
    const a = speed[row];
    const b = speed[row + 1];
    const c = speed[row + 2];
    const d = speed[row + 3];
    const e = speed[row + 4];
    const f = speed[row + 5];
    const g = speed[row + 6];
    const h = speed[row + 7];
    if (!(a > least && b > least && c > least && d > least && e > least && f > least && g > least && h > least))
      return Number.NaN;
    if (a > high || b > high || c > high || d > high || e > high || f > high || g > high || h > high)
      high = Math.max(high, a, b, c, d, e, f, g, h);
  }
  return high;
}

function summariseSlow({ speeds, fastest }: Blocks, speed: Float64Array, block: number): void {
  let known = true;
  let high = 0;
  for (let row = block << BLOCK_BITS; row < (block + 1) << BLOCK_BITS; row++) {
    if (speed[row] > high) high = speed[row];
    else if (!(speed[row] >= 0)) known = false;
  }
  speeds[block] = known ? SPEEDS.known : SPEEDS.someMissing;
  fastest[block] = high;
}

/** Asking for memory takes a tenth of a ceiling's time, so several runs share what is asked for once. */
const SLAB_BYTES = 2 ** 17;
let slab = { memory: new ArrayBuffer(0), used: 0 };

function emptyBlocks(count: number): Blocks {
  const bytes = 8 * Math.ceil((27 * count) / 8);
  if (slab.used + bytes > slab.memory.byteLength)
    slab = { memory: new ArrayBuffer(Math.max(bytes, SLAB_BYTES)), used: 0 };
  const { memory, used } = slab;
  slab.used += bytes;
  return {
    fastest: new Float64Array(memory, used, count),
    endMs: new Float64Array(memory, used + 8 * count, count),
    endPk: new Float64Array(memory, used + 16 * count, count),
    speeds: new Uint8Array(memory, used + 24 * count, count),
    trend: new Int8Array(memory, used + 25 * count, count),
    onward: new Int8Array(memory, used + 26 * count, count),
  };
}

export function summarise(time: Float64Array, speed: Float64Array, pk: Float64Array, standstillKmh: number): Blocks {
  const blocks = emptyBlocks(speed.length >> BLOCK_BITS);
  const { speeds, fastest, endMs, endPk, trend, onward } = blocks;
  for (let block = 0; block < speeds.length; block++) {
    const from = block << BLOCK_BITS;
    const last = from + BLOCK_ROWS - 1;
    endMs[block] = time[last];
    endPk[block] = pk[last];
    const high = highestIfAbove(speed, from, standstillKmh);
    fastest[block] = high;
    speeds[block] = SPEEDS.moving;
    if (Number.isNaN(high)) summariseSlow(blocks, speed, block);
    const way = pk[last] > pk[from] ? 1 : pk[last] < pk[from] ? -1 : 0;
    if (way === 0 || !neverFalls(pk, from, way)) continue;
    trend[block] = way;
    if (block > 0 && way * pk[from] >= way * pk[from - 1] && !Number.isNaN(speed[from - 1])) onward[block] = way;
  }
  return blocks;
}

/** The first row after the block that a row is in. */
export const endOfBlock = (row: number) => (row | (BLOCK_ROWS - 1)) + 1;

/** The highest value of a setting in each block. */
export function highestOfSteps(steps: Step<number>[], length: number): Float64Array {
  const highest = new Float64Array((length >> BLOCK_BITS) + 1);
  for (const { from, to, value = 0 } of steps) {
    for (let block = from >> BLOCK_BITS; block << BLOCK_BITS < to; block++)
      highest[block] = Math.max(highest[block], value);
  }
  return highest;
}
