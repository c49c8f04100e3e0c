/** Speeds that leave their course and soon come back to it: spikes, wheel slip and slide, and dropouts. */
import { TOP_BRAKING, topAcceleration } from "../../model/motion.ts";

const ABSURD_KMH = 600;
/** Any change up to this may be noise, however quick. */
const NOISE_KMH = 5;
/** An excursion goes this far from the course. At steps of some seconds, a row or two may be all that shows of one. */
const HEIGHT_KMH = { plain: 7.5, lone: 2.5 };
const LONE_S = 3.5;
/** Its feet are looked for this far on either side, and it lasts no longer than the last of these. */
const FLANKS_S = [7, 16];
/** A dropout may last this long if it ends as abruptly as it began. */
const LONGEST_DROPOUT_S = 600;
/** So few rows at either end of a run have nothing to bear them out. */
const FEW_ROWS = 3;

/** The rows between `before` and `after`, either of which may be off the run's end. */
export interface Excursion {
  before: number;
  after: number;
  /** The row furthest from the course. */
  peak: number;
}

export const riseKmh = (kmh: number, seconds: number): number => 3.6 * topAcceleration(kmh / 3.6) * seconds;
export const fallKmh = (seconds: number): number => 3.6 * TOP_BRAKING * seconds;

export function isAbrupt(fromKmh: number, toKmh: number, seconds: number): boolean {
  const atLeastS = Math.max(1, seconds);
  return Math.abs(toKmh - fromKmh) > NOISE_KMH + (toKmh > fromKmh ? riseKmh(fromKmh, atLeastS) : fallKmh(atLeastS));
}

export function nextKnown(speed: Float64Array, row: number, way: 1 | -1 = 1): number {
  let next = row + way;
  while (Number.isNaN(speed[next])) next += way;
  return next;
}

/** Speeds that no train has, dropouts that begin and end with a leap, and leaps on the first or last rows. */
export function findLeaps(time: Float64Array, speed: Float64Array): Excursion[] {
  const found: Excursion[] = [];
  const leaps = (a: number, b: number) => isAbrupt(speed[a], speed[b], (time[b] - time[a]) / 1000);
  for (let row = 0, before = -1, seen = 0; row < speed.length; row++) {
    const kmh = speed[row];
    if (Number.isNaN(kmh)) continue;
    let after = row;
    if (kmh > ABSURD_KMH) while (speed[after] > ABSURD_KMH) after = nextKnown(speed, after);
    else if (before >= 0 && Math.abs(kmh - speed[before]) > NOISE_KMH && leaps(before, row)) {
      if (kmh > speed[before])
        after = row + FEW_ROWS >= speed.length && speed[speed.length - 1] >= kmh ? speed.length : row;
      else if (seen <= FEW_ROWS && kmh > 0) found.push({ before: -1, after: row, peak: before });
      else if (kmh < speed[before] / 2 && !leaps(nextKnown(speed, before, -1), before)) {
        // A fall that never leaps back may be a collision, and stands.
        let [last, next] = [row, nextKnown(speed, row)];
        while (speed[next] <= kmh + NOISE_KMH) [last, next] = [next, nextKnown(speed, next)];
        if (leaps(last, next) && time[next] - time[row] <= 1000 * LONGEST_DROPOUT_S) after = next;
      }
    }
    seen++;
    if (after === row) before = row;
    else {
      found.push({ before, after, peak: row });
      [row, before] = [after - 1, -1];
    }
  }
  return found;
}

/** Where a flank ends: the row furthest under the straight line from the peak to some seconds away. */
function footOf(
  time: Float64Array,
  speed: Float64Array,
  peak: number,
  side: 1 | -1,
  way: number,
  seconds: number,
): number {
  const near = nextKnown(speed, peak, side);
  if (Math.abs(time[near] - time[peak]) > 1000 * FLANKS_S[1]) return near;
  let far = near;
  for (let next = nextKnown(speed, far, side), n = 1; speed[next] >= 0; next = nextKnown(speed, next, side), n++) {
    if (n > 2 && Math.abs(time[next] - time[peak]) > 1000 * seconds) break;
    far = next;
  }
  const slope = (speed[far] - speed[peak]) / (time[far] - time[peak]) || 0;
  let [foot, deepest] = [near, Number.NEGATIVE_INFINITY];
  for (let row = near; side * row <= side * far; row = nextKnown(speed, row, side)) {
    const depth = way * (speed[peak] + slope * (time[row] - time[peak]) - speed[row]);
    if (depth > deepest) [foot, deepest] = [row, depth];
  }
  // A wheel that has just regained its grip may lose it again for a moment.
  const second = nextKnown(speed, foot, side);
  const past = nextKnown(speed, second, side);
  const again = Math.min(way * (speed[second] - speed[foot]), way * (speed[second] - speed[past])) > HEIGHT_KMH.lone;
  if (again && Math.abs(time[past] - time[foot]) <= 1000 * FLANKS_S[0]) foot = past;
  // The last of a flank is less steep than that line.
  for (let n = 0; n < FEW_ROWS; n++) {
    const next = nextKnown(speed, foot, side);
    const onward = way * (speed[next] - speed[nextKnown(speed, next, side)]);
    if (!(way * (speed[foot] - speed[next]) > 1.5 + Math.max(0, onward))) break;
    foot = next;
  }
  return foot;
}

