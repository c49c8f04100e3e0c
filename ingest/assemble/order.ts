/** Puts one vehicle's rows in time order, telling rows that came late from a clock that was set back. */
import { type Samples, sliceSamples, takeSamples } from "../../model/samples.ts";
import { rowNumbers, sameValues, timeOrder, valueColumns } from "../draft/columns.ts";
import { GAP_MS, LONGEST_GAP_MS } from "../draft/defaults.ts";
import { type Ruler, rulersOf } from "../motion/ruler.ts";

/** A step back of no more than this is jitter between a recorder's sources. */
const JITTER_MS = 5000;
/** With more steps back than this, the rows are shuffled and their order says nothing of the clock. */
const MOST_STEPS_BACK = 200;

/** Rows under one setting of the clock, in time order. */
export interface Epoch {
  samples: Samples;
  /** How far the clock went back as it began; 0 for the first. */
  setBackMs: number;
}

function countSteps(time: Float64Array) {
  let [forward, back] = [0, 0];
  for (let i = 1; i < time.length; i++) {
    if (time[i] > time[i - 1]) forward++;
    else if (time[i] < time[i - 1]) back++;
  }
  return { forward, back };
}

/** Single rows stamped hours from both neighbours, which follow each other closely. */
function strayRows(time: Float64Array): number[] {
  const strays: number[] = [];
  for (let i = 1; i < time.length - 1; i++) {
    if (Math.abs(time[i] - time[i - 1]) <= LONGEST_GAP_MS || Math.abs(time[i + 1] - time[i - 1]) > GAP_MS) continue;
    strays.push(i++);
  }
  if (strays.length === 0 || strays.length > MOST_STEPS_BACK) return [];
  // A late row of another day has company at its own time.
  const sorted = timeOrder(time);
  const alone = (place: number) =>
    [place - 1, place + 1].every((other) => !(Math.abs(time[sorted[other]] - time[sorted[place]]) <= GAP_MS));
  return strays.filter((row) => alone(sorted.indexOf(row)));
}

/** A row that steps back in time either carries on from the row above it, or belongs among earlier rows. */
function carriesOn(samples: Samples, ruler: Ruler | undefined, from: number, row: number): boolean {
  const { time, speed } = samples;
  let nearest = row - 1;
  for (let i = row - 2; i >= from; i--) {
    if (Math.abs(time[i] - time[row]) < Math.abs(time[nearest] - time[row])) nearest = i;
  }
  const columns = valueColumns(samples);
  for (let i = from; i < row; i++) if (time[i] === time[row] && sameValues(columns, i, row)) return false;
  const placed = ruler && [row - 1, row, nearest].every((i) => ruler.knows(i));
  const apart = (other: number) =>
    placed ? ruler.metres(other, row) : speed ? Math.abs(speed[other] - speed[row]) : 0;
  if (apart(row - 1) < apart(nearest)) return true;
  return !(apart(nearest) < apart(row - 1)) && time[row - 1] - time[row] > LONGEST_GAP_MS;
}

function epochsOf(samples: Samples): Epoch[] {
  const { time, length } = samples;
  const stepsBack = rowNumbers(length).filter((i) => time[i - 1] - time[i] > JITTER_MS);
  const starts = [0];
  if (stepsBack.length <= Math.min(MOST_STEPS_BACK, 1 + length / 10)) {
    const [ruler] = rulersOf(samples);
    for (const row of stepsBack) if (carriesOn(samples, ruler, starts[starts.length - 1], row)) starts.push(row);
  }
  return starts.map((from, k) => {
    const part = sliceSamples(samples, from, starts[k + 1] ?? length);
    return { samples: takeSamples(part, timeOrder(part.time)), setBackMs: from ? time[from - 1] - time[from] : 0 };
  });
}

/** `strays` are the rows left out because their time cannot be right. */
export function putInOrder(group: Samples): { epochs: Epoch[]; strays?: Samples } {
  const { forward, back } = countSteps(group.time);
  if (back === 0) return { epochs: [{ samples: group, setBackMs: 0 }] };
  const samples = back > forward ? takeSamples(group, rowNumbers(group.length).reverse()) : group;
  const strays = new Set(strayRows(samples.time));
  if (strays.size === 0) return { epochs: epochsOf(samples) };
  const kept = rowNumbers(samples.length).filter((row) => !strays.has(row));
  return { epochs: epochsOf(takeSamples(samples, kept)), strays: takeSamples(samples, [...strays]) };
}
