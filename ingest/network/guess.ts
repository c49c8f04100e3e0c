/** The state of a search for a path. A score is the logarithm of how much likelier the sightings are on a path than by chance. */
import { type Arc, type Spot, turned } from "./graph.ts";
import type { Mark } from "./marks.ts";
import type { Sighting } from "./sightings.ts";
import { type Trail, Walk } from "./walk.ts";

/**
 * Where one path has the train at one sighting. It is a class because the engine would put the objects of a literal straight
 * into its old heap, once a few thousand have outlived a step, and nearly all of these die at the next.
 */
export class Guess implements Spot {
  /** It left its parent by the way it came. */
  turns = false;
  trail: Trail | undefined;
  mark: Mark | undefined;
  /** The latest guess on its path that has a mark, before this one. */
  anchor: Guess | undefined;
  /** The counted distance from the anchor, which a turn-back undoes, and the variance that is not the wheel's. */
  sinceM = 0;
  noise = 0;
  /** How far beyond the reckoned place its mark is. */
  missM = 0;
  /** True metres in a counted one. `variance` is that of this figure. */
  wheel = 1;
  score = 0;
  /** The part of this step's score that is the mark's nearness, and the part that is the timetable's. */
  fit = 0;
  booked = 0;
  /** What its choices at junctions have cost in all. */
  branching = 0;
  /** How many of the places that it must pass it has passed. */
  passed = 0;
  /** The timetable's service that it is keeping to. */
  service: unknown;
  /** Other paths to the same mark that were nearly as good. */
  rivals: Guess[] | undefined;

  constructor(
    public arc: Arc,
    public atM: number,
    public index: number,
    public parent: Guess | undefined,
    public variance: number,
  ) {
    this.anchor = parent?.mark ? parent : parent?.anchor;
    this.wheel = parent?.wheel ?? 1;
    this.service = parent?.service;
  }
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
/** A mark's stated error is this many standard deviations. */
export const ERROR_SPREADS = 2.5;
/** Slip, and kilometres that are not quite 1,000 m. */
export const SLIP = 0.002;

export const varianceOf = ({ landmark }: Mark): number => (landmark.errorM / ERROR_SPREADS) ** 2;

/** The logarithm of the normal density. */
export const nearness = (missM: number, variance: number): number =>
  -(missM * missM) / (2 * variance) - Math.log(2 * Math.PI * variance) / 2;

/** The way from a guess's parent to it. */
export const hopOf = ({ parent, turns, trail, atM }: Guess): Walk =>
  Walk.along(turns ? turned(parent as Guess) : (parent as Guess), trail, atM);

/** How far one guess is behind another. Which way trains usually go at a junction is no evidence, so it cannot widen that. */
export const behind = (guess: Guess, best: Guess): number =>
  Math.min(best.score - guess.score, best.score + best.branching - guess.score - guess.branching);

export function chainOf(last: Guess): Guess[] {
  const chain: Guess[] = [];
  for (let guess: Guess | undefined = last; guess; guess = guess.parent) chain.push(guess);
  return chain.reverse();
}
