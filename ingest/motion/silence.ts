/** What a train did while its recorder wrote nothing. */
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Samples } from "../../model/samples.ts";
import { GAP_MS, MOVING_KMH, POSITION_NOISE_M } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { duration, length } from "../draft/draft.ts";
import { type Ruler, rulersOf } from "./ruler.ts";

/** How many rows on either side are searched for a speed or a position. */
const NEARBY_ROWS = 20;
/** Harder than any train brakes or pulls, in m/s². */
const HARDEST_ACCELERATION = 1.5;

export interface Silence {
  ms: number;
  /** NaN when no channel tells. */
  metres: number;
  moved: boolean;
  /** It was at speed on both sides, too close together to have stopped between: time leapt and the train did not. */
  clockLeapt: boolean;
}

function nearest(row: number, step: 1 | -1, rows: number, known: (row: number) => boolean): number {
  for (let i = row, n = 0; i >= 0 && i < rows && n < NEARBY_ROWS; i += step, n++) if (known(i)) return i;
  return row;
}

/** The silence that ends at `row`. */
export function silenceBefore(samples: Samples, rulers: Ruler[], row: number): Silence {
  const sides = (known: (row: number) => boolean) =>
    [nearest(row - 1, -1, samples.length, known), nearest(row, 1, samples.length, known)] as const;
  const { speed, time } = samples;
  const [before, after] = speed ? sides((i) => !Number.isNaN(speed[i])).map((i) => Math.abs(speed[i]) || 0) : [0, 0];
  const metres =
    rulers.map((ruler) => ruler.travelled(...sides((i) => ruler.knows(i)))).find((m) => m >= 0) ?? Number.NaN;
  const ms = time[row] - time[row - 1];
  const stopAndStartM = ((before / 3.6) ** 2 + (after / 3.6) ** 2) / (2 * HARDEST_ACCELERATION);
  const steady = Math.min(before, after) > MOVING_KMH && Math.abs(before - after) < 4 * MOVING_KMH;
  return {
    ms,
    metres,
    moved: metres > POSITION_NOISE_M || (Math.max(before, after) > MOVING_KMH && !(metres <= POSITION_NOISE_M)),
    clockLeapt: steady && metres < stopAndStartM && metres < (before / 3.6) * (ms / 4000),
  };
}

export function describeGap({ ms, metres }: Silence): Sentence {
  const moved =
    metres > POSITION_NOISE_M
      ? phrase("moved {far}", "recorría {far}", { far: length(metres) })
      : phrase("was moving", "se movía");
  return phrase(
    "Nothing was recorded for {lapse} while the train {moved}.",
    "No se registró nada durante {lapse}, mientras el tren {moved}.",
    { lapse: duration(ms), moved },
  );
}

export function noteGaps(draft: Draft): void {
  const { samples, traits } = draft;
  const { time, speed } = samples;
  const longestMs = GAP_MS + (traits.timeStepS ? draft.stepMs : 0);
  let rulers: Ruler[] | undefined;
  for (let i = 1; i < time.length; i++) {
    if (time[i] - time[i - 1] <= longestMs) continue;
    // A recorder that logs on change is rightly silent at a steady speed, but not when a train at rest moves.
    if (traits.onChange && speed?.[i - 1] !== 0) continue;
    rulers ??= rulersOf(samples);
    const silence = silenceBefore(samples, rulers, i);
    const atSpeed = speed !== undefined && Math.max(speed[i - 1], speed[i]) > MOVING_KMH;
    if (traits.onChange ? silence.metres > POSITION_NOISE_M : silence.moved || atSpeed) {
      draft.note("gap", describeGap(silence), i - 1, i);
    }
  }
}
