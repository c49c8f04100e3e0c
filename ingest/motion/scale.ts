/** Whether the speeds add up to the distance, over a whole run. A wrong unit or a wrong wheel size shows here. */
import { quantile } from "../../model/timing.ts";
import { GAP_MS } from "../draft/defaults.ts";
import { BEND, type Rolled } from "./rolled.ts";
import type { Trail } from "./trail.ts";

const SHORTEST_WINDOW_S = 10;
const MOST_PROBES = 100;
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

/** Rows at uneven times may be an excerpt, between which the train did anything. It takes this many windows to show otherwise. */
const FEWEST_UNEVEN_WINDOWS = 20;

/** The distances by speed and by position of each stretch on which both are known. */
function windowsOf(trail: Trail, rolled: Rolled) {
  const { row, seconds, stepM, runM, count } = trail;
  const [bySpeed, byPosition]: number[][] = [[], []];
  const windowM = Math.max(50, WINDOW_IN_ERRORS * trail.noiseM);
  for (let a = 0, k = 1, sparseM = 0; k <= count; k++) {
    const stepS = seconds[k] - seconds[k - 1];
    const broken = k === count || Number.isNaN(stepM[k]) || stepS > GAP_MS / 1000;
    if (!broken) sparseM += BEND * stepS * stepS;
    if (!broken && (seconds[k] - seconds[a] < SHORTEST_WINDOW_S || runM[k] - runM[a] < windowM)) continue;
    const b = broken ? k - 1 : k;
    const bySpeedM = rolled.between(row[a], row[b]);
    const byPositionM = runM[b] - runM[a];
    // Empty speeds and spikes say nothing of the scale.
    const known = rolled.doubtM(row[a], row[b]) <= sparseM + 0.08 * bySpeedM;
    if (known && bySpeedM > 0 && byPositionM > 0 && Math.max(bySpeedM, byPositionM) >= windowM / 2) {
      bySpeed.push(bySpeedM);
      byPosition.push(byPositionM);
    }
    a = k;
    sparseM = 0;
  }
  return { bySpeed, byPosition };
}

/** Undefined unless one ratio holds for most of the distance. */
export function scaleOf(trail: Trail, rolled: Rolled, steady: boolean): Scale | undefined {
  const { bySpeed, byPosition } = windowsOf(trail, rolled);
  const factors: number[] = [];
  for (let n = 0; n < bySpeed.length; n += Math.ceil(bySpeed.length / MOST_PROBES))
    factors.push(byPosition[n] / bySpeed[n]);
  const median = quantile(factors, 0.5);
  const wrongUnit = Math.abs(1 / median - 1) > WRONG_UNIT;
  const spread = (wrongUnit ? 0.1 : 0.03) * median;
  let [alike, bySpeedM, byPositionM, allM] = [0, 0, 0, 0];
  for (let n = 0; n < bySpeed.length; n++) {
    allM += byPosition[n];
    if (Math.abs(byPosition[n] / bySpeed[n] - median) > spread) continue;
    alike++;
    bySpeedM += bySpeed[n];
    byPositionM += byPosition[n];
  }
  const enough = alike >= (steady ? (wrongUnit ? 1 : 3) : FEWEST_UNEVEN_WINDOWS);
  return enough && byPositionM >= 0.7 * allM ? { factor: byPositionM / bySpeedM, bySpeedM, byPositionM } : undefined;
}
