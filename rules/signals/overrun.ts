/** How far past a signal at stop the train went. */
import type { Journey } from "../journey/journey.ts";
import { metresRun } from "../journey/shift.ts";
import { stretchAt } from "../kernels/stretches.ts";
import type { Pass } from "./passes.ts";

export function overrunOf(
  run: Journey,
  { row, signal }: Pass,
): { danger_point: "passed" | "short" | "unknown"; overrun_m?: number } {
  const sign = stretchAt(run.course.legs, row)?.sign;
  const stop = stretchAt(run.moving, row)?.to ?? row;
  const stopped = stop < run.length;
  const overrun = stopped && !run.hasGap(row, stop) ? { overrun_m: Math.round(metresRun(run, row, stop)) } : {};
  const reached = run.pkAt(Math.min(stop, run.length - 1));
  if (!sign || signal?.danger_point === undefined || reached === null) return { danger_point: "unknown", ...overrun };
  const beyondM = (reached - signal.danger_point) * sign * 1000;
  if (beyondM > run.worstErrorM) return { danger_point: "passed", ...overrun };
  return { danger_point: stopped && beyondM <= -run.worstErrorM ? "short" : "unknown", ...overrun };
}
