import type { Samples } from "../../model/samples.ts";

/**
 * The rows of each vehicle or run in the order they were written, which is upwards in a file that has
 * its newest row first. Midnight, the repeated hour and a running total all depend on that order.
 */
export function sequencesOf(samples: Omit<Samples, "time">, time: Float64Array): number[][] {
  const codes = (samples.run ?? samples.vehicle ?? samples.train)?.codes;
  const groups = new Map<number, number[]>();
  for (let i = 0, code = 0; i < time.length; i++) {
    code = codes?.[i] || code;
    (groups.get(code) ?? groups.set(code, []).get(code))?.push(i);
  }
  const trendOf = (rows: number[]): number =>
    rows.reduce((sum, row, k) => (k === 0 ? 0 : sum + Math.sign(time[row] - time[rows[k - 1]])), 0);
  const sequences = [...groups.values()];
  const trends = sequences.map(trendOf);
  const overall = trends.reduce((sum, trend) => sum + trend, 0);
  return sequences.map((rows, k) => ((trends[k] || overall) < 0 ? rows.reverse() : rows));
}
