/**
 * Follows every path that fits the sightings so far, one sighting at a time, and drops those that fall far behind.
 * A score is the logarithm of how much likelier the sightings are on that path than by chance.
 */
import { type Arc, type Spot, turned } from "./graph.ts";
import type { Mark } from "./marks.ts";
import type { Sighting } from "./sightings.ts";
import { type Trail, Walk } from "./walk.ts";

/** Where one path has the train at one sighting. */
export interface Guess extends Spot {
  parent: Guess | undefined;
  index: number;
  /** It left its parent by the way it came. */
  turns: boolean;
  trail: Trail | undefined;
  mark: Mark | undefined;
  /** The latest guess on its path that has a mark, before this one. */
  anchor: Guess | undefined;
  /** The counted distance from the anchor, which a turn-back undoes, and the variance that is not the wheel's. */
  sinceM: number;
  noise: number;
  /** How far beyond the reckoned place its mark is. */
  missM: number;
  /** True metres in a counted one, and the variance of that. */
  wheel: number;
  variance: number;
  score: number;
  /** The part of this step's score that is the mark's nearness, and the part that is the timetable's. */
  fit: number;
  booked: number;
  /** What its choices at junctions have cost in all. */
  branching: number;
  /** How many of the places that it must pass it has passed. */
  passed: number;
  /** The timetable's service that it is keeping to. */
  service: unknown;
  /** Other paths to the same mark that were nearly as good. */
  rivals: Guess[] | undefined;
}

export interface Search {
  sightings: Sighting[];
  /** Of each sighting, from the first. */
  doubtsM: number[];
  /** The standard deviation of the wheel's error, as a share. */
  wheelSpread: number;
  /** What a path must pass, in order. */
  via?: Set<Arc>[];
  /** The shortest way from an arc's start to where the last sighting must be. */
  toGoalM?(arc: Arc): number;
  /** A train may run on beyond the end of what a line's file lists. */
  openEnds?: boolean;
  /** Sets `booked` and `service` on a guess that has a mark. */
  book?(guess: Guess): void;
}

// Our defaults.
/** A path that is less than 50 times less likely than the best one also fits. */
export const ALSO_FITS = Math.log(50);
export const BEAM = 12;
const MOST_GUESSES = 20_000;
const MOST_ARCS_A_STEP = 300_000;
const MOST_BRANCHING_A_HOP = 10;
/** A mark's stated error is this many standard deviations, and a match may be `GATE` of them off. */
export const ERROR_SPREADS = 2.5;
const GATE = 3.2;
/** Slip, and kilometres that are not quite 1,000 m. */
export const SLIP = 0.002;
const STATIONS_LEFT_OUT = Math.log(0.4);
const BEYOND_THE_FILE = 1.5;
const TURN_AT_TERMINUS = { afterS: 45, chance: 0.9 };

