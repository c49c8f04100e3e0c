/** Finds the stretches of a day that the network explains, and the path of each. */
import { evidenceOf } from "./evidence.ts";
import { ALSO_FITS, behind, chainOf, type Guess, type Search } from "./guess.ts";
import { advance, BEAM, startAt } from "./search.ts";

export interface Match {
  /** One guess for each sighting, from the first matched to the last. */
  chain: Guess[];
  /** Other paths that fit, up to the same last sighting. */
  rivals: Guess[];
  /** The logarithm of the odds against a fit by chance. */
  evidence: number;
}

// Our defaults.
/** A path is believed at odds of 1,000 to 1 against chance. */
export const BELIEVED = Math.log(1000);
/** A path that scores less is no better than a fresh start. */
const FLOOR = -3;
/** A path that falls this far from its best has left the known lines. */
const LOST = 9;
/** A last stop may be this much out of the ordinary. */
const LAST_STOP = 3;
/** Where a train came from or went to unknown lines, the stops nearest to them may fit by chance, and this much is left off. */
const MARGIN = 4;
/** A fresh start from every station is the dearest step, so on a day that fits nowhere most stops get none. */
const FRESH_STARTS = { first: 5, thenEvery: 3 };
const FEWEST_UNEXPLAINED = 2;

const rivalsOf = (best: Guess, guesses: Guess[]): Guess[] =>
  guesses.filter((guess) => guess !== best && behind(guess, best) < ALSO_FITS);

function startsAt(search: Search, index: number): Guess[] {
  const starts: Guess[] = [];
  for (const marks of search.sightings[index].marks.values())
    for (const mark of marks) starts.push(startAt(mark, index, search));
  return starts;
}

/** The best path from sighting `first` or later, until it is lost or the day ends. */
function follow(search: Search, first: number): { best?: Guess; others: Guess[]; tried: number } {
  let guesses: Guess[] = [];
  let found: { best?: Guess; others: Guess[] } = { others: [] };
  let [peak, tried, chances] = [0, 0, 0];
  for (let index = first; index < search.sightings.length; index++) {
    if (guesses.length > 0) guesses = advance(search, guesses, index, FLOOR);
    const [leader] = guesses;
    if (leader?.mark && leader.score > Math.max(0, peak - LAST_STOP)) found = { best: leader, others: guesses };
    peak = Math.max(peak, leader?.score ?? 0);
    if (found.best && (!leader || leader.score < peak - LOST)) break;
    if ((leader && leader.score + FLOOR > BEAM - ALSO_FITS) || search.sightings[index + 1]?.inYard !== false) continue;
    if (chances++ >= FRESH_STARTS.first && chances % FRESH_STARTS.thenEvery !== 0) continue;
    const starts = startsAt(search, index);
    tried += starts.length;
    guesses = guesses.length > 0 ? guesses.concat(starts) : starts;
  }
  return { ...found, tried };
}

/** Leaves off the ends that border on unexplained movement. */
function trimmed(chain: Guess[], unexplainedBefore: number, unexplainedAfter: number): Guess[] {
  const [startScore, endScore] = [chain[0].score, chain[chain.length - 1].score];
  const from =
    unexplainedBefore < FEWEST_UNEXPLAINED
      ? 0
      : chain.findIndex(({ mark, score }) => mark && score >= startScore + MARGIN);
  const to =
    unexplainedAfter < FEWEST_UNEXPLAINED
      ? chain.length - 1
      : chain.findLastIndex(({ mark, score }) => mark && score <= endScore - MARGIN);
  return from < 0 ? [] : chain.slice(from, to + 1);
}

/** For a day that may have started anywhere. */
export function matchFreely(search: Search): Match[] {
  const { sightings } = search;
  const haltsBetween = (from: number, to: number) =>
    sightings.slice(from, to).filter(({ kind, inYard }) => kind === "halt" && !inYard).length;
  const matches: Match[] = [];
  for (let first = 0; first < sightings.length - 1; ) {
    const { best, others, tried } = follow(search, first);
    if (!best) break;
    const whole = chainOf(best);
    const evidence = evidenceOf(whole, search) - Math.log(tried);
    const chain = trimmed(whole, haltsBetween(1, whole[0].index + 1), haltsBetween(best.index + 1, sightings.length));
    if (evidence >= BELIEVED && chain.length > 1) {
      const cutOff = whole.filter(({ index }) => index > chain[chain.length - 1].index);
      matches.push({
        chain,
        rivals: [...rivalsOf(best, others), ...cutOff.flatMap(({ rivals }) => rivals ?? [])],
        evidence,
      });
    }
    first = best.index + 1;
  }
  return matches;
}

/** For a run whose first sighting is stated. Its path must last to the end. */
export function matchFromStart(search: Search): Match | undefined {
  let guesses = startsAt(search, 0);
  for (let index = 1; index < search.sightings.length && guesses.length > 0; index++) {
    guesses = advance(search, guesses, index, -Infinity);
  }
  guesses = guesses.filter(({ passed }) => passed === (search.via?.length ?? 0));
  const [best] = guesses.sort((a, b) => b.score - a.score);
  if (!best) return undefined;
  const chain = chainOf(best);
  return { chain, rivals: rivalsOf(best, guesses), evidence: evidenceOf(chain, search) };
}
