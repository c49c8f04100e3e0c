import type { Run } from "../../model/run.ts";

/** A speed against time in milliseconds since 1970. Null where it was not measured. */
export interface Trace {
  time: number[];
  speed: (number | null)[];
}

/** About `points` rows: the slowest and the fastest of each stretch, so that no peak is lost. */
export function traceOf({ time, speed, length }: Run["samples"], points: number): Trace {
  const stride = Math.ceil((2 * length) / points);
  const rows: number[] = [];
  for (let from = 0; from < length; from += stride) {
    let [low, high] = [from, from];
    for (let row = from; row < Math.min(length, from + stride); row++) {
      if (speed[row] < speed[low] || Number.isNaN(speed[low])) low = row;
      if (speed[row] > speed[high] || Number.isNaN(speed[high])) high = row;
    }
    rows.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  return {
    time: rows.map((row) => time[row]),
    speed: rows.map((row) => (Number.isNaN(speed[row]) ? null : speed[row])),
  };
}
