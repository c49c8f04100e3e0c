/** Steps of a trail that no train ran: wild and stale positions, and leaps. */
import { FLAG } from "../../model/channels.ts";
import { TOP_BRAKING } from "../../model/motion.ts";
import { quantile } from "../../model/timing.ts";
import { TOP_SPEED_KMH } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { positionNotes } from "./notes.ts";
import type { Rolled } from "./rolled.ts";
import type { Trail } from "./trail.ts";

/** The usual pace near a step is the median of this many on either side. */
const NEIGHBOURS = 5;
/** The sharpest peak or dip of a real speed, in m/s². */
const SHARPEST = 1.2;
/** How far the mean pace of a step may be from the paces on either side, in m/s for each of its seconds. */
const SWAY = 0.1;
/** A position that does not come back within this many readings has moved for good. */
const LONGEST_EXCURSION = 150;
/** A repeated position is suspect once the train is this far past it. */
const STALE_M = 25;
/** So few readings between a leap and the end of the run prove nothing. */
const FEWEST_READINGS = 3;

/** Rows lost for this long may hide a snap of this size. Further short than that, the train slowed or stopped. */
const HOLE = { leastS: 5, leastM: 20, mostM: 400 };

/** The position moves by more or less than the train did, from one reading to another, and stays there. */
export interface Leap {
  from: number;
  to: number;
  /** Forwards is positive. */
  metres: number;
  /** The pace after it less the pace before it, in m/s. */
  paceChange: number;
}

/** Marks rows as misplaced. A counter places nothing, and a fix places nothing on a row with a kilometre point. */
export function doubtPositions(draft: Draft, { ruler }: Trail, from: number, to: number): boolean {
  let any = false;
  for (let row = from; row <= to && ruler.channel !== "odometer"; row++) {
    if (!ruler.knows(row) || (ruler.channel === "lat" && Number.isFinite(draft.samples.pk?.[row]))) continue;
    draft.flag(FLAG.suspectPosition, row);
    any = true;
  }
  return any;
}

function usualPace(trail: Trail, from: number, to: number): number {
  const paces: number[] = [];
  for (let k = Math.max(1, from); k <= to && k < trail.count; k++) paces.push(trail.paceOf(k));
  return paces.length > 0 ? quantile(paces, 0.5) : Number.NaN;
}

/** Whether a step stands out from its neighbours by more than a real speed can. */
function standsOut(trail: Trail, k: number): boolean {
  const { seconds, count } = trail;
  const [pace, ownS] = [trail.paceOf(k), trail.secondsOf(k)];
  const usual = usualPace(trail, k - NEIGHBOURS, k + NEIGHBOURS);
  const noiseM = trail.noiseAt(usual);
  if (Math.abs(pace) - noiseM / ownS > TOP_SPEED_KMH / 3.6) return true;
  const oneSided = k <= NEIGHBOURS || k >= count - NEIGHBOURS;
  const spanS = seconds[Math.min(k + 2, count - 1)] - seconds[Math.max(k - 3, 0)];
  if (Math.abs(pace - usual) > noiseM / ownS + SHARPEST * spanS * (oneSided ? 2 : 0.6)) return true;
  if (k < 2 || k >= count - 1) return false;
  const beyond = (other: number) => {
    const slack = (SHARPEST * (ownS + trail.secondsOf(other))) / 2.5 + noiseM / Math.min(ownS, trail.secondsOf(other));
    return Math.abs(pace - trail.paceOf(other)) > slack ? Math.sign(pace - trail.paceOf(other)) : 0;
  };
  return Math.abs(beyond(k - 1) + beyond(k + 1)) === 2;
}

/** Holes across which the fixes ran less than the paces on both sides would give. They may have snapped back in there. */
function snapsInHoles(trail: Trail): number[] {
  const found: number[] = [];
  for (let k = 2; k < trail.count - 1; k++) {
    const holeS = trail.secondsOf(k);
    if (holeS < HOLE.leastS || holeS < 3 * trail.secondsOf(k - 1)) continue;
    const least = Math.min(usualPace(trail, k - NEIGHBOURS, k - 1), usualPace(trail, k + 1, k + NEIGHBOURS));
    const shortM = least * holeS - trail.stepM[k];
    if (shortM > HOLE.leastM + trail.noiseAt(least) && shortM < HOLE.mostM) found.push(k);
  }
  return found;
}

