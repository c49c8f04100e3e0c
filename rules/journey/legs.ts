/** The direction of travel, worked out from the positions. */
import type { Samples } from "../../model/samples.ts";
import { CHUNK_BITS, CHUNK_ROWS, type Chunks } from "../kernels/chunks.ts";
import type { Sign } from "../kernels/limit-table.ts";
import type { Stretch } from "../kernels/stretches.ts";
import { rolledM, STANDSTILL_KMH } from "./motion.ts";

/** Rows that all travel one way. */
export interface Leg extends Stretch {
  sign: Sign;
}

export interface Course {
  legs: Leg[];
  lowPk: number;
  highPk: number;
  /** Whether some row has a speed and no position. */
  partlyLost: boolean;
}

const TURN_M = 5;
/** A train turns only by way of a stop. A step back at speed is a corrected position, unless it is very long. */
const TURN_UNDER_KMH = 15;
const TURN_UNSEEN_MS = 20_000;
const SURE_TURN_M = 500;

export function surveyCourse(
  { time, length, pk_error }: Samples,
  speed: Float64Array,
  pk: Float64Array,
  { trend, onward }: Chunks,
): Course {
  const legs: Leg[] = [{ from: 0, to: length, sign: 0 }];
  let sign = 0;
  let lowPk = Number.POSITIVE_INFINITY;
  let highPk = Number.NEGATIVE_INFINITY;
  let partlyLost = false;
  // The farthest point of this leg, and what has been seen since the train was there.
  let farRow = -1;
  let farPk = Number.NaN;
  let seenSince = -1;
  let backM = 0;
  let slowed = false;
  for (let row = 0; row < length; row++) {
    const here = pk[row];
    if (here < lowPk) lowPk = here;
    if (here > highPk) highPk = here;
    if ((here - farPk) * sign > 0) {
      if ((row & (CHUNK_ROWS - 1)) === 0 && row + CHUNK_ROWS <= length && trend[row >> CHUNK_BITS] === sign) {
        // On to the last step forward of these chunks, which the next turn of the loop takes.
        let after = (row >> CHUNK_BITS) + 1;
        while (after < onward.length && onward[after] === sign) after++;
        let next = (after << CHUNK_BITS) - 1;
        while (pk[next - 1] === pk[next]) next--;
        row = next - 1;
      }
      farRow = row;
      farPk = pk[row];
      continue;
    }
    if (Number.isNaN(here)) {
      partlyLost ||= !Number.isNaN(speed[row]);
      continue;
    }
    const awayM = Math.abs(here - farPk) * 1000;
    // At rest the far point follows the position, so that its jitter never adds up to a movement.
    if (farRow < 0 || (speed[row] <= STANDSTILL_KMH && awayM <= SURE_TURN_M && !(speed[row - 1] > STANDSTILL_KMH))) {
      farRow = row;
      farPk = here;
      continue;
    }
    if (seenSince !== farRow) {
      seenSince = farRow;
      backM = 0;
      slowed = sign === 0 || speed[farRow] < TURN_UNDER_KMH;
    }
    slowed ||= speed[row] < TURN_UNDER_KMH || time[row] - time[row - 1] > TURN_UNSEEN_MS;
    if (awayM <= backM) continue;
    backM = awayM;
    const provenM = awayM - 2 * (pk_error?.[row] || 0);
    if (provenM <= TURN_M) continue;
    if (provenM <= SURE_TURN_M && !(slowed && rolledM(time, speed, farRow, row) >= TURN_M)) continue;
    const leg = legs[legs.length - 1];
    const turned = here > farPk ? 1 : -1;
    if (sign === 0) leg.sign = turned;
    else {
      leg.to = farRow + 1;
      legs.push({ from: leg.to, to: length, sign: turned });
    }
    sign = turned;
    farRow = row;
    farPk = here;
  }
  return { legs, lowPk, highPk, partlyLost };
}
