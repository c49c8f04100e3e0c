/** A position that leaps has been wrong for a while: it drifted, and the leap puts it right. */
import { codeOf } from "../../model/channels.ts";
import { TOP_BRAKING } from "../../model/motion.ts";
import type { Draft } from "../draft/draft.ts";
import { doubtPositions, type Leap } from "./leaps.ts";
import { positionNotes } from "./notes.ts";
import type { Rolled } from "./rolled.ts";
import type { Trail } from "./trail.ts";

const LONGEST_DRIFT_S = 180;
/** However early a drift may have begun, most of it may have come in this time. */
const USUAL_DRIFT_S = 90;
const SHORTEST_DRIFT_S = 10;
/** A smaller leap is within what a position is taken to be worth anyway. */
const SMALLEST_LEAP_M = 20;
/** A longer leap of the kilometre points is the line's own. */
const LONGEST_PK_DRIFT_M = 500;
/** A position that gains less than this share on the speeds does not drift: a wheel is worn. */
const WEAR = 0.04;
/** Once a receiver has estimated its fixes for this long, their pace may be off by this much. */
const ESTIMATED = { afterS: 5, share: 0.08, pace: 0.8 };

/** In m/s. */
const FASTEST_CREEP = 8;

/** Rows on which the pace of a trail may be too high by `fast`, or too low by `slow`, in m/s. */
export interface Drift {
  from: number;
  to: number;
  fast: number;
  slow: number;
}

/** The reading since which the position has gained on the speeds what the leap then takes back; -1 when it has not. */
function driftBegan({ row, stepM, seconds }: Trail, rolled: Rolled, last: number, leapM: number): number {
  let [began, best, explainedM] = [-1, 0, 0];
  for (let k = last, gainedM = 0; k > 0 && seconds[last] - seconds[k] < 2 * LONGEST_DRIFT_S; k--) {
    const bySpeedM = rolled.between(row[k - 1], row[k]);
    if (rolled.doubtM(row[k - 1], row[k]) < Math.abs(leapM)) gainedM -= Math.sign(leapM) * (stepM[k] - bySpeedM) || 0;
    const score = gainedM - (WEAR / 2) * rolled.between(row[k - 1], row[last]);
    if (score > best) [began, best, explainedM] = [k - 1, score, gainedM];
    if (gainedM > 1.2 * Math.abs(leapM)) break;
  }
  const beyondWear = began >= 0 && explainedM > WEAR * rolled.between(row[began], row[last]);
  return beyondWear && explainedM > 0.6 * Math.abs(leapM) ? began : -1;
}

/**
 * With nothing to hold it against, a drift is known only by its leap and by the change of pace at that leap. The faster it
 * drifted, the shorter it was.
 */
function guessDrift(draft: Draft, trail: Trail, leap: Leap, earliest: number): Drift {
  const { time, length, fix_quality } = draft.samples;
  const sizeM = Math.abs(leap.metres);
  const endPace = Math.max(0, Math.sign(leap.metres) * leap.paceChange - trail.noiseM / 6);
  const lastedS = Math.min(LONGEST_DRIFT_S, Math.max(SHORTEST_DRIFT_S, (2.5 * sizeM) / endPace));
  const precise = codeOf("fix_quality", "precise");
  const isSound = (row: number) =>
    fix_quality?.[row] === precise && time[leap.from] - time[row] > 1000 * SHORTEST_DRIFT_S;
  let from = leap.from;
  while (from > earliest && time[leap.from] - time[from] < 1000 * lastedS && !isSound(from)) from--;
  const seconds = Math.max(SHORTEST_DRIFT_S, (time[leap.to] - time[from]) / 1000);
  const errorM = draft.samples.pk_error?.slice() ?? new Float64Array(length).fill(Number.NaN);
  for (let row = from; row <= leap.from; row++) {
    const share = Math.min(1, (time[row] - time[from] + 1000) / 1000 / seconds + 0.1);
    errorM[row] = Math.max(errorM[row] || 0, Math.ceil(sizeM * share));
  }
  if (trail.ruler.channel === "pk" || !draft.samples.pk) draft.samples.pk_error = errorM;
  const pace = Math.max(Math.sign(leap.metres) * leap.paceChange, (2 * sizeM) / Math.min(seconds, USUAL_DRIFT_S));
  return { from, to: leap.to - 1, fast: leap.metres < 0 ? pace : 0, slow: leap.metres > 0 ? pace : 0 };
}

