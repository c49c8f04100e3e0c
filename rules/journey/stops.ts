/** Where the train stood, and where it set out from. */

import { phrase, type Sentence } from "../../model/phrase.ts";
import { clip, rows, type Stretch, subtract, union } from "../kernels/stretches.ts";
import { rowPast } from "./events.ts";
import type { Journey } from "./journey.ts";
import { STANDSTILL_KMH } from "./motion.ts";
import { shiftM, UNSEEN_MOVEMENT_M } from "./shift.ts";

/** How far from a station's pk a train may stand and still be at it. */
export const AT_STATION_M = 500;
/** No train brakes or starts harder than this, so a shorter silence cannot hide a stop. */
const HARDEST_MS2 = 1.5;

const MAYBE_NOT_ORIGIN: Sentence = phrase(
  "the train document does not say that the service starts here (origin)",
  "el documento del tren no dice que el servicio nazca aquí",
);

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

/** The moving rows that lie beside no gap. */
export function seenMoving(run: Journey): Stretch[] {
  return subtract(run.moving, union(run.gaps));
}

export interface StopDue {
  /** The time to react, and the gentlest braking that still counts as stopping. */
  reactionSeconds: number;
  decelerationMs2: number;
}

/** What came of a duty to stop that arose at a row: the stop, the rows that prove there was none, or neither. */
export function stopAfter(run: Journey, row: number, due: StopDue): { stop?: Stretch; ranOn?: Stretch } {
  const kmh = Math.max(0, ...run.speedsAround(row).map((other) => run.speed[other] ?? 0));
  const past = rowPast(run, row, due.reactionSeconds + kmh / 3.6 / due.decelerationMs2 + (run.traits.timeStepS ?? 0));
  if (past !== undefined && neverStopped(run, row, past)) return { ranOn: rows(row, past) };
  const stop = run.once(stopsOf).find(({ to }) => to > row);
  return stop && stop.from <= (past ?? run.length) ? { stop } : {};
}

/** The last row that lies more than some metres of running before another, or the run's first. */
export function rowBefore(run: Journey, row: number, metres: number): number {
  let [later] = run.speedsAround(row);
  for (let earlier = later - 1, leftM = metres; earlier >= 0; earlier--) {
    if (Number.isNaN(run.speed[earlier])) continue;
    leftM -= run.rolledM(earlier, later);
    if (leftM < 0) return earlier;
    later = earlier;
  }
  return 0;
}

export interface Halt {
  /** Undefined where the recording is too short or too sparse to tell. */
  made: boolean | undefined;
  /** From the train's first stop there until it last moved off. */
  rows?: Stretch;
}

/** A recording that starts this far before a place shows whether the train stopped at it. */
const APPROACH_M = 300;

/** Whether the train stopped in the last metres before a row. */
export function haltBefore(run: Journey, row: number, withinM: number): Halt {
  const approach = rowBefore(run, row, withinM);
  const stops = run.once(stopsOf).filter(({ from, to }) => from <= row && to > approach);
  if (stops.length > 0) return { made: true, rows: { from: stops[0].from, to: stops[stops.length - 1].to } };
  const seen = approach > 0 || run.rolledM(0, row) >= Math.min(withinM, APPROACH_M);
  return { made: seen && neverStopped(run, approach, row) ? false : undefined };
}

export function stoppedBetween(run: Journey, first: number, last: number): boolean {
  return clip(run.once(stopsOf), rows(first, last)).length > 0;
}

/** The row by which the train had moved again after a stop. A sparse recording may show it only by the distance. */
export function restartAfter(run: Journey, stop: Stretch): number | undefined {
  if (shiftM(run, stop.from, stop.to - 1) <= UNSEEN_MOVEMENT_M) return stop.to < run.length ? stop.to : undefined;
  let row = stop.from;
  while (shiftM(run, stop.from, row) <= UNSEEN_MOVEMENT_M) row++;
  return row;
}
