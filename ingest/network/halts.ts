/** Where a train stood. A stop, a creep and another stop are one halt. */
import { MOVING_KMH } from "../draft/defaults.ts";

/** The rows of one vehicle, in order, as far as placing them needs. */
export interface Movement {
  time: Float64Array;
  speed: Float64Array;
  /** By the counter or the speeds, forwards less backwards. */
  netM: Float64Array;
  /** How much of that is guesswork. It only grows. */
  doubtM: Float64Array;
}

export interface Halt {
  first: number;
  last: number;
  /** A row of its longest stop. */
  row: number;
  seconds: number;
}

// Our defaults.
const STANDING_KMH = 1;
const SHORTEST_STOP_MS = 5000;
/** A movement between two stops that is shorter than this is a creep. */
const CREEP_M = 150;

/** A stop lasts until the train is clearly under way, so jitter does not end it. */
function stopsOf({ time, speed }: Movement): Halt[] {
  const stops: Halt[] = [];
  for (let row = 0, first = -1, last = -1; row <= speed.length; row++) {
    if (speed[row] < STANDING_KMH) {
      if (first < 0) first = row;
      last = row;
    } else if (first >= 0 && (speed[row] > MOVING_KMH || row === speed.length)) {
      // A recorder that logs on change writes one row for a whole stop.
      const ms = time[Math.min(last + 1, speed.length - 1)] - time[first];
      if (ms >= SHORTEST_STOP_MS || first === 0 || row === speed.length)
        stops.push({ first, last, row: (first + last) >> 1, seconds: ms / 1000 });
      first = -1;
    }
  }
  return stops;
}

export function haltsOf(movement: Movement): Halt[] {
  const { time, netM } = movement;
  const halts: Halt[] = [];
  let longest = 0;
  for (const stop of stopsOf(movement)) {
    const halt = halts.at(-1);
    const near = (row: number) => halt !== undefined && Math.abs(netM[row] - netM[halt.row]) <= CREEP_M;
    if (!halt || !near(stop.row) || !near((halt.last + stop.first) >> 1)) {
      halts.push({ ...stop });
      longest = stop.seconds;
      continue;
    }
    if (stop.seconds > longest) [halt.row, longest] = [stop.row, stop.seconds];
    halt.last = stop.last;
    halt.seconds = (time[stop.first] - time[halt.first]) / 1000 + stop.seconds;
  }
  return halts;
}
