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

// What a train can physically do, in m/s². These are our defaults, and are generous to every train.

/** Adhesion limits it at low speed, and power at high speed. */
export const topAcceleration = (metresASecond: number): number => Math.min(1.4, 0.3 + 18 / metresASecond);
export const TOP_BRAKING = 2.8;

/** The highest speed that a train may have reached between two readings, in km/h. */
export function peakBetweenKmh(fromKmh: number, toKmh: number, seconds: number): number {
  const up = 3.6 * topAcceleration(Math.min(fromKmh, toKmh) / 3.6);
  const down = 3.6 * TOP_BRAKING;
  return Math.max(fromKmh, toKmh, (up * down * seconds + down * fromKmh + up * toKmh) / (up + down));
}

/** The furthest that it may have run between them, in metres. */
export function furthestBetweenM(fromKmh: number, toKmh: number, seconds: number): number {
  return ((peakBetweenKmh(fromKmh, toKmh, seconds) + Math.max(fromKmh, toKmh)) * seconds) / 7.2;
}
