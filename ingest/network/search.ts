/** Follows every path that fits the sightings so far, one sighting at a time, and drops those that fall far behind. */
import type { Arc } from "./graph.ts";
import { ALSO_FITS, behind, ERROR_SPREADS, Guess, nearness, type Search, SLIP, varianceOf } from "./guess.ts";
import type { Mark } from "./marks.ts";
import type { Sighting } from "./sightings.ts";
import type { Trail } from "./walk.ts";

// Our defaults.
export const BEAM = 12;
const MOST_GUESSES = 20_000;
const MOST_ARCS_A_STEP = 500_000;
/** No one match is worth more, so a path that is this far under the floor need not be followed. */
const MOST_FOR_A_STOP = 4;
/** A match may be this many standard deviations off. */
const GATE = 3.2;
const STATIONS_LEFT_OUT = Math.log(0.4);
const BEYOND_THE_FILE = 1.5;
const TURN_AT_TERMINUS = { afterS: 45, chance: 0.9 };

function passing(via: Search["via"], passed: number, arc: Arc): number {
  let count = passed;
  while (via?.[count]?.has(arc)) count++;
  return count;
}

export function startAt(mark: Mark, index: number, { wheelSpread, via }: Search): Guess {
  const guess = new Guess(mark.arc, mark.atM, index, undefined, wheelSpread ** 2);
  guess.mark = mark;
  guess.passed = passing(via, 0, mark.arc);
  return guess;
}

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
  private readonly drift: number;
  private readonly laterM: number;
  private readonly markVariance: number;
  private readonly mostGain: number;
  /** What it is worth that the sighting was at no mark, and that it was at one. */
  private readonly elsewhereGain: number;
  private readonly markGain: number;
  // The departure that is being followed.
  private parent!: Guess;
  private turns = false;
  private leftWith = 0;
  private sinceM = 0;
  private noise = 0;
  private gateM = 0;

  constructor(
    private readonly search: Search,
    private readonly index: number,
    /** It rises as better guesses are found. */
    public floor: number,
  ) {
    const { sightings, doubtsM } = search;
    this.sighting = sightings[index];
    this.hopM = Math.abs(this.sighting.netM - sightings[index - 1].netM);
    const doubtM = doubtsM[index] - doubtsM[index - 1] + this.sighting.slackM + sightings[index - 1].slackM;
    this.drift = (SLIP * this.hopM) ** 2 + (doubtM / ERROR_SPREADS) ** 2;
    const later = search.toGoalM ? sightings.slice(index + 1) : [];
    this.laterM = later.reduce((sum, { netM }, k) => sum + Math.abs(netM - sightings[index + k].netM), 0);
    const [first] = this.sighting.marks.values();
    this.markVariance = first ? varianceOf(first[0]) : 0;
    [this.elsewhereGain, this.markGain] = [this.sighting.elsewhere, 1 - this.sighting.elsewhere].map(Math.log);
    this.mostGain = MOST_FOR_A_STOP + (search.book || this.sighting.kind !== "halt" ? BEAM / 2 : 0);
  }

  from(parent: Guess): void {
    const chance = turnChance(parent, this.search.sightings[this.index - 1]);
    this.leave(parent, false, Math.log(1 - chance));
    if (chance > 0) this.leave(parent, true, Math.log(chance));
  }

  private leave(parent: Guess, turns: boolean, gain: number): void {
    if (parent.score + gain + this.mostGain < this.floor) return;
    const arc = turns ? parent.arc.back : parent.arc;
    const fromM = turns ? arc.lengthM - parent.atM : parent.atM;
    const beforeM = parent.mark ? 0 : parent.sinceM;
    this.parent = parent;
    this.turns = turns;
    this.leftWith = parent.score + gain;
    this.sinceM = (turns ? -beforeM : beforeM) + this.hopM;
    this.noise = (parent.mark ? varianceOf(parent.mark) : parent.noise) + this.drift;
    this.gateM = GATE * Math.sqrt(this.noise + this.markVariance + this.sinceM ** 2 * parent.variance);
    const passed = passing(this.search.via, parent.passed, arc);
    this.runOn(arc, fromM, fromM + parent.wheel * this.hopM, undefined, 0, passed, false);
  }

  /** `atM` is the reckoned place, measured from the start of `arc`, and may be far beyond it. */
  private runOn(
    arc: Arc,
    fromM: number,
    atM: number,
    trail: Trail | undefined,
    cost: number,
    passed: number,
    leftOut: boolean,
  ): void {
    const { gateM, parent, sighting } = this;
    const { via, toGoalM, openEnds } = this.search;
    const marks = sighting.marks.get(arc);
    let passedBy = leftOut;
    for (let k = 0; marks && k < marks.length && marks[k].atM <= atM + gateM; k++) {
      const mark = marks[k];
      if (mark.atM < atM - gateM) passedBy ||= mark.atM > fromM + 1;
      else if (mark.landmark.name !== parent.mark?.landmark.name || Math.abs(mark.atM - fromM) >= 1) {
        this.match(mark, atM, trail, cost, passed, passedBy);
      }
    }
    const beyond = atM > arc.lengthM;
    if (sighting.elsewhere > 0 && (atM >= 0 || !trail) && (!beyond || (openEnds && arc.next.length === 0))) {
      const listed = sighting.kind !== "balise" || arc.line.balises.length > 0;
      const guess = this.guess(
        arc,
        atM,
        trail,
        cost + (beyond ? BEYOND_THE_FILE : 0),
        passed,
        listed ? this.elsewhereGain : 0,
      );
      if (guess) this.unmatched.push(guess);
    }
    if (atM + gateM < arc.lengthM || this.arcs > MOST_ARCS_A_STEP) return;
    const leftM = atM - arc.lengthM;
    for (const way of arc.next) {
      if (this.leftWith - cost - way.cost + this.mostGain < this.floor) continue;
      if (toGoalM && toGoalM(way.arc) > 1.15 * (leftM + this.laterM) + gateM) continue;
      this.arcs++;
      this.runOn(
        way.arc,
        -2,
        leftM,
        { arc: way.arc, before: trail },
        cost + way.cost,
        passing(via, passed, way.arc),
        passedBy,
      );
    }
  }

  private guess(
    arc: Arc,
    atM: number,
    trail: Trail | undefined,
    cost: number,
    passed: number,
    gain: number,
    mayGain = 0,
  ): Guess | undefined {
    const score = this.leftWith - cost + gain;
    if (score + mayGain < this.floor) return undefined;
    const guess = new Guess(arc, atM, this.index, this.parent, this.parent.variance);
    guess.turns = this.turns;
    guess.trail = trail;
    guess.sinceM = this.sinceM;
    guess.noise = this.noise;
    guess.score = score;
    guess.branching = this.parent.branching + cost;
    guess.passed = passed;
    // A path that has yet to pass its stated places may lead for now, and still be of no use.
    if (!this.search.via?.length) this.floor = Math.max(this.floor, score - BEAM);
    return guess;
  }

  private match(
    mark: Mark,
    reckonedM: number,
    trail: Trail | undefined,
    cost: number,
    passed: number,
    leftOut: boolean,
  ): void {
    const { sinceM, sighting } = this;
    const { variance } = this.parent;
    const missM = mark.atM - reckonedM;
    const total = this.noise + varianceOf(mark) + sinceM ** 2 * variance;
    const fit = nearness(missM, total) + Math.log(mark.gapM);
    const gain = fit + this.markGain + (leftOut && sighting.kind === "halt" ? STATIONS_LEFT_OUT : 0);
    const guess = this.guess(mark.arc, mark.atM, trail, cost, passed, gain, this.mostGain - MOST_FOR_A_STOP);
    if (!guess) return;
    const learnt = (variance * sinceM) / total;
    guess.mark = mark;
    guess.missM = missM;
    guess.fit = fit;
    guess.wheel += learnt * missM;
    guess.variance = Math.max(SLIP ** 2, variance * (1 - learnt * sinceM));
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

/** The guesses at sighting `index` that score at least `floor`, the best first. None when there are too many ways to try. */
export function advance(search: Search, guesses: Guess[], index: number, floor: number): Guess[] {
  const step = new Advance(search, index, floor);
  for (const guess of guesses) step.from(guess);
  if (step.arcs > MOST_ARCS_A_STEP) return [];
  const kept = step.unmatched.filter(({ score }) => score >= step.floor);
  for (const same of step.matched.values()) for (const guess of same) if (guess.score >= step.floor) kept.push(guess);
  if (kept.length > MOST_GUESSES) return kept.sort((a, b) => b.score - a.score).slice(0, MOST_GUESSES);
  const best = kept.reduce((place, { score }, k) => (score > kept[place].score ? k : place), 0);
  if (best > 0) [kept[0], kept[best]] = [kept[best], kept[0]];
  return kept;
}
