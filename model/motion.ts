/** How to read a run's speed, given its flags and its bounds. */
import { FLAG } from "./channels.ts";
import type { Samples } from "./samples.ts";

/** Bounds that allow a standstill and little more are those of a train at rest, seen through noise. */
const REST_WITHIN_KMH = 10;

export const DISBELIEVED_SPEED = FLAG.suspectSpeed | FLAG.suspectTime;

/** The best guess at a speed that only its bounds tell. */
export const middleKmh = (low: number, high: number): number =>
  low <= 0 && high <= REST_WITHIN_KMH ? 0 : Math.round(50 * (low + high)) / 100;

/** The speed as recorded, or the middle of its bounds where that is empty or suspect. NaN where nothing tells it. */
export function believedSpeed({ speed, speed_low, speed_high, flags, length }: Samples): Float64Array {
  if (speed && !flags && !speed_low) return speed;
  const believed = speed?.slice() ?? new Float64Array(length).fill(Number.NaN);
  for (let row = 0; row < length; row++) {
    if (!Number.isNaN(believed[row]) && !(flags && flags[row] & DISBELIEVED_SPEED)) continue;
    believed[row] = speed_low && speed_high ? middleKmh(speed_low[row], speed_high[row]) : Number.NaN;
  }
  return believed;
}
