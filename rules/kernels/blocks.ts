/** One tight pass sums up every 32 rows, so that later passes can step over blocks where nothing happens. */
import type { Step } from "./stretches.ts";

export const BLOCK_BITS = 5;
export const BLOCK_ROWS = 1 << BLOCK_BITS;

export interface Blocks {
  /** The lowest and highest speed of each whole block. The lowest is NaN where a row has none. */
  slowest: Float64Array;
  fastest: Float64Array;
  /** The time of each block's last row. Read here, its wait for memory hides behind the other work. */
  endMs: Float64Array;
  /** 1 where the pk never falls and ends higher, -1 for the reverse, and 0 otherwise or where a row has none. */
  trend: Int8Array;
}

function highestKnown(values: Float64Array, from: number): number {
  let high = 0;
  for (let row = from; row < from + BLOCK_ROWS; row++) if (values[row] > high) high = values[row];
  return high;
}

export function summarise(time: Float64Array, speed: Float64Array, pk: Float64Array): Blocks {
  const count = speed.length >> BLOCK_BITS;
  const extremes = new Float64Array(3 * count);
  const trend = new Int8Array(count);
  for (let block = 0; block < count; block++) {
    const from = block << BLOCK_BITS;
    extremes[2 * count + block] = time[from + BLOCK_ROWS - 1];
    const way = Math.sign(pk[from + BLOCK_ROWS - 1] - pk[from]);
    // Speed mostly rises or falls through a block, so its ends are a good first guess.
    let low = Math.min(speed[from], speed[from + BLOCK_ROWS - 1]);
    let high = Math.max(speed[from], speed[from + BLOCK_ROWS - 1]);
    let previous = way * pk[from];
    let steady = true;
    // Four rows a turn, so that the processor need not wait for one row's answer before the next.
    for (let row = from; row < from + BLOCK_ROWS; row += 4) {
      const a = speed[row];
      const b = speed[row + 1];
      const c = speed[row + 2];
      const d = speed[row + 3];
      if (!(a >= low && b >= low && c >= low && d >= low)) low = Math.min(low, a, b, c, d);
      if (a > high || b > high || c > high || d > high) high = Math.max(high, a, b, c, d);
      const w = way * pk[row];
      const x = way * pk[row + 1];
      const y = way * pk[row + 2];
      const z = way * pk[row + 3];
      if (!(w >= previous && x >= w && y >= x && z >= y)) steady = false;
      previous = z;
    }
    extremes[block] = low;
    extremes[count + block] = Number.isNaN(low) ? highestKnown(speed, from) : high;
    trend[block] = steady ? way : 0;
  }
  const [slowest, fastest, endMs] = [0, 1, 2].map((part) => extremes.subarray(part * count, (part + 1) * count));
  return { slowest, fastest, endMs, trend };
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