/** The steps that no train could have run, and that the recorded speed does not bear out. */
function impossibleSteps(trail: Trail, rolled: Rolled | undefined): number[] {
  const { row, stepM, seconds, count } = trail;
  const found = new Set<number>();
  for (let k = 1, looked = 0, before = trail.paceOf(1); k < count; k++) {
    const ownS = seconds[k] - seconds[k - 1];
    const pace = stepM[k] / ownS;
    const calm = Math.abs(pace - before) <= SHARPEST * 0.8 * ownS + trail.noiseM / ownS && pace < TOP_SPEED_KMH / 3.6;
    before = pace;
    if (calm) continue;
    for (let j = Math.max(looked + 1, k - NEIGHBOURS); j <= k + NEIGHBOURS && j < count; looked = j++) {
      const bySpeedM = rolled?.between(row[j - 1], row[j]) ?? Number.NaN;
      const slackM = trail.noiseAt(bySpeedM / trail.secondsOf(j)) + 0.1 * bySpeedM;
      if (!(Math.abs(stepM[j] - bySpeedM) <= slackM) && standsOut(trail, j)) found.add(j);
    }
  }
  // After a stall the position may not catch up, or may have been stale before it was first repeated.
  for (const [k] of trail.stale) {
    if (k + 1 >= count) continue;
    const [pace, stalledS] = [trail.paceOf(k + 1), trail.secondsOf(k + 1)];
    const usual = [usualPace(trail, k - 2, k), usualPace(trail, k + 2, k + 4)].filter(Number.isFinite);
    const [least, most] = [Math.min(...usual), Math.max(...usual)];
    const slack = trail.noiseAt(pace) / stalledS + SWAY * stalledS;
    const couldNotStop = pace < 0.6 * least && stepM[k + 1] < least ** 2 / (2 * TOP_BRAKING) + 5 * least;
    if (usual.length > 0 && (couldNotStop || pace < least - slack || pace > most + slack)) found.add(k + 1);
  }
  if (!rolled && trail.ruler.channel === "lat") for (const k of snapsInHoles(trail)) found.add(k);
  return [...found].sort((a, b) => a - b);
}

/** Impossible steps close together, with the shoulders on either side, as the readings before and after them. */
function gather(trail: Trail, steps: number[]): [from: number, to: number][] {
  const isShoulder = (k: number, usual: number) =>
    k >= 1 && k < trail.count && trail.secondsOf(k) < 2 && Math.abs(trail.paceOf(k) - usual) > 3;
  const groups: [number, number][] = [];
  for (const k of steps) {
    const from = isShoulder(k - 1, usualPace(trail, k - 6, k - 2)) ? k - 2 : k - 1;
    const to = isShoulder(k + 1, usualPace(trail, k + 2, k + 6)) ? k + 1 : k;
    const last = groups.at(-1);
    if (last && from <= last[1] + 1) last[1] = Math.max(last[1], to);
    else groups.push([from, to]);
  }
  return groups;
}

/** Where a reading lies against where the train should be by then: along its way, and on the map. */
function offsetOf(trail: Trail, [from, to]: [number, number]) {
  const { ruler, row, seconds, count } = trail;
  const [before, after] = [usualPace(trail, from - 2, from), usualPace(trail, to + 1, to + 3)];
  const lapseS = seconds[to] - seconds[from];
  const expectedM = (((before || after || 0) + (after || before || 0)) * lapseS) / 2;
  const [a, b] = from > 0 ? [row[Math.max(0, from - 2)], row[from]] : [row[to], row[Math.min(count - 1, to + 2)]];
  const [east, north] = [ruler.eastM(a, b) / ruler.metres(a, b) || 0, ruler.northM(a, b) / ruler.metres(a, b) || 0];
  const [x, y] = [ruler.eastM(row[from], row[to]), ruler.northM(row[from], row[to])];
  const chordM = ruler.metres(row[from], row[to]);
  const netM = x * east + y * north < 0 ? -chordM : chordM;
  return {
    from,
    to,
    netM,
    metres: netM - expectedM,
    paceChange: after - before || 0,
    x: x - east * expectedM,
    y: y - north * expectedM,
    slackM: trail.noiseAt(expectedM / lapseS) + 0.05 * Math.abs(expectedM) + SWAY * lapseS ** 2,
  };
}

