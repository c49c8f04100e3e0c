/** Distance along the track, from an odometer that may reset, roll over or be missing. */
import { codeOf, FLAG } from "../../model/channels.ts";
import { believedSpeed } from "../../model/motion.ts";
import { phrase } from "../../model/phrase.ts";
import { heldNumbers, roundNumbers } from "../draft/columns.ts";
import { GAP_MS, MOVING_KMH, TOP_SPEED_KMH } from "../draft/defaults.ts";
import { type Draft, length } from "../draft/draft.ts";
import { reachM } from "../motion/ruler.ts";

/** How far a distance worked out from sampled speeds may be off, beyond the wheel's own error. */
const INTEGRAL_ERROR = 0.01;
/** An odometer may fall by this much beyond what the speed explains, and still be a train backing. */
const BACKING_SLACK_M = 20;

export interface Travel {
  /** From the first row, forwards less backwards. */
  netM: Float64Array;
  /** From the first row, whichever way. */
  pathM: Float64Array;
  /** How much of that is guesswork, beyond the wheel's error. It only grows. */
  doubtM: Float64Array;
}

export function everFalls(odometer: Float64Array): boolean {
  for (let i = 1; i < odometer.length; i++) if (odometer[i] < odometer[i - 1]) return true;
  return false;
}

/** Each row's distance from the one before by the speeds alone, and how far off that may be. */
function stepsBySpeed(draft: Draft) {
  const { time, speed, length: rows } = draft.samples;
  const steps = new Float64Array(rows);
  const doubts = new Float64Array(rows);
  const trusted = believedSpeed(draft.samples);
  const held = heldNumbers(trusted, 0);
  const { onChange } = draft.traits;
  for (let i = 1, knownAt = time[0]; i < rows; i++) {
    const ms = time[i] - time[i - 1];
    steps[i] = (((onChange ? held[i - 1] : held[i]) + held[i - 1]) * ms) / 7200;
    const blind = !onChange && time[i] - knownAt > GAP_MS;
    if (!blind)
      doubts[i] = steps[i] * INTEGRAL_ERROR + (Math.abs(held[i] - held[i - 1]) * Math.max(0, ms - 1000)) / 14_400;
    else doubts[i] = held[i] + held[i - 1] < MOVING_KMH && speed ? 0 : (TOP_SPEED_KMH * ms) / 7200;
    if (!Number.isNaN(trusted[i])) knownAt = time[i];
  }
  return { steps, doubts, held };
}

/** Shares a measured distance among the rows after `from` up to `to`, as their speeds suggest. */
function share(steps: Float64Array, from: number, to: number, metres: number): void {
  let total = 0;
  for (let i = from + 1; i <= to; i++) total += steps[i];
  for (let i = from + 1; i <= to; i++) steps[i] = total > 0 ? (metres * steps[i]) / total : metres / (to - from);
}

/** Notes each reset of the odometer, bridges it by the speeds, and leaves the draft a running total. */
export function measureTravel(draft: Draft): Travel {
  const { time, odometer, reverser, speed, speed_high, flags, length: rows } = draft.samples;
  const { stepMs } = draft;
  const { steps, doubts, held } = stepsBySpeed(draft);
  let bridged = false;
  for (let i = 0, last = -1, expected = 0; odometer && i < rows; i++) {
    expected += steps[i];
    if (Number.isNaN(odometer[i])) continue;
    if (last < 0) {
      [last, expected] = [i, 0];
      continue;
    }
    const step = odometer[i] - odometer[last];
    const bits = flags === undefined ? 0 : flags[i];
    const fell = step < -(2 * expected + BACKING_SLACK_M);
    // A speed that is in dispute denies the counter only by the greatest that it may have been.
    const disputedKmh = speed_high ? Math.max(speed_high[last] || 0, speed_high[i] || 0) : 0;
    const kmh = speed && !(bits & FLAG.suspectSpeed) ? Math.max(held[last], held[i], disputedKmh) : Number.NaN;
    if (fell || step > reachM(time[i] - time[last] + stepMs, kmh) + expected) {
      const far = length(Math.abs(step));
      const message = fell
        ? phrase(
            "The odometer fell {far}. That step was worked out from the speed.",
            "El odómetro retrocedió {far}. Ese paso se calculó con la velocidad.",
            { far },
          )
        : phrase(
            "The odometer leapt {far}. That step was worked out from the speed.",
            "El odómetro saltó {far}. Ese paso se calculó con la velocidad.",
            { far },
          );
      draft.note("odometer-reset", message, last, i);
      bridged = true;
    } else if (!(step === 0 && expected > BACKING_SLACK_M) && !(bits & FLAG.suspectPosition)) {
      share(steps, last, i, step);
      for (let row = last + 1; row <= i; row++) doubts[row] = 0;
    }
    last = i;
    expected = 0;
  }
  const [netM, pathM] = [new Float64Array(rows), new Float64Array(rows)];
  const backwards = codeOf("reverser", "reverse");
  for (let i = 1; i < rows; i++) {
    netM[i] = netM[i - 1] + (reverser?.[i - 1] === backwards ? -Math.abs(steps[i]) : steps[i]);
    pathM[i] = pathM[i - 1] + Math.abs(steps[i]);
    doubts[i] += doubts[i - 1];
  }
  if (bridged && odometer) {
    const first = odometer.findIndex((metres) => !Number.isNaN(metres));
    draft.samples.odometer = pathM.map((metres) => odometer[first] + metres - pathM[first]);
    roundNumbers(draft.samples, ["odometer"]);
  }
  return { netM, pathM, doubtM: doubts };
}
