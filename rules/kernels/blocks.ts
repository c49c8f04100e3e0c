/** One tight pass sums up every 32 rows, so that later passes can step over blocks where nothing happens. */
import type { Step } from "./stretches.ts";

export const BLOCK_BITS = 5;
export const BLOCK_ROWS = 1 << BLOCK_BITS;

export interface Blocks {
  /** The lowest and highest speed of each whole block. The lowest is NaN where a row has none. */
  slowest: Float64Array;
  fastest: Float64Array;
  /** 1 where the pk never falls and ends higher, -1 for the reverse, and 0 otherwise or where a row has none. */
  trend: Int8Array;
}

function highestKnown(values: Float64Array, from: number): number {
  let high = 0;
  for (let row = from; row < from + BLOCK_ROWS; row++) if (values[row] > high) high = values[row];
  return high;
}

export function summarise(speed: Float64Array, pk: Float64Array): Blocks {
  const count = speed.length >> BLOCK_BITS;
  const extremes = new Float64Array(2 * count);
  const trend = new Int8Array(count);
  for (let block = 0; block < count; block++) {
    const from = block << BLOCK_BITS;
    const way = Math.sign(pk[from + BLOCK_ROWS - 1] - pk[from]);
    let low = speed[from];
    let high = low;
    let previous = pk[from];
    let steady = true;
    for (let row = from + 1; row < from + BLOCK_ROWS; row++) {
      const kmh = speed[row];
      const here = pk[row];
      low = Math.min(low, kmh);
      high = Math.max(high, kmh);
      if (!((here - previous) * way >= 0)) steady = false;
      previous = here;
    }
    extremes[block] = low;
    extremes[count + block] = Number.isNaN(high) ? highestKnown(speed, from) : high;
    trend[block] = steady ? way : 0;
  }
  return { slowest: extremes.subarray(0, count), fastest: extremes.subarray(count), trend };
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