function estimatedFixes({ samples: { time, fix_quality } }: Draft, trail: Trail): Drift[] {
  const drifts: Drift[] = [];
  const estimated = codeOf("fix_quality", "estimated");
  for (let from = 0, to = 0; fix_quality && to < trail.count; from = ++to) {
    while (to < trail.count && fix_quality[trail.row[to]] === estimated) to++;
    if (to === from) continue;
    const [first, last] = [trail.row[from], trail.row[to - 1]];
    const seconds = (time[last] - time[first]) / 1000;
    if (seconds <= ESTIMATED.afterS) continue;
    const metres = trail.stepM.subarray(from + 1, to).reduce((sum, stepM) => sum + (stepM || 0), 0);
    const pace = ESTIMATED.pace + (ESTIMATED.share * metres) / seconds;
    drifts.push({ from: first, to: last, fast: pace, slow: pace });
  }
  return drifts;
}

/** Fixes that slow to a creep faster than a train can brake have stalled. The creep is their drift, which was there before. */
function creepingFixes(trail: Trail): Drift[] {
  const { row, seconds, count } = trail;
  const drifts: Drift[] = [];
  for (let k = 2; k + 2 < count; k++) {
    const creep = (trail.paceOf(k + 1) + trail.paceOf(k + 2)) / 2;
    if (!(creep > 0 && creep <= FASTEST_CREEP)) continue;
    const lapseS = trail.secondsOf(k);
    if (!(trail.paceOf(k - 1) - creep > TOP_BRAKING * lapseS + trail.noiseM / lapseS)) continue;
    let first = k;
    while (first > 0 && seconds[k] - seconds[first] < USUAL_DRIFT_S) first--;
    drifts.push({ from: row[first], to: row[k], fast: creep, slow: 0 });
  }
  return drifts;
}

/** Where the speeds show the drift, its positions are set aside. Elsewhere it widens the errors of position and pace. */
export function traceDrifts(draft: Draft, trail: Trail, leaps: Leap[], rolled: Rolled | undefined): Drift[] {
  const { channel } = trail.ruler;
  const drifts = channel === "lat" ? [...estimatedFixes(draft, trail), ...creepingFixes(trail)] : [];
  if (channel === "odometer") return drifts;
  let earliest = 0;
  for (const leap of leaps) {
    const sizeM = Math.abs(leap.metres);
    const last = trail.readingAt(leap.from);
    const began = rolled && sizeM > SMALLEST_LEAP_M ? driftBegan(trail, rolled, last, leap.metres) : -1;
    if (began >= 0) {
      trail.stepM.fill(Number.NaN, began + 1, last + 1);
      if (doubtPositions(draft, trail, trail.row[began] + 1, leap.from)) {
        positionNotes.drift(draft, trail.row[began], leap.to, sizeM);
      }
    } else {
      const unseen = !rolled || rolled.doubtM(earliest, leap.from) > 1000 * SHORTEST_DRIFT_S;
      if (channel === "lat" || (unseen && sizeM <= LONGEST_PK_DRIFT_M))
        drifts.push(guessDrift(draft, trail, leap, earliest));
      if (sizeM > SMALLEST_LEAP_M) positionNotes.leap(draft, leap.from, leap.to, sizeM);
    }
    if (sizeM > SMALLEST_LEAP_M) earliest = leap.to;
  }
  return drifts;
}
