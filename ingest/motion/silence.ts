/** What a train did while its recorder wrote nothing. */
import { FLAG } from "../../model/channels.ts";
import { believedSpeed, furthestBetweenM } from "../../model/motion.ts";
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
/** A steady recorder that has no speed for longer has lost evidence. */
const SHORTEST_HOLE_S = 10;
/** How far off the distance between two single readings may be. */
const STEP_ERROR_M = { pk: 15, odometer: 10, lat: 20 };
/** The fixes of a train at rest wander this far. */
const RESTING_ERROR_M = 100;
/** A train that holds its speed still sways about it by this much, in m/s. */
const UNEVEN_PACE = 0.5;

/** A half circle is this many times as long as the line across it. */
const MOST_WINDING = Math.PI / 2;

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
  const values = { lapse: duration(ms), far: length(metres) };
  return metres > POSITION_NOISE_M
    ? phrase(
        "Nothing was recorded for {lapse} while the train moved {far}.",
        "No se registró nada durante {lapse}, mientras el tren recorría {far}.",
        values,
      )
    : phrase(
        "Nothing was recorded for {lapse} while the train was moving.",
        "No se registró nada durante {lapse}, mientras el tren se movía.",
        values,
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

/** The straight line between two fixes cuts the curves. Their places on the line do not, unless the kilometres leap there. */
function alongTrackM({ samples: { pk } }: Draft, from: number, to: number, straightM: number): number {
  const metres = pk ? 1000 * Math.abs(pk[to] - pk[from]) : Number.NaN;
  return metres > straightM && metres < MOST_WINDING * straightM ? metres : straightM;
}

/** The distance between two rows by a channel that recorded it, and how far off that may be. */
function recordedDistance(draft: Draft, rulers: Ruler[], from: number, to: number) {
  for (const ruler of rulers) {
    const doubted = FLAG.suspectPosition | (ruler.channel === "pk" ? FLAG.derivedPosition : 0);
    if (ruler.channel !== "odometer" && (draft.has(doubted, from) || draft.has(doubted, to))) continue;
    const straightM = ruler.travelled(from, to);
    const metres = ruler.channel === "lat" ? alongTrackM(draft, from, to, straightM) : straightM;
    if (metres >= 0) return { metres, errorM: STEP_ERROR_M[ruler.channel] + 0.03 * metres };
  }
  return undefined;
}

/**
 * Flags each row before which the train did what no row shows: it ran further than the speeds on either side allow, or a
 * steady recorder lost its speeds and the distance does not show that the train kept its pace.
 */
export function markUnseen(draft: Draft): void {
  const { time, length: rows } = draft.samples;
  const { stepS = 1, steady, timeStepS } = draft.traits;
  if (timeStepS) return;
  const speed = believedSpeed(draft.samples);
  const shortS = steady ? Math.max(3, 1.5 * stepS) : 3;
  const holeS = Math.max(SHORTEST_HOLE_S, 2.5 * stepS);
  let rulers: Ruler[] | undefined;
  for (let to = 1, from = 0; to < rows; to++) {
    if (Number.isNaN(speed[to]) && to < rows - 1) continue;
    const before = from;
    from = to;
    const seconds = (time[to] - time[before]) / 1000;
    if (seconds <= shortS) continue;
    rulers ??= rulersOf(draft.samples);
    const [fromKmh, toKmh] = [speed[before], speed[to]];
    const topKmh = Math.max(fromKmh || 0, toKmh || 0);
    const run = recordedDistance(draft, rulers, before, to);
    const further =
      run !== undefined &&
      run.metres - run.errorM > (topKmh * (seconds + 1)) / 3.6 + (topKmh > 1 ? UNEVEN_PACE * seconds : 0) &&
      run.metres - run.errorM < furthestBetweenM(fromKmh || topKmh, toKmh || topKmh, seconds + 1) &&
      (topKmh > 1 || run.metres > RESTING_ERROR_M || !draft.samples.lat);
    const keptPace =
      run !== undefined &&
      Math.abs(fromKmh - toKmh) <= MOVING_KMH &&
      Math.abs(run.metres - ((fromKmh + toKmh) * seconds) / 7.2) <= run.errorM;
    if (!further && !(steady && seconds > holeS && topKmh > 1 && !keptPace)) continue;
    draft.flag(FLAG.unseen, to);
    if (seconds * 1000 > GAP_MS && !draft.traits.onChange) continue;
    const values = { lapse: duration(seconds * 1000), far: length(run?.metres ?? 0) };
    const message = further
      ? phrase(
          "In {lapse} the train moved {far}, which is more than the speeds on either side allow.",
          "En {lapse} el tren recorrió {far}, más de lo que permiten las velocidades anterior y posterior.",
          values,
        )
      : phrase(
          "No speed is known for {lapse} of running.",
          "No se conoce la velocidad durante {lapse} de marcha.",
          values,
        );
    draft.note("gap", message, before, to);
  }
}
