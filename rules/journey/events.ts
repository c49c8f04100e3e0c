/** A deadline after an event, and a value at an event. */
import { FLAG } from "../../model/channels.ts";
import { around, firstFrom, rows, type Stretch } from "../kernels/stretches.ts";
import type { Journey } from "./journey.ts";

/**
 * The first row by which some seconds have surely passed since an event, so that whatever happened within them has been
 * logged. Undefined unless the recording is whole and trusted until then.
 */
export function rowPast(run: Journey, row: number, seconds: number): number | undefined {
  const past = run.rowAt(run.time[row] + (seconds + 2 * run.timing.stampErrorS) * 1000 + 1);
  if (past >= run.length || run.hasGap(row, past)) return undefined;
  const { flags } = run.samples;
  return run.flags & FLAG.suspectTime && flags?.subarray(row, past + 1).some((bits) => bits & FLAG.suspectTime)
    ? undefined
    : past;
}

/** Whether a steady recorder missed a beat between two rows. Whatever happened then went with the lost row. */
function lacksRows(run: Journey, first: number, last: number): boolean {
  const { steady, stepS, stampErrorS } = run.timing;
  for (let row = first + 1; steady && row <= last; row++) {
    if (run.secondsBetween(row - 1, row) > 1.5 * stepS + stampErrorS) return true;
  }
  return run.flagged(FLAG.rowsLost).some(({ from, to }) => from < last && to > first + 1);
}

export interface Deadline {
  after: readonly number[];
  answers: readonly number[];
  withinSeconds: number;
  /** Whether the recorder is known to log the answer: see `Witness.logs`. */
  logged?: boolean;
}

export interface Missed {
  rows: Stretch;
  proven: boolean;
  /**
   * Why it is not proven: the deadline runs into a gap or past the end of the recording, the recorder is not known to
   * log the answer, or the answer is late by less than the recorder can tell.
   */
  unproven?: "cut-short" | "not-logged" | "within-step";
  /** Undefined when no answer came. */
  delaySeconds: number | undefined;
}

/** An answer this long after the deadline belongs to something else. */
const STILL_AN_ANSWER_SECONDS = 30;

export function missedDeadlines(run: Journey, deadline: Deadline): Missed[] {
  const { after, answers, withinSeconds, logged = true } = deadline;
  const missed: Missed[] = [];
  after.forEach((row, i) => {
    // Rows that share an instant may be in any order.
    const answer = firstFrom(answers, run.rowAt(run.time[row]));
    const delay = answer === undefined ? Number.POSITIVE_INFINITY : run.secondsBetween(row, answer);
    // A second call while the first is still open, as from a pair of balises, is the same deadline.
    if (delay <= withinSeconds || run.secondsBetween(missed.at(-1)?.rows.from ?? -1, row) <= withinSeconds) return;
    const past = rowPast(run, row, withinSeconds);
    const nextCall = after.slice(i + 1, i + 4).find((other) => run.secondsBetween(row, other) > withinSeconds);
    const late =
      answer !== undefined && delay <= withinSeconds + STILL_AN_ANSWER_SECONDS && answer < (nextCall ?? run.length);
    let unproven: Missed["unproven"];
    if (past === undefined || lacksRows(run, row, past)) unproven = "cut-short";
    else if (!logged) unproven = "not-logged";
    else if (answer !== undefined && run.delayBetween(row, answer).leastS < withinSeconds - 1e-9)
      unproven = "within-step";
    missed.push({
      rows: rows(row, late ? answer : (past ?? row)),
      proven: unproven === undefined,
      unproven,
      delaySeconds: late ? delay : undefined,
    });
  });
  return missed;
}

export interface Bounds {
  /** The samples on either side are no lower than `least` and no higher than `most`. */
  least: number;
  most: number;
  rows: Stretch;
}

/** What a measured channel read at a row, or some seconds after it. Undefined where the recording does not show. */
export function valueAt(run: Journey, values: Float64Array, row: number, afterSeconds = 0): Bounds | undefined {
  const ms = run.time[row] + afterSeconds * 1000;
  const at = afterSeconds === 0 ? row : run.rowAt(ms);
  if (at >= run.length) return undefined;
  const [before] = around(values, run.time[at] === ms ? at : at - 1);
  const after = run.traits.onChange ? before : around(values, at)[1];
  if (before < 0 || after >= run.length || run.hasGap(Math.min(row, before), Math.max(at, after))) return undefined;
  if (!run.traits.onChange && run.secondsBetween(before, after) > run.assumptions.gapSeconds) return undefined;
  const [least, most] = [Math.min(values[before], values[after]), Math.max(values[before], values[after])];
  return { least, most, rows: rows(row, Math.max(at, after)) };
}

/** The bounds of the true speed at a row, or some seconds after it. */
export function speedAt(run: Journey, row: number, afterSeconds = 0): Bounds | undefined {
  const low = valueAt(run, run.leastKmh, row, afterSeconds);
  const high = valueAt(run, run.greatestKmh, row, afterSeconds);
  return low && high && { ...low, most: high.most };
}

/** A speed that surely exceeds a limit at a row, or some seconds later; "unknown" where the samples leave it open. */
export function speedOver(
  run: Journey,
  row: number,
  limitKmh: number,
  afterSeconds = 0,
): Bounds | "unknown" | undefined {
  const speed = speedAt(run, row, afterSeconds);
  const bar = run.barOver(limitKmh);
  if (speed && speed.least > bar) return speed;
  return speed && speed.most <= bar ? undefined : "unknown";
}

/** The row of a stretch with the highest value, or with `sign` -1 the lowest. */
export function peakRow(values: Float64Array, { from, to }: Stretch, sign = 1): number {
  let peak = from;
  for (let row = from; row < to; row++)
    if (sign * values[row] > sign * values[peak] || Number.isNaN(values[peak])) peak = row;
  return peak;
}
