/** What the speed trace says by itself: when the train moved, and when the recorder was silent. */
import type { Run } from "../../model/run.ts";
import { BLOCK_BITS, BLOCK_ROWS, type Blocks, SPEEDS } from "../kernels/blocks.ts";
import type { Stretch } from "../kernels/stretches.ts";

/** At or under this, a speed is the jitter of a train at rest. */
export const STANDSTILL_KMH = 1;
/** A movement must reach this speed or cover this distance. Less is jitter too. */
const REAL_MOVEMENT = { kmh: 5, metres: 5 };
const MOVED_UNSEEN_KM = 0.1;

export interface Motion {
  moving: Stretch[];
  /** Each runs from the last row before a silence to the first after it, so two gaps may share a row. */
  gaps: Stretch[];
  topKmh: number;
}

/** The distance from the speeds alone, which is finer than a pk that moves in steps. */
export function rolledM(time: Float64Array, speed: Float64Array, first: number, last: number, held = false): number {
  let metres = 0;
  let previous = -1;
  for (let row = first; row <= last; row++) {
    if (Number.isNaN(speed[row])) continue;
    if (previous >= 0)
      metres += ((speed[previous] + speed[held ? previous : row]) * (time[row] - time[previous])) / 7200;
    previous = row;
  }
  return metres;
}

function isReal(time: Float64Array, speed: Float64Array, { from, to }: Stretch): boolean {
  for (let row = from; row < to; row++) if (speed[row] >= REAL_MOVEMENT.kmh) return true;
  return rolledM(time, speed, from, Math.min(to, speed.length - 1)) >= REAL_MOVEMENT.metres;
}

function scan(time: Float64Array, speed: Float64Array, { speeds, fastest, endMs }: Blocks, gapMs: number) {
  const { length } = time;
  const moving: Stretch[] = [];
  const silences: Stretch[] = [];
  let topKmh = Number.NEGATIVE_INFINITY;
  let started = -1;
  let previous = 0;
  let previousMs = time[0];
  for (let row = 0; row < length; row++) {
    const block = row >> BLOCK_BITS;
    if (block << BLOCK_BITS === row && block < speeds.length) {
      const last = row + BLOCK_ROWS - 1;
      const steady =
        started >= 0
          ? speeds[block] === SPEEDS.moving
          : speeds[block] === SPEEDS.known && fastest[block] <= STANDSTILL_KMH;
      if (steady && endMs[block] - previousMs <= gapMs) {
        if (fastest[block] > topKmh) topKmh = fastest[block];
        previousMs = endMs[block];
        previous = row = last;
        continue;
      }
    }
    const kmh = speed[row];
    if (Number.isNaN(kmh)) continue;
    if (time[row] - previousMs > gapMs) silences.push({ from: previous, to: row + 1 });
    previous = row;
    previousMs = time[row];
    if (kmh > topKmh) topKmh = kmh;
    if (kmh > STANDSTILL_KMH) {
      if (started < 0) started = row;
    } else if (started >= 0) {
      moving.push({ from: started, to: row });
      started = -1;
    }
  }
  if (started >= 0) moving.push({ from: started, to: length });
  if (time[length - 1] - time[previous] > gapMs) silences.push({ from: previous, to: length });
  return { moving, silences, topKmh };
}

export function surveyMotion(
  run: Run,
  speed: Float64Array,
  pk: Float64Array,
  blocks: Blocks,
  gapSeconds: number,
): Motion {
  const { time, length } = run.samples;
  const { moving, silences, topKmh } = scan(
    time,
    speed,
    blocks,
    Math.max(gapSeconds, run.traits.timeStepS ?? 0) * 1000,
  );
  const isGap = ({ from, to }: Stretch) => {
    // Rows that had a speed and were not believed hide a change even from a recorder that logs them all.
    for (let row = from; row < to; row++) if (Number.isNaN(speed[row]) && run.samples.speed[row] >= 0) return true;
    const [before, after] = [speed[from], speed[to - 1]];
    const moved = Math.abs(pk[to - 1] - pk[from]) > MOVED_UNSEEN_KM;
    if (run.traits.onChange && before >= 0) return before <= STANDSTILL_KMH && moved;
    return moved || Math.max(before || 0, after || 0) > STANDSTILL_KMH;
  };
  const gaps = topKmh < 0 ? [{ from: 0, to: length }] : silences.filter(isGap);
  return { moving: moving.filter((stretch) => isReal(time, speed, stretch)), gaps, topKmh };
}
