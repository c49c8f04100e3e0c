/** The ceiling that lies ahead of an open run, from the rules' own view of it. It only decides which run is judged first. */
import { rowNumbers } from "../../../ingest/draft/columns.ts";
import { takeSamples } from "../../../model/samples.ts";
import { ceilingOf } from "../../../rules/ceiling-view.ts";
import type { CheckedRun } from "../../judging/check.ts";

const STEP_M = 50;
const STEPS = 160;
/** How far a distance worked out from the speed may be off. */
const ERROR = { metres: 75, share: 0.03 };
const SLOWEST_KMH = 40;
const RECENT_ROWS = 30;

export interface Foresight {
  /** The lowest limit that may apply so many metres after the run's last row. Undefined past what was foreseen. */
  limitAt(metres: number): number | undefined;
}

/** Carries the run on along its line, with every state as it last was. */
export function foresee({ run, reference }: CheckedRun): Foresight {
  const { length, pk, time, speed } = run.samples;
  const known = pk?.subarray(Math.max(0, length - RECENT_ROWS)).filter(Number.isFinite) ?? [];
  const lastPk = known[known.length - 1];
  const sign = Math.sign(lastPk - known[0]) || 0;
  const kmh = Math.max(SLOWEST_KMH, speed.findLast(Number.isFinite) ?? 0);
  const { odometer, lat, lon, speed_low, speed_high, ...channels } = run.samples;
  const samples = takeSamples(channels, rowNumbers(length + STEPS).fill(length - 1, length)) as typeof run.samples;
  for (let step = 1, row = length; step <= STEPS; step++, row++) {
    samples.time[row] = time[length - 1] + Math.round((step * STEP_M * 3600) / kmh);
    samples.speed[row] = kmh;
    if (samples.pk) samples.pk[row] = lastPk + (sign * step * STEP_M) / 1000;
  }
  for (const codes of [samples.event?.codes, samples.aspect?.codes, samples.flags]) codes?.fill(0, length);
  // The limit in the cab changes as the train goes, so each event is held against its own.
  samples.cab_limit?.fill(Number.NaN, length);
  const { steps, possible } = ceilingOf({ ...run, samples }, reference);
  const limits = new Float32Array(STEPS + 1).fill(Infinity);
  for (const { from, to, kmh: limit, cause } of [...steps, ...possible]) {
    for (let step = Math.max(0, from - length + 1); step <= to - length && cause !== "cab"; step++) {
      limits[step] = Math.min(limits[step], limit);
    }
  }
  // A train that stands may leave either way.
  const reachM = sign === 0 && pk ? STEP_M : STEP_M * (STEPS - 10);
  return {
    limitAt(metres) {
      if (metres > reachM) return undefined;
      const errorM = ERROR.metres + ERROR.share * metres;
      const [from, to] = [Math.floor((metres - errorM) / STEP_M), Math.ceil((metres + errorM) / STEP_M)];
      return Math.min(...limits.subarray(Math.max(0, from), to + 1));
    },
  };
}
