/** What lies between two moments of a run. */

import { valueAtTime } from "./run-frame.ts";
import type { RunTrace } from "./trace.ts";

export interface Measurement {
  seconds: number;
  /** As travelled, so that a train that turned back has both ways counted. */
  metres: number | null;
  /** The run has no position or counter here, so the metres come from its speeds. */
  metresFromSpeed: boolean;
  fromKmh: number | null;
  toKmh: number | null;
  /** The mean, which is below 0 when the train gained speed. */
  decelerationMs2: number | null;
  /** There is a gap in the recording between them, or an end is a suspect sample. */
  doubtful: boolean;
}

export function measure({ points, gaps }: RunTrace, aMs: number, bMs: number): Measurement {
  const [fromMs, toMs] = [Math.min(aMs, bMs), Math.max(aMs, bMs)];
  const { time } = points;
  const suspect = new Set(points.suspect);
  /** A channel from one end to the other, without its suspect samples. Empty unless both ends are known. */
  function between(recorded: (number | null)[] = []): { ms: number; value: number }[] {
    const values = recorded.map((value, i) => (suspect.has(i) ? null : value));
    const [first, last] = [fromMs, toMs].map((ms) => valueAtTime(time, values, ms));
    if (first === null || last === null) return [];
    const inside = values.flatMap((value, i) =>
      value !== null && time[i] > fromMs && time[i] < toMs ? { ms: time[i], value } : [],
    );
    return [{ ms: fromMs, value: first }, ...inside, { ms: toMs, value: last }];
  }
  type Reading = ReturnType<typeof between>[number];
  const sum = (readings: Reading[], step: (a: Reading, b: Reading) => number) =>
    readings.length > 0 ? readings.slice(1).reduce((total, b, i) => total + step(readings[i], b), 0) : null;
  const [speeds, counts] = [between(points.speed), between(points.odometer)];
  const steady = counts.every(({ value }, i) => i === 0 || value >= counts[i - 1].value);
  const recordedM =
    sum(between(points.pk), (a, b) => Math.abs(b.value - a.value) * 1000) ??
    (steady ? sum(counts, (a, b) => b.value - a.value) : null);
  const [fromKmh, toKmh] = [speeds[0]?.value ?? null, speeds.at(-1)?.value ?? null];
  const seconds = (toMs - fromMs) / 1000;
  return {
    seconds,
    metres: recordedM ?? sum(speeds, (a, b) => ((a.value + b.value) * (b.ms - a.ms)) / 7200),
    metresFromSpeed: recordedM === null,
    fromKmh,
    toKmh,
    decelerationMs2: fromKmh === null || toKmh === null || seconds === 0 ? null : (fromKmh - toKmh) / 3.6 / seconds,
    doubtful:
      gaps.some(({ start, end }) => start < toMs && end > fromMs) ||
      points.suspect.some((i) => time[i] === fromMs || time[i] === toMs),
  };
}
