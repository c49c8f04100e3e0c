/** Where the other paths that fit part from the best one. */
import type { Line } from "../../model/line.ts";
import { areAlike, COMPARED_EVERY_M, type Contest, type IsRestricted, joinContests } from "./alike.ts";
import { ALSO_FITS, behind, type Guess, hopOf } from "./guess.ts";
import type { Movement } from "./halts.ts";
import type { Match } from "./match.ts";
import type { Sighting } from "./sightings.ts";
import type { Walk } from "./walk.ts";

/** Two places this close, on one line and facing one way, are one path that is less surely known. */
const SAME_PATH_KM = 2;
/** After a turn-back that may not have been one, two paths are still together for this far. */
const TOGETHER_KM = 0.2;

/** For each sighting, the guesses of other paths that fit. */
function rivalsByIndex({ chain, rivals }: Match): Map<number, Guess[]> {
  const seen = new Set(chain);
  const found = new Map<number, Guess[]>();
  const last = chain[chain.length - 1];
  const open = [
    ...rivals.map((guess) => ({ guess, deficit: guess.index === last.index ? Math.max(0, behind(guess, last)) : 0 })),
    ...chain.flatMap((best) => (best.rivals ?? []).map((guess) => ({ guess, deficit: behind(guess, best) }))),
  ];
  for (const { guess: start, deficit } of open) {
    for (let guess = start; guess.parent && !seen.has(guess); guess = guess.parent) {
      seen.add(guess);
      if (!found.get(guess.index)?.push(guess)) found.set(guess.index, [guess]);
      for (const rival of guess.rivals ?? []) {
        const more = deficit + Math.max(0, behind(rival, guess));
        if (more < ALSO_FITS) open.push({ guess: rival, deficit: more });
      }
    }
  }
  return found;
}

export interface Rivalry {
  contests: Contest[];
  /** For each sighting, how far ahead or behind another reading of the same path has the train. */
  spreadM: Map<number, number>;
}

/** With more rivals than this, a hop is taken to be in doubt without comparing them. */
const MOST_RIVALS_A_HOP = 50;

export function rivalryOf(
  match: Match,
  sightings: Sighting[],
  { time, netM }: Movement,
  isRestricted?: IsRestricted,
): Rivalry {
  const contests: Contest[] = [];
  const spreadM = new Map<number, number>();
  const rivals = rivalsByIndex(match);
  for (const guess of match.chain.slice(1)) {
    const others = rivals.get(guess.index) ?? [];
    const [from, to] = [sightings[guess.index - 1], sightings[guess.index]];
    const own = hopOf(guess);
    const rowAt = (share: number): number => {
      let row = from.row;
      while (row < to.row && Math.abs(netM[row] - from.netM) < share * Math.abs(to.netM - from.netM)) row++;
      return row;
    };
    const compare = (other: Walk): void => {
      const points = Math.max(1, Math.ceil(own.lengthM / COMPARED_EVERY_M));
      let [first, last, alike] = [-1, -1, true];
      const lines = new Set<Line>();
      for (let k = 0; k <= points; k++) {
        const [a, b] = [own, other].map((walk) => walk.seek((k / points) * walk.lengthM));
        const [arcA, arcB] = [a.step.arc, b.step.arc];
        const apartKm = arcA.line === arcB.line ? Math.abs(a.km - b.km) : Infinity;
        if (apartKm <= (arcA.sign === arcB.sign ? SAME_PATH_KM : TOGETHER_KM)) {
          const index = 2 * k < points ? guess.index - 1 : guess.index;
          spreadM.set(index, Math.max(spreadM.get(index) ?? 0, apartKm * 1000));
        } else if (!sameArcs(own, other)) {
          [first, last] = [first < 0 ? k : first, k];
          alike &&= areAlike(
            { line: arcA.line, km: a.km },
            { line: arcB.line, km: b.km },
            time[from.row],
            isRestricted,
          );
          lines.add(arcA.line).add(arcB.line);
        }
      }
      if (first < 0) return;
      const [firstRow, lastRow] = [
        first === 0 ? from.row : rowAt((first - 1) / points),
        last === points ? to.row : rowAt((last + 1) / points),
      ];
      contests.push({ first: firstRow, last: lastRow, alike, lines });
    };
    for (const other of others.slice(0, MOST_RIVALS_A_HOP)) compare(hopOf(other));
    if (others.length > MOST_RIVALS_A_HOP)
      contests.push({ first: from.row, last: to.row, alike: false, lines: new Set() });
  }
  return { contests: joinContests(contests), spreadM };
}

/** The same way with its ends a little apart, so that it crosses each junction a moment sooner or later. */
function sameArcs(a: Walk, b: Walk): boolean {
  const near = (x: number, y: number) => Math.abs(x - y) <= SAME_PATH_KM * 1000;
  return (
    a.steps.length === b.steps.length &&
    a.steps.every(
      ({ arc, fromM, toM }, k) => arc === b.steps[k].arc && near(fromM, b.steps[k].fromM) && near(toM, b.steps[k].toM),
    )
  );
}
