/** Whether the speeds add up to the distance, over a whole run. A wrong unit or a wrong wheel size shows here. */
import { GAP_MS } from "../draft/defaults.ts";
import { BEND, type Rolled } from "./rolled.ts";
import type { Trail } from "./trail.ts";

const SHORTEST_WINDOW_S = 10;
/** A window is this many times the error of its distance, so that its ratio is good to about 1 %. */
const WINDOW_IN_ERRORS = 25;
/** A ratio further from 1 is no wear but a wrong unit. */
export const WRONG_UNIT = 0.2;

export interface Scale {
  /** The distance by position over the distance by speed. */
  factor: number;
  bySpeedM: number;
  byPositionM: number;
}

/** Undefined unless one ratio holds for most of the distance. */
export function scaleOf(trail: Trail, rolled: Rolled): Scale | undefined {
  const { row, seconds, stepM, runM, count } = trail;
  const windows: Scale[] = [];
  const close = (a: number, b: number, shortestM: number) => {
    const [bySpeedM, byPositionM] = [rolled.between(row[a], row[b]), runM[b] - runM[a]];
    let sparseM = 0;
    for (let k = a + 1; k <= b; k++) sparseM += BEND * trail.secondsOf(k) ** 2;
    // Empty speeds and spikes say nothing of the scale.
    const blind = rolled.doubtM(row[a], row[b]) > sparseM + 0.08 * bySpeedM;
    if (blind || !(Math.max(bySpeedM, byPositionM) >= shortestM) || !(Math.min(bySpeedM, byPositionM) > 0)) return;
    windows.push({ factor: byPositionM / bySpeedM, bySpeedM, byPositionM });
  };
  const windowM = WINDOW_IN_ERRORS * trail.noiseM;
  for (let a = 0, k = 1; k <= count; k++) {
    if (k === count || Number.isNaN(stepM[k]) || trail.secondsOf(k) > GAP_MS / 1000) {
      close(a, k - 1, Math.max(50, windowM / 2));
      a = k;
    } else if (seconds[k] - seconds[a] >= SHORTEST_WINDOW_S && runM[k] - runM[a] >= Math.max(50, windowM)) {
      close(a, k, 0);
      a = k;
    }
  }
  const sum = (some: Scale[], key: "bySpeedM" | "byPositionM") => some.reduce((metres, one) => metres + one[key], 0);
  const factors = Float64Array.from(windows, ({ factor }) => factor).sort();
  const median = factors[factors.length >> 1];
  const wrongUnit = Math.abs(1 / median - 1) > WRONG_UNIT;
  const alike = windows.filter(({ factor }) => Math.abs(factor / median - 1) <= (wrongUnit ? 0.1 : 0.03));
  const [bySpeedM, byPositionM] = [sum(alike, "bySpeedM"), sum(alike, "byPositionM")];
  if (!(byPositionM >= 0.7 * sum(windows, "byPositionM")) || alike.length < (wrongUnit ? 1 : 3)) return undefined;
  return { factor: byPositionM / bySpeedM, bySpeedM, byPositionM };
}