/** The speed at a row, had it kept the course that it has beyond a foot. */
function onCourse(time: Float64Array, speed: Float64Array, foot: number, side: 1 | -1, row: number): number {
  // A course says little of the far side of a hole.
  if (Math.abs(time[nextKnown(speed, foot, side > 0 ? -1 : 1)] - time[foot]) > 1000 * FLANKS_S[1]) return speed[foot];
  let other = nextKnown(speed, foot, side);
  while (Math.abs(time[other] - time[foot]) < 2500 && speed[nextKnown(speed, other, side)] >= 0)
    other = nextKnown(speed, other, side);
  return speed[foot] + ((speed[other] - speed[foot]) / (time[other] - time[foot]) || 0) * (time[row] - time[foot]);
}

/**
 * A hump (1) or dip (-1) that stands out from the course on both sides. A real peak lies where the course before it
 * meets the course after it, and so stands out from neither.
 */
function humpAt(
  time: Float64Array,
  speed: Float64Array,
  peak: number,
  way: number,
  stepS: number | undefined,
): Excursion | undefined {
  for (const seconds of FLANKS_S) {
    const [before, after] = [footOf(time, speed, peak, -1, way, seconds), footOf(time, speed, peak, 1, way, seconds)];
    const rows = speed.subarray(before + 1, after).reduce((count, value) => count + Number(value >= 0), 0);
    const share = (time[peak] - time[before]) / (time[after] - time[before]) || 0;
    const chord = speed[before] + share * (speed[after] - speed[before]);
    const courses = [chord, onCourse(time, speed, before, -1, peak), onCourse(time, speed, after, 1, peak)];
    const height = Math.min(...courses.map((course) => way * (speed[peak] - course)));
    const leapt = way > 0 && isAbrupt(speed[before], speed[peak], (time[peak] - time[before]) / 1000);
    const lastedS = (time[after] - time[before]) / 1000;
    const lone = way > 0 && rows <= 2 && stepS !== undefined && stepS < FLANKS_S[0];
    // Lost or empty rows beside it do not count towards its length.
    const brief = (stepS ? rows * stepS : lastedS) <= FLANKS_S[1] + 1 || (leapt && rows <= FEW_ROWS);
    if (brief && height > (lone && lastedS > LONE_S ? HEIGHT_KMH.lone : HEIGHT_KMH.plain))
      return { before, after, peak };
  }
  return undefined;
}

/**
 * A row or two far above a speed that the train holds on one side of them, and does not pass on the other. That is how a
 * wheel shows that slips as the train stops gaining speed, or just before it brakes.
 */
export function overshootAt(time: Float64Array, speed: Float64Array, peak: number): Excursion | undefined {
  const isAbove = (row: number, foot: number) => speed[row] - speed[foot] > HEIGHT_KMH.lone;
  for (const [before, after] of [
    [peak - 1, peak + 1],
    [peak - 2, peak + 1],
    [peak - 1, peak + 2],
  ]) {
    const [foot, beyond] = speed[before] > speed[after] ? [before, before - 1] : [after, after + 1];
    const holds = (a: number, b: number) => Math.abs(speed[a] - speed[b]) < HEIGHT_KMH.lone;
    const level =
      holds(foot, beyond) || (holds(before, after) && (holds(before, before - 1) || holds(after, after + 1)));
    const clear = speed[peak] - speed[foot] > HEIGHT_KMH.plain && isAbove(before + 1, foot) && isAbove(after - 1, foot);
    const brief = time[after] - time[before] <= 1000 * FLANKS_S[1];
    if (level && clear && brief) return { before, after, peak };
  }
  return undefined;
}

/** `peaks` are the other rows that stand above their neighbours. `stepS` is that of a steady recorder. */
export function findHumps(
  time: Float64Array,
  speed: Float64Array,
  stepS?: number,
): { humps: Excursion[]; dips: Excursion[]; peaks: number[] } {
  const peaks: number[] = [];
  const [humps, dips]: Excursion[][] = [[], []];
  const last = speed.length - 1;
  const reach = Math.max(1, Math.round(4 / (stepS ?? 1)));
  const leastKmh = (2 * (stepS ?? 0) > LONE_S ? HEIGHT_KMH.lone : HEIGHT_KMH.plain) / 2;
  for (let peak = 1; peak < last; peak++) {
    const kmh = speed[peak];
    let left = Math.max(peak - reach, 0);
    let right = Math.min(peak + reach, last);
    // Nearly every row leaves here.
    if (Math.abs(kmh - (speed[left] + speed[right]) / 2) <= leastKmh || Number.isNaN(kmh)) continue;
    while (left > 0 && Number.isNaN(speed[left])) left--;
    while (right < last && Number.isNaN(speed[right])) right++;
    const bulgeKmh = kmh - (speed[left] + speed[right]) / 2;
    if (!(Math.abs(bulgeKmh) > leastKmh)) continue;
    const way = Math.sign(bulgeKmh);
    const found = way > 0 ? humps : dips;
    if (way * speed[peak + 1] >= way * kmh || way * speed[peak - 1] > way * kmh || peak < (found.at(-1)?.after ?? 0))
      continue;
    const hump = humpAt(time, speed, peak, way, stepS);
    if (hump) found.push(hump);
    else if (way > 0) peaks.push(peak);
  }
  return { humps, dips, peaks };
}
