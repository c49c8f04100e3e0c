/**
 * Whether a path fits by more than chance. Only the first call at each station counts, since a shuttle between two
 * stations fits any two that are as far apart, however often it runs.
 */
import { type Guess, nearness, type Search, SLIP, varianceOf } from "./guess.ts";

/** Drivers stop more exactly on some railways than on others. Each is a share of a mark's stated spread. */
const EXACTNESS = [0.2, 0.5, 1];
/** Hops within this share of each other's length are alike. */
const ALIKE = 0.15;

/** From one mark to the next that was matched. */
interface Hop {
  /** Each time that it was run, either way. */
  countedM: number[];
  trueM: number;
  /** The variances of where the train stops at its two marks, and from all else but the wheel. */
  before: number;
  own: number;
  noise: number;
  gapM: number;
  /** It goes straight on from the hop before it. */
  follows: boolean;
}

const lengthOf = ({ countedM }: Hop): number => countedM.reduce((sum, metres) => sum + metres, 0) / countedM.length;

/** Where a train's hops are all much alike, as on a metro, one more of that length says little. */
function chanceGapsM(hops: Hop[]): number[] {
  const lengths = hops.map(lengthOf);
  return hops.map(({ before, own, gapM }, k) => {
    const variance = (ALIKE * lengths[k]) ** 2 + before + own;
    const sum = lengths.reduce(
      (total, other, n) => total + (n === k ? 0 : Math.exp(nearness(other - lengths[k], variance))),
      0,
    );
    return Math.min(gapM, hops.length / sum);
  });
}

/** A Kalman filter over the wheel and how far short of its mark the train last stopped, which lengthens the next hop. */
function fitOf(hops: Hop[], exactness: number, wheelSpread: number): number {
  let [wheel, shortM, fit] = [1, 0, 0];
  let [ofWheel, ofShort, ofBoth] = [wheelSpread ** 2, 0, 0];
  for (const hop of hops) {
    if (!hop.follows) [shortM, ofShort, ofBoth] = [0, hop.before * exactness ** 2, 0];
    const [countedM, own] = [lengthOf(hop), hop.own * exactness ** 2];
    const shared = countedM * ofWheel - ofBoth;
    const total = countedM * (shared - ofBoth) + ofShort + own + hop.noise;
    const missM = hop.trueM - wheel * countedM + shortM;
    fit += nearness(missM, total);
    [wheel, shortM] = [wheel + (shared * missM) / total, (own * missM) / total];
    [ofWheel, ofShort, ofBoth] = [
      Math.max((SLIP / 2) ** 2, ofWheel - shared ** 2 / total),
      own - own ** 2 / total,
      (-shared * own) / total,
    ];
  }
  return fit;
}

/** The logarithm of the odds against chance, for a path whose start was known. */
export function evidenceOf(chain: Guess[], { wheelSpread }: Search): number {
  const seen = new Set([chain[0].mark?.landmark.name]);
  const hops = new Map<string, Hop>();
  let [rest, again] = [0, 0];
  let latest: Guess | undefined;
  for (const guess of chain.slice(1)) {
    const { mark, anchor, parent, sinceM } = guess;
    if (!mark || !anchor?.mark || !parent) continue;
    const gain = guess.score - anchor.score - guess.booked;
    const { name } = mark.landmark;
    const pair = JSON.stringify([name, anchor.mark.landmark.name].sort());
    const trueM = parent.wheel * sinceM + guess.missM;
    if (seen.has(name)) {
      again += gain;
      const hop = hops.get(pair);
      if (hop && Math.abs(hop.trueM - trueM) < 1) hop.countedM.push(sinceM);
      continue;
    }
    seen.add(name);
    rest += gain - guess.fit + (guess.service === anchor.service ? 0 : guess.booked);
    const [before, own] = [anchor.mark, mark].map(varianceOf);
    const follows = anchor === latest && !chain[anchor.index - chain[0].index + 1].turns;
    hops.set(pair, { countedM: [sinceM], trueM, before, own, noise: guess.noise - before, gapM: mark.gapM, follows });
    latest = guess;
  }
  const firsts = [...hops.values()];
  const chance = chanceGapsM(firsts).reduce((sum, gapM) => sum + Math.log(gapM), 0);
  const fits = EXACTNESS.map((exactness) => fitOf(firsts, exactness, wheelSpread));
  const best = Math.max(...fits);
  const mean = best + Math.log(fits.reduce((sum, fit) => sum + Math.exp(fit - best), 0) / fits.length);
  return rest + Math.min(0, again) + chance + mean;
}