export const density = (missM: number, variance: number): number =>
  Math.exp(-(missM * missM) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

const spreadOf = ({ landmark }: Mark): number => landmark.errorM / ERROR_SPREADS;

export function startAt(mark: Mark, index: number, { wheelSpread, via }: Search): Guess {
  return {
    arc: mark.arc,
    atM: mark.atM,
    parent: undefined,
    index,
    turns: false,
    trail: undefined,
    mark,
    anchor: undefined,
    sinceM: 0,
    noise: 0,
    missM: 0,
    wheel: 1,
    variance: wheelSpread ** 2,
    score: 0,
    fit: 0,
    booked: 0,
    branching: 0,
    passed: passing(via, 0, mark.arc),
    service: undefined,
    rivals: undefined,
  };
}

function passing(via: Search["via"], passed: number, arc: Arc): number {
  let count = passed;
  while (via?.[count]?.has(arc)) count++;
  return count;
}

/** The way from a guess's parent to it. */
export const hopOf = ({ parent, turns, trail, atM }: Guess): Walk =>
  Walk.along(turns ? turned(parent as Guess) : (parent as Guess), trail, atM);

/** How far one guess is behind another. Which way trains usually go at a junction is no evidence, so it cannot widen that. */
export const behind = (guess: Guess, best: Guess): number =>
  Math.min(best.score - guess.score, best.score + best.branching - guess.score - guess.branching);

function turnChance({ arc, mark, parent }: Guess, { turn, seconds, marks }: Sighting): number {
  if (!parent) return 0;
  const terminus = mark && arc.next.length === 0 && marks.get(arc)?.at(-1) === mark;
  return terminus && seconds >= TURN_AT_TERMINUS.afterS ? Math.max(turn, TURN_AT_TERMINUS.chance) : turn;
}

/** One step of the search: from the guesses at one sighting to those at the next. */
class Advance {
  readonly unmatched: Guess[] = [];
  readonly matched = new Map<Mark, Guess[]>();
  arcs = 0;
  private readonly sighting: Sighting;
  private readonly hopM: number;
  private readonly leftM: number;
  private readonly widestError: number;

  constructor(
    private readonly search: Search,
    private readonly index: number,
  ) {
    const { sightings } = search;
    this.sighting = sightings[index];
    this.hopM = Math.abs(this.sighting.netM - sightings[index - 1].netM);
    const later = search.toGoalM ? sightings.slice(index + 1) : [];
    this.leftM = later.reduce((sum, { netM }, k) => sum + Math.abs(netM - sightings[index + k].netM), 0);
    const [first] = this.sighting.marks.values();
    this.widestError = first ? spreadOf(first[0]) ** 2 : 0;
  }

  from(parent: Guess): void {
    const chance = turnChance(parent, this.search.sightings[this.index - 1]);
    this.leave(parent, false, Math.log(1 - chance));
    if (chance > 0) this.leave(parent, true, Math.log(chance));
  }

  private leave(parent: Guess, turns: boolean, gain: number): void {
    const { doubtsM, via } = this.search;
    const { hopM, index } = this;
    const { arc, atM } = turns ? turned(parent) : parent;
    const beforeM = parent.mark ? 0 : parent.sinceM;
    const drift = (SLIP * hopM) ** 2 + ((doubtsM[index] - doubtsM[index - 1]) / ERROR_SPREADS) ** 2;
    const base: Guess = {
      ...parent,
      arc,
      atM: atM + parent.wheel * hopM,
      parent,
      index,
      turns,
      trail: undefined,
      mark: undefined,
      anchor: parent.mark ? parent : parent.anchor,
      sinceM: (turns ? -beforeM : beforeM) + hopM,
      noise: (parent.mark ? spreadOf(parent.mark) ** 2 : parent.noise) + drift,
      missM: 0,
      score: parent.score + gain,
      fit: 0,
      booked: 0,
      passed: passing(via, parent.passed, arc),
      rivals: undefined,
    };
    const gateM = GATE * Math.sqrt(base.noise + this.widestError + base.sinceM ** 2 * base.variance);
    this.runOn(base, gateM, atM, false);
  }

  /** `here.atM` is the reckoned place, measured from the start of `here.arc`, and may be far beyond it. */
  private runOn(here: Guess, gateM: number, fromM: number, leftOut: boolean): void {
    const { arc, atM } = here;
    const { marks, elsewhere, kind } = this.sighting;
    const { via, toGoalM, openEnds } = this.search;
    let passedBy = leftOut;
    for (const mark of marks.get(arc) ?? []) {
      if (mark.atM > atM + gateM) break;
      const again = mark.landmark.name === here.parent?.mark?.landmark.name && Math.abs(mark.atM - fromM) < 1;
      if (again || (mark.atM < fromM - gateM && !here.trail)) continue;
      if (mark.atM >= atM - gateM) this.match(here, mark, passedBy && kind === "halt");
      else if (mark.atM > fromM) passedBy = true;
    }
    const beyond = atM > arc.lengthM;
    if (elsewhere > 0 && (atM >= 0 || !here.trail) && (!beyond || (openEnds && arc.next.length === 0))) {
      const cost = beyond ? BEYOND_THE_FILE : 0;
      const listed = kind !== "balise" || arc.line.balises.length > 0;
      const score = here.score + (listed ? Math.log(elsewhere) : 0) - cost;
      this.unmatched.push({ ...here, score, branching: here.branching + cost });
    }
    if (atM + gateM < arc.lengthM || this.arcs > MOST_ARCS_A_STEP) return;
    for (const { arc: next, cost } of arc.next) {
      const branching = here.branching + cost;
      const leftM = atM - arc.lengthM;
      const hopeless = toGoalM
        ? toGoalM(next) > 1.15 * (leftM + this.leftM) + gateM
        : branching - (here.parent as Guess).branching > MOST_BRANCHING_A_HOP;
      if (hopeless) continue;
      this.arcs++;
      const trail = { arc: next, before: here.trail };
      const passed = passing(via, here.passed, next);
      const score = here.score - cost;
      this.runOn({ ...here, arc: next, atM: leftM, trail, score, branching, passed }, gateM, -Infinity, passedBy);
    }
  }

  private match(here: Guess, mark: Mark, leftOut: boolean): void {
    const { sinceM, noise, variance } = here;
    const missM = mark.atM - here.atM;
    const total = noise + spreadOf(mark) ** 2 + sinceM ** 2 * variance;
    const fit = Math.log(density(missM, total) * mark.gapM);
    const gain = (variance * sinceM) / total;
    const guess: Guess = {
      ...here,
      atM: mark.atM,
      mark,
      missM,
      wheel: here.wheel + gain * missM,
      variance: Math.max(SLIP ** 2, variance * (1 - gain * sinceM)),
      score: here.score + fit + Math.log(1 - this.sighting.elsewhere) + (leftOut ? STATIONS_LEFT_OUT : 0),
      fit,
    };
    this.search.book?.(guess);
    guess.score += guess.booked;
    this.keep(mark, guess);
  }

  /** Two paths that reach one mark with one wheel have the same future, so only the better goes on. */
  private keep(mark: Mark, guess: Guess): void {
    const known = this.matched.get(mark);
    if (!known) return void this.matched.set(mark, [guess]);
    const place = known.findIndex(
      ({ wheel, variance, passed }) =>
        passed === guess.passed && (wheel - guess.wheel) ** 2 <= Math.min(variance, guess.variance),
    );
    if (place < 0) return void known.push(guess);
    const [best, other] = guess.score > known[place].score ? [guess, known[place]] : [known[place], guess];
    const rivals = [other, ...(other.rivals ?? []), ...(best.rivals ?? [])].filter(
      (it) => behind(it, best) < ALSO_FITS,
    );
    other.rivals = undefined;
    best.rivals = rivals.length > 0 ? rivals : undefined;
    known[place] = best;
  }
}

/** The guesses at sighting `index` that score at least `floor`, best first. None when there are too many ways to try. */
export function advance(search: Search, guesses: Guess[], index: number, floor: number): Guess[] {
  const step = new Advance(search, index);
  for (const guess of guesses) step.from(guess);
  if (step.arcs > MOST_ARCS_A_STEP) return [];
  const all = step.unmatched.concat([...step.matched.values()].flat());
  const least = Math.max(floor, all.reduce((best, { score }) => Math.max(best, score), -Infinity) - BEAM);
  return all
    .filter(({ score }) => score >= least)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_GUESSES);
}

export function chainOf(last: Guess): Guess[] {
  const chain: Guess[] = [];
  for (let guess: Guess | undefined = last; guess; guess = guess.parent) chain.push(guess);
  return chain.reverse();
}
