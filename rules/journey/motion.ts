/** What the speed trace says by itself: when the train moved, and when the recorder was silent. */
import type { Run } from "../../model/run.ts";
import { CHUNK_BITS, CHUNK_ROWS, type Chunks } from "../kernels/chunks.ts";
import { around, type Stretch } from "../kernels/stretches.ts";

/** At or under this, a speed is the jitter of a train at rest. */
export const STANDSTILL_KMH = 1;
/** A movement must reach this speed or cover this distance. Less is jitter too. */
const REAL_MOVEMENT = { kmh: 5, metres: 5 };
const MOVED_UNSEEN_KM = 0.1;

export interface Motion {
  moving: Stretch[];
  /** Each runs from the last row before a silence to the first after it, so two gaps may share a row. */
  gaps: Stretch[];
  /** The gaps, and also the rows of an uneven recorder between which the train ran further than their speeds allow. */
  unseen: Stretch[];
  /** The greatest speed that any row allows. */
  topKmh: number;
}

interface Trace {
  time: Float64Array;
  speed: Float64Array;
  greatestKmh: Float64Array;
  pk: Float64Array;
}

/** The distance from the speeds alone, which is finer than a pk that moves in steps. */
export function rolledM(time: Float64Array, speed: Float64Array, first: number, last: number, held = false): number {
  let sum = 0;
  let beforeKmh = Number.NaN;
  let beforeMs = 0;
  for (let row = first | 0; row <= last; row++) {
    const kmh = speed[row];
    if (Number.isNaN(kmh)) continue;
    const ms = time[row];
    if (beforeKmh >= 0) sum += (beforeKmh + (held ? beforeKmh : kmh)) * (ms - beforeMs);
    beforeKmh = kmh;
    beforeMs = ms;
  }
  return sum / 7200;
}

function isReal(time: Float64Array, speed: Float64Array, { from, to }: Stretch): boolean {
  for (let row = from; row < to; row++) if (speed[row] >= REAL_MOVEMENT.kmh) return true;
  return rolledM(time, speed, from, Math.min(to, speed.length - 1)) >= REAL_MOVEMENT.metres;
}

function scan(
  { time, speed, greatestKmh: greatest }: Trace,
  { moving: allMoving, fastest, endMs }: Chunks,
  gapMs: number,
) {
  const { length } = time;
  const moving: Stretch[] = [];
  const silences: Stretch[] = [];
  let topKmh = Number.NEGATIVE_INFINITY;
  let started = -1;
  let previous = 0;
  let previousMs = time[0];
  for (let row = 0; row < length; row++) {
    const chunk = row >> CHUNK_BITS;
    if (chunk << CHUNK_BITS === row && chunk < fastest.length) {
      const steady = started >= 0 ? allMoving[chunk] === 1 : fastest[chunk] <= STANDSTILL_KMH;
      const last = row + CHUNK_ROWS - 1;
      let known = last;
      while (known >= row && Number.isNaN(speed[known])) known--;
      if (steady && known >= row && endMs[chunk] - previousMs <= gapMs) {
        if (fastest[chunk] > topKmh) topKmh = fastest[chunk];
        previous = known;
        previousMs = known === last ? endMs[chunk] : time[known];
        row = last;
        continue;
      }
    }
    const kmh = speed[row];
    if (Number.isNaN(kmh)) continue;
    if (time[row] - previousMs > gapMs) silences.push({ from: previous, to: row + 1 });
    previous = row;
    previousMs = time[row];
    if (greatest[row] > topKmh) topKmh = greatest[row];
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

/** `flagged` are the rows that assembly marked as coming after running that no row shows. */
export function surveyMotion(run: Run, trace: Trace, chunks: Chunks, flagged: Stretch[], gapSeconds: number): Motion {
  const { time, speed, pk } = trace;
  const { length } = time;
  const { moving, silences, topKmh } = scan(trace, chunks, Math.max(gapSeconds, run.traits.timeStepS ?? 0) * 1000);
  const isGap = ({ from, to }: Stretch) => {
    // Rows that had a speed and were not believed hide a change even from a recorder that logs them all.
    for (let row = from; row < to; row++) if (Number.isNaN(speed[row]) && run.samples.speed[row] >= 0) return true;
    const [before, after] = [speed[from], speed[to - 1]];
    const moved = Math.abs(pk[to - 1] - pk[from]) > MOVED_UNSEEN_KM;
    if (run.traits.onChange && before >= 0) return before <= STANDSTILL_KMH && moved;
    return moved || Math.max(before || 0, after || 0) > STANDSTILL_KMH;
  };
  const long = topKmh < 0 ? [{ from: 0, to: length }] : silences.filter(isGap);
  const more: Stretch[] = [];
  for (const { from, to } of flagged) {
    for (let row = Math.max(1, from); row < to; row++) {
      const [before] = around(speed, row - 1);
      if (!long.some((gap) => gap.from < row && row < gap.to)) more.push({ from: Math.max(0, before), to: row + 1 });
    }
  }
  const unseen = more.length > 0 ? [...long, ...more].sort((a, b) => a.from - b.from) : long;
  // A recorder that writes when something happens has lost nothing by being silent.
  const gaps = run.traits.steady || run.traits.onChange ? unseen : long;
  return { moving: moving.filter((stretch) => isReal(time, speed, stretch)), gaps, unseen, topKmh };
}
