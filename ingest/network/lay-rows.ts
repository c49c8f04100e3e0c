/** From a matched path to a place and an error for each row. */
import type { Line } from "../../model/line.ts";
import { turned } from "./graph.ts";
import { ALSO_FITS, type Guess, hopOf } from "./guess.ts";
import type { Movement } from "./halts.ts";
import type { Match } from "./match.ts";
import { LIKELY_TURN, RECORDED_TURN, type Sighting } from "./sightings.ts";
import { onlyWay, type Walk } from "./walk.ts";
import { wheelOf } from "./wheel.ts";

/** Slip and slide, and kilometre posts not quite 1,000 m apart: what no wheel correction removes. */
export const DRIFT = 0.003;
/** A stop that is further than this from where it was reckoned is that much less surely at its station. */
const USUAL_MISS_M = 100;
/** Before the first station and after the last, the track is followed past this many other stops. */
const MOST_STOPS_BEYOND = 2;

/** `km` is on the line's scale. */
export type Put = (row: number, line: Line, km: number, errorM: number) => void;

/** At each sighting of a chain: how far on from its guess the train is taken to be, and how far off that may be. */
interface Fixing {
  shiftM: number;
  errorM: number;
}

function fixingsOf(match: Match, sightings: Sighting[], { doubtM }: Movement, spreadM: Map<number, number>): Fixing[] {
  const { chain } = match;
  const grows = wheelOf(match, sightings).error + DRIFT;
  const grownM = (a: Guess, b: Guess) => {
    const [from, to] = [sightings[a.index], sightings[b.index]];
    return grows * Math.abs(to.netM - from.netM) + Math.abs(doubtM[to.row] - doubtM[from.row]);
  };
  const fixings = chain.map(({ mark, missM, index }): Fixing => {
    // A few stops may match by chance, and then prove no more than the counter does.
    const proven = match.evidence >= ALSO_FITS || sightings[index].kind === "stated";
    const moreM = sightings[index].kind === "stated" ? 0 : Math.max(0, Math.abs(missM) - USUAL_MISS_M);
    return { shiftM: 0, errorM: mark && proven ? mark.landmark.errorM + sightings[index].slackM + moreM : Infinity };
  });
  chain.forEach((guess, k) => {
    if (k === 0) return;
    const reckonedM = fixings[k - 1].errorM + grownM(chain[k - 1], guess);
    // What the next mark shows the reckoning to have missed is spread over the stops before it.
    for (let at = k - 1; guess.mark && !chain[at].mark && !chain[at + 1].turns; at--) {
      fixings[at].shiftM = (guess.missM * chain[at].sinceM) / guess.sinceM || 0;
    }
    if (reckonedM >= fixings[k].errorM) return;
    // A balise just before a stop places it better than the station does.
    const keepsMark = chain[k + 1]?.turns || fixings[k].errorM === Infinity;
    if (guess.mark && !keepsMark) fixings[k].shiftM = fixings[k - 1].shiftM - guess.missM;
    fixings[k].errorM = reckonedM + (keepsMark ? Math.abs(guess.missM) : 0);
  });
  for (let k = chain.length - 2; k >= 0; k--) {
    if (!chain[k].mark)
      fixings[k].errorM = Math.min(fixings[k].errorM, fixings[k + 1].errorM + grownM(chain[k], chain[k + 1]));
  }
  return fixings.map(({ shiftM, errorM }, k) => ({
    shiftM,
    errorM: Math.max(errorM, spreadM.get(chain[k].index) ?? 0),
  }));
}

/** The rows between two stations where the train is taken to have turned at neither, which is how a depot looks. */
export function excursionsOf({ chain }: Match, sightings: Sighting[]): [first: number, last: number][] {
  return chain.flatMap(({ parent, turns, anchor, index }, k) => {
    if (k === 0 || !turns || !parent || parent.mark || sightings[parent.index].turn === RECORDED_TURN) return [];
    const next = chain.slice(k).find(({ mark }) => mark);
    return [
      [
        sightings[anchor?.index ?? index - 1].last + 1,
        next ? sightings[next.index].first - 1 : (sightings.at(-1)?.last ?? 0),
      ],
    ];
  });
}

