/** Where the train stood, and where it set out from. */
import type { Sentence } from "../../model/finding.ts";
import { type Stretch, subtract } from "../kernels/stretches.ts";
import type { Journey } from "./journey.ts";
import { STANDSTILL_KMH } from "./motion.ts";

/** How far from a station's pk a train may stand and still be at it. */
export const AT_STATION_M = 500;
/** No train brakes or starts harder than this, so a shorter silence cannot hide a stop. */
const HARDEST_MS2 = 1.5;

const MAYBE_NOT_ORIGIN: Sentence = {
  es: "el documento del tren no dice que el servicio nazca aquí (origin)",
  en: "the train document does not say that the service starts here (origin)",
};

export function stopsOf(run: Journey): Stretch[] {
  return subtract([run.whole], run.moving).filter(({ from, to }) => run.speedsAround(from)[1] < to);
}

/** The first moving row after each stop. */
export function departuresOf(run: Journey): number[] {
  return run.once(stopsOf).flatMap(({ to }) => (to < run.length ? to : []));
}

/** The first row of the train's own journey, after any shunting, when the recording starts at rest in its origin. */
export function originOf(run: Journey): { row: number; doubt?: Sentence } | undefined {
  const row = subtract(run.moving, run.where("movement", "shunting")).at(0)?.from;
  if (row === undefined || !run.once(departuresOf).includes(row)) return undefined;
  const station = run.line.stations.find(({ name }) => name === run.train.origin);
  const pk = run.pkAt(row);
  if (!station || pk === null) return { row, doubt: MAYBE_NOT_ORIGIN };
  return Math.abs(pk - station.pk) * 1000 <= AT_STATION_M + run.worstErrorM ? { row } : undefined;
}

/** True only when the recording proves that the train never stood between two rows. */
export function neverStopped(run: Journey, first: number, last: number): boolean {
  const { speed } = run;
  let [previous] = run.speedsAround(first);
  const [, end] = run.speedsAround(last);
  if (previous < 0 || end >= run.length || run.hasGap(previous, end)) return false;
  for (let row = previous; row <= end; row++) {
    if (Number.isNaN(speed[row])) continue;
    if (speed[row] <= STANDSTILL_KMH) return false;
    const seconds = run.secondsBetween(previous, row) + (run.traits.timeStepS ?? 0);
    if (!run.traits.onChange && seconds * HARDEST_MS2 * 3.6 > speed[previous] + speed[row]) return false;
    previous = row;
  }
  return true;
}
