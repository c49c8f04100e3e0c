/** Stretches on which the speeds and a trail tell different distances. */
import type { Rolled } from "./rolled.ts";
import { type Trail, WIDEST_STEP_S } from "./trail.ts";

const WINDOWS_S = [3, 10, 30, 90];
/** They may differ by this share of the distance and this pace in m/s, beyond the errors of both. */
const AGREEMENT = { share: 0.04, pace: 0.2 };
/** One channel may be logged this many seconds behind the other. */
const LAG_S = 1.5;

export interface Dispute {
  /** The rows at which they still agreed, and agreed again. */
  from: number;
  to: number;
  bySpeedM: number;
  byPositionM: number;
}

/** `factor` is what the trail measures for each metre of the speeds, all along the run. */
export function findDisputes(trail: Trail, rolled: Rolled, speed: Float64Array, factor: number): Dispute[] {
  const { row, seconds, stepM, runM, count } = trail;
  const disputes: Dispute[] = [];
  const taken = new Uint8Array(count);
  const bySpeedM = (a: number, b: number) => factor * rolled.between(row[a], row[b]);
  const allowedM = (a: number, b: number) =>
    AGREEMENT.share * bySpeedM(a, b) + AGREEMENT.pace * (seconds[b] - seconds[a]) + rolled.doubtM(row[a], row[b]);
  const isOpen = (k: number) =>
    k > 0 && k < count && !taken[k] && !Number.isNaN(stepM[k]) && seconds[k] - seconds[k - 1] <= WIDEST_STEP_S;
  /** How much a step adds to a dispute in which the position runs ahead (1) or lags (-1). */
  const weight = (k: number, way: number) => way * (stepM[k] - bySpeedM(k - 1, k)) - allowedM(k - 1, k) / 2;
  /** The furthest step, going one way from another, up to which the dispute still grows. */
  const edge = (start: number, onward: 1 | -1, way: number) => {
    let furthest = start;
    for (let k = start + onward, sum = 0; isOpen(k) && sum > -trail.noiseAt(trail.paceOf(k)); k += onward) {
      sum += weight(k, way);
      if (sum > 0) [furthest, sum] = [k, 0];
    }
    return furthest;
  };
  const known = (k: number) => speed[row[k]] || speed[row[k] - 1] || 0;

  const hear = (from: number, to: number, differM: number) => {
    const lagM = (LAG_S * Math.abs(known(to) - known(from))) / 3.6;
    if (Math.abs(differM) <= allowedM(from, to) + trail.errorM(from, to) + lagM) return;
    if (taken.subarray(from + 1, to + 1).includes(1)) return;
    const way = Math.sign(differM);
    let core = to;
    for (let k = from + 1; k < to; k++) if (weight(k, way) > weight(core, way)) core = k;
    const [first, last] = [edge(core, -1, way), edge(core, 1, way)];
    taken.fill(1, first, last + 1);
    const metres = { bySpeedM: bySpeedM(first - 1, last), byPositionM: runM[last] - runM[first - 1] };
    disputes.push({ from: row[first - 1], to: row[last], ...metres });
  };

  for (const [first, last] of trail.unbroken()) {
    const stepS = (seconds[last] - seconds[first]) / (last - first);
    for (const windowS of WINDOWS_S) {
      // Each window starts halfway through the one before.
      const half = Math.ceil(windowS / 2 / stepS);
      for (let from = first; from < last; from += half) {
        const to = Math.min(last, from + 2 * half);
        const differM = runM[to] - runM[from] - factor * rolled.between(row[from], row[to]);
        if (Math.abs(differM) > trail.noiseM) hear(from, to, differM);
      }
    }
  }
  return disputes;
}