/** Follows the only way on from the first or last matched sighting, as long as the train cannot have turned. */
function layBeyond(
  match: Match,
  sightings: Sighting[],
  movement: Movement,
  step: 1 | -1,
  errorM: number,
  put: Put,
): void {
  const { netM, doubtM } = movement;
  const guess = match.chain[step > 0 ? match.chain.length - 1 : 0];
  const from = sightings[guess.index];
  const beyond = (step > 0 ? sightings.slice(guess.index) : sightings.slice(0, guess.index + 1).reverse()).filter(
    ({ kind }) => kind === "halt",
  );
  const blocked = beyond.find(({ turn }) => turn >= LIKELY_TURN);
  if (beyond.length - Number(from.kind === "halt") > MOST_STOPS_BEYOND) return;
  const end = blocked ? (step > 0 ? blocked.last : blocked.first) : step > 0 ? netM.length - 1 : 0;
  const { wheel, error } = wheelOf(match, sightings);
  const start = step > 0 ? guess : match.chain[1].turns ? guess : turned(guess);
  const walk = onlyWay(start, wheel * Math.abs(netM[end] - from.netM) + 1);
  for (let row = (step > 0 ? from.last : from.first) + step; (end - row) * step >= 0; row += step) {
    const ranM = Math.abs(netM[row] - from.netM);
    if (wheel * ranM > walk.lengthM) return;
    const grownM = (error + DRIFT) * ranM + Math.abs(doubtM[row] - doubtM[from.row]);
    put(row, walk.seek(wheel * ranM).step.arc.line, walk.km, errorM + grownM);
  }
}

/** Rows `first` to `last` along a walk, in step with the counter, between two places that are known so well. */
export function layAlong(
  walk: Walk,
  { netM, doubtM }: Movement,
  rows: [first: number, last: number],
  [a, b]: { row: number; netM: number; atM: number; errorM: number }[],
  put: Put,
): void {
  const countedM = b.netM - a.netM;
  const budgetM = DRIFT * Math.abs(countedM) + doubtM[b.row] - doubtM[a.row];
  for (let row = rows[0]; row <= rows[1]; row++) {
    const share = (netM[row] - a.netM) / countedM || 0;
    const inside = Math.min(1, Math.max(0, share));
    const errorM = a.errorM + inside * (b.errorM - a.errorM) + 2 * inside * (1 - inside) * budgetM;
    put(
      row,
      walk.seek(Number.isFinite(share) ? a.atM + share * (b.atM - a.atM) : a.atM).step.arc.line,
      walk.km,
      errorM,
    );
  }
}

export function layRows(
  match: Match,
  sightings: Sighting[],
  movement: Movement,
  spreadM: Map<number, number>,
  put: Put,
): void {
  const { chain } = match;
  const fixings = fixingsOf(match, sightings, movement, spreadM);
  for (let k = 1; k < chain.length; k++) {
    const [from, to] = [sightings[chain[k - 1].index], sightings[chain[k].index]];
    const walk = hopOf(chain[k]);
    const ends = [
      { ...from, atM: (chain[k].turns ? -1 : 1) * fixings[k - 1].shiftM, errorM: fixings[k - 1].errorM },
      { ...to, atM: walk.lengthM + fixings[k].shiftM, errorM: fixings[k].errorM },
    ];
    layAlong(walk, movement, [k === 1 ? from.first : from.row, k === chain.length - 1 ? to.last : to.row], ends, put);
  }
  layBeyond(match, sightings, movement, -1, fixings[0].errorM, put);
  layBeyond(match, sightings, movement, 1, fixings[chain.length - 1].errorM, put);
}
