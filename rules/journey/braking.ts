/** Where a full brake did not slow the train. */
import { phrase, type Sentence } from "../../model/phrase.ts";
import { episodes, intersect, type Stretch, stretchAt, union } from "../kernels/stretches.ts";
import { STANDSTILL_KMH } from "./motion.ts";
import { shiftM, UNSEEN_MOVEMENT_M } from "./shift.ts";
import type { Witness } from "./witness.ts";

/** A brake that works at all gives more than this, even to a heavy train on a steep fall. */
const WEAKEST_MS2 = 0.2;
/** A long train's brake takes longer to come on. */
const BUILD_UP_SECONDS = { unit: 5, train: 15 };
/** A brake is judged once it has been fully on for this long. */
const JUDGED_AFTER_SECONDS = 10;
/** The pressures of a full service brake, in kg/cm². */
const FULL = { pipeUpTo: 3.5, cylinderFrom: 3.5 };

const SPARSE = phrase(
  "the recording has too few rows after the brake was applied",
  "el registro tiene muy pocas filas después de aplicarse el freno",
);

export interface FailedBrake extends Stretch {
  /** The row from which the driver had been braking without a break, gently at first or not. */
  brakingFrom: number;
  kmh: number;
  /** The row that shows it best. */
  shownAt: number;
  doubt?: Sentence;
}

function fullBrakes(run: Witness): Stretch[] {
  const { brake_pipe, brake_cylinder } = run.samples;
  const { speed } = run;
  // Most service braking is seen to work, which spares a look at its pressures.
  const slowed = ({ from, to }: Stretch) =>
    speed[from] - speed[to - 1] >= 3.6 * WEAKEST_MS2 * (run.secondsBetween(from, to - 1) - JUDGED_AFTER_SECONDS);
  const demanded = brake_cylinder ? run.where("brake", "service", undefined) : run.where("brake", "service");
  const suspect = brake_pipe || brake_cylinder ? intersect(demanded, run.moving).filter((one) => !slowed(one)) : [];
  const full = episodes(suspect, (row) => {
    const [pipe, cylinder] = [brake_pipe?.[row] ?? Number.NaN, brake_cylinder?.[row] ?? Number.NaN];
    // A pipe at nothing under a service brake is a dead sensor.
    if (cylinder >= FULL.cylinderFrom || (pipe <= FULL.pipeUpTo && pipe > 0)) return true;
    return Number.isNaN(pipe) && Number.isNaN(cylinder) ? undefined : false;
  });
  return union([...run.where("brake", "emergency"), ...full]);
}

function failure(run: Witness, { from, to }: Stretch): FailedBrake[] {
  const [before] = run.speedsAround(from);
  const kmh = run.greatestKmh[before];
  if (!(kmh > STANDSTILL_KMH)) return [];
  const { kind, light_engine } = run.train;
  const buildUp = kind === "multiple_unit" || light_engine ? BUILD_UP_SECONDS.unit : BUILD_UP_SECONDS.train;
  let [worst, worstKmh, overdue, end] = [-1, 0, -1, from];
  for (; end < to && !(run.speed[end] <= STANDSTILL_KMH); end++) {
    const seconds = run.secondsBetween(from, end) - buildUp;
    const dueKmh = kmh - 3.6 * WEAKEST_MS2 * seconds;
    if (overdue < 0 && dueKmh <= 0) overdue = end;
    const overKmh = seconds >= JUDGED_AFTER_SECONDS ? run.leastAt(end) - Math.max(dueKmh, 5) : 0;
    if (overKmh > worstKmh) [worst, worstKmh] = [end, overKmh];
  }
  const ranOn = overdue >= 0 && shiftM(run, overdue, end - 1) > UNSEEN_MOVEMENT_M;
  if (worst < 0 && !ranOn) return [];
  const brakingFrom = stretchAt(run.where("brake", "service", "emergency"), from)?.from ?? from;
  const doubt = worst < 0 || run.hasGap(from, worst) ? SPARSE : undefined;
  return [{ from, to: end, brakingFrom, kmh: run.speed[before], shownAt: worst < 0 ? end - 1 : worst, doubt }];
}

export function failedBrakesOf(run: Witness): FailedBrake[] {
  return fullBrakes(run).flatMap((applied) => failure(run, applied));
}

/** A service brake that lets a train gain this much, for this long, is either light or weak. */
const UNHELD = { kmh: 5, seconds: 30 };

/** Whether the train had been gaining speed against its service brake, where no pressure says how hard that was on. */
export function gainedAgainstBrake(run: Witness, row: number): boolean {
  const braking = stretchAt(run.where("brake", "service"), row);
  if (!braking || run.samples.brake_pipe || run.samples.brake_cylinder) return false;
  const gainedKmh = run.speed[run.speedsAround(row)[0]] - run.speed[run.speedsAround(braking.from)[0]];
  return gainedKmh >= UNHELD.kmh && run.secondsBetween(braking.from, row) >= UNHELD.seconds;
}
