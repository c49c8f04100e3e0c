/** What a recording with no position still tells of where the train was: its halts, its balises, and where it may have turned. */
import type { Halt, Movement } from "./halts.ts";
import type { Marks } from "./marks.ts";

export interface Sighting {
  kind: "halt" | "balise" | "stated" | "end";
  /** The rows of a halt, or else one row. */
  first: number;
  last: number;
  row: number;
  netM: number;
  /** How far `netM` may be from that of the moment itself, since an event is stamped with the next row. */
  slackM: number;
  /** Where it may have been. */
  marks: Marks;
  /** The chance that it was at none of them. */
  elsewhere: number;
  /** The chance that the train left it by the way it came. */
  turn: number;
  seconds: number;
  /** The movement that led to it was short and slow. */
  inYard: boolean;
}

/** How often a halt is not at a station. These and the chances below are our defaults. */
const NO_STATION = { usual: 0.12, long: 0.04, inYard: 0.4 };
const LONG_HALT_S = 600;
/** A movement as short and slow as this may be in a yard or a queue. */
const YARD = { metres: 1500, kmh: 35 };
/** A driver needs about two minutes to change ends. Less takes a second driver, or is a movement backwards. */
const TURN_AFTER = [
  { seconds: 240, chance: 0.25 },
  { seconds: 120, chance: 0.015 },
  { seconds: 45, chance: 0.003 },
];
const TURN_INTO_YARD = 0.015;
/** Where the reverser or the cab channel tells. */
export const RECORDED_TURN = 0.995;
/** Below this chance a turn-back is believed only if the later stops call for it. */
export const LIKELY_TURN = 0.1;
const UNLISTED_BALISE = 0.2;

export const NO_MARKS: Marks = new Map();

export function sightingAt(
  kind: Sighting["kind"],
  row: number,
  netM: number,
  marks: Marks,
  elsewhere: number,
): Sighting {
  return { kind, first: row, last: row, row, netM, slackM: 0, marks, elsewhere, turn: 0, seconds: 0, inYard: false };
}

/** A balise that was passed within `stepS` before its row. */
export function baliseAt(row: number, { netM, speed }: Movement, marks: Marks, stepS: number): Sighting {
  const slackM = ((speed[row] || 0) * stepS) / 3.6 / 2;
  const way = Math.sign(netM[row] - netM[row - 1]) || 1;
  return { ...sightingAt("balise", row, netM[row] - way * slackM, marks, UNLISTED_BALISE), slackM };
}

function inYard({ speed, netM }: Movement, from: number, to: number): boolean {
  if (Math.abs(netM[to] - netM[from]) > YARD.metres) return false;
  for (let row = from; row < to; row++) if (speed[row] > YARD.kmh) return false;
  return true;
}

/** `cab` is the active cab's code on each row, or 0. */
export function haltSightings(movement: Movement, halts: Halt[], marks: Marks, cab?: Uint8Array): Sighting[] {
  const { netM } = movement;
  const lastRow = netM.length - 1;
  return halts.map(({ first, last, row, seconds }, k) => {
    const [before, after] = [halts[k - 1]?.row ?? 0, halts[k + 1]?.row ?? lastRow];
    const [cameM, leavesM] = [netM[row] - netM[before], netM[after] - netM[row]];
    const [cabIn, cabOut] = [(before + first) >> 1, (last + after + 1) >> 1].map((at) => cab?.[at] ?? 0);
    const changedEnds = cabIn > 0 && cabOut > 0 ? cabIn !== cabOut : undefined;
    const byTime = TURN_AFTER.find((step) => seconds >= step.seconds)?.chance ?? 0;
    const guessed = Math.max(byTime, inYard(movement, last, after) ? TURN_INTO_YARD : 0);
    const backs = first > 0 && cameM * leavesM < 0;
    const turn = backs || changedEnds ? RECORDED_TURN : changedEnds === false ? 1 - RECORDED_TURN : guessed;
    const slow = k > 0 && inYard(movement, before, first);
    const elsewhere = slow ? NO_STATION.inYard : seconds >= LONG_HALT_S ? NO_STATION.long : NO_STATION.usual;
    return {
      kind: "halt",
      first,
      last,
      row,
      netM: netM[row],
      slackM: 0,
      marks,
      elsewhere,
      turn,
      seconds,
      inYard: slow,
    };
  });
}