function doubtStale(draft: Draft, trail: Trail): void {
  const { time, event } = draft.samples;
  for (const [k, last] of trail.stale) {
    const first = trail.row[k];
    const heldS = (time[last] - time[first]) / 1000;
    const pace = Math.max(usualPace(trail, k - 2, k) || 0, usualPace(trail, k + 1, k + 1) || 0);
    // An event's row may repeat the latest reading.
    if (pace * heldS <= STALE_M || (event?.codes[last] && heldS <= 1)) continue;
    if (doubtPositions(draft, trail, first + 1, last)) positionNotes.stale(draft, first, last);
  }
}

/** Two rows of one instant may lie no further apart than the train runs in a tick of the clock. */
function doubtTwins(draft: Draft, trail: Trail): void {
  for (const [k, twin] of trail.twins) {
    if (k >= trail.count) continue;
    const metres = trail.ruler.metres(trail.row[k], twin);
    const pace = Math.max(
      usualPace(trail, k - 2, k + 2) || TOP_SPEED_KMH / 3.6,
      (draft.samples.speed?.[twin] ?? 0) / 3.6 || 0,
    );
    if (metres <= STALE_M + trail.noiseM + (1.5 * pace * draft.stepMs) / 1000 || draft.has(FLAG.suspectTime, twin))
      continue;
    if (doubtPositions(draft, trail, twin, twin)) positionNotes.wild(draft, twin, twin, metres);
  }
}

/** Takes out of a trail what was not run, and marks the rows that it misplaces. Gives the leaps that never come back. */
export function mendTrail(draft: Draft, trail: Trail, rolled: Rolled | undefined): Leap[] {
  const { row, stepM, count } = trail;
  doubtStale(draft, trail);
  doubtTwins(draft, trail);
  const offsets = gather(trail, impossibleSteps(trail, rolled)).map((group) => offsetOf(trail, group));
  if (offsets.length === 0) return [];
  const dropped = new Uint8Array(count);
  const astray = (from: number, to: number, metres: number) => {
    if (from <= to && doubtPositions(draft, trail, row[from], row[to]))
      positionNotes.wild(draft, row[from], row[to], metres);
  };
  const leaps: Leap[] = [];
  let returnsAt = -1;
  for (const [n, offset] of offsets.entries()) {
    const { from, to, x, y } = offset;
    const offM = Math.hypot(x, y);
    const consistent = Math.abs(offset.metres) <= offset.slackM && to > from + 1;
    dropped.fill(1, from + 1, to);
    stepM[to] = consistent ? offset.netM : Number.NaN;
    if (n <= returnsAt) continue;
    const back = offsets
      .slice(n + 1, n + 10)
      .findIndex((other) => other.to - from <= LONGEST_EXCURSION && Math.hypot(x + other.x, y + other.y) < 0.3 * offM);
    if (consistent) astray(from + 1, to - 1, trail.ruler.metres(row[from], row[from + 1]));
    else if (back >= 0) {
      returnsAt = n + 1 + back;
      astray(from + 1, offsets[returnsAt].to - 1, offM);
    } else if (from + 1 < FEWEST_READINGS && count - to >= FEWEST_READINGS) astray(0, to - 1, offM);
    else if (count - to < FEWEST_READINGS && from + 1 >= FEWEST_READINGS) astray(from + 1, count - 1, offM);
    else {
      doubtPositions(draft, trail, row[from] + 1, row[to] - 1);
      // At long steps, the way back from one wild position may hide in the noise.
      const backM = usualPace(trail, from - 2, from) * trail.secondsOf(to + 1) - stepM[to + 1];
      if (to + 1 < count && backM / offset.metres > 0.5) stepM[to + 1] = Number.NaN;
      leaps.push({ from: row[from], to: row[to], metres: offset.metres, paceChange: offset.paceChange });
    }
  }
  trail.drop(dropped);
  return leaps;
}
