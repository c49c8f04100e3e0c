/**
 * Whether a path fits by more than chance. Only the first call at each station counts, since a shuttle between two
 * stations fits any two that are as far apart, however often it runs.
 */
import { type Guess, nearness, type Search, SLIP, varianceOf } from "./guess.ts";

/** Drivers stop more exactly on some railways than on others. Each is a share of a mark's stated spread. */
const EXACTNESS = [0.2, 0.5, 1];
/** Hops within this share of each other's length are alike. */
const ALIKE = 0.15;

interface Hop {
  countedM: number;
  trueM: number;
  /** The variance from its two marks, and from all else but the wheel. */
  marks: number;
  noise: number;
  gapM: number;
}

/** Where a train's hops are all much alike, as on a metro, one more of that length says little. */
function chanceGapM(hop: Hop, hops: Hop[]): number {
  const variance = (ALIKE * hop.countedM) ** 2 + hop.marks;
  const sum = hops.reduce(
    (total, other) => total + (other === hop ? 0 : Math.exp(nearness(other.countedM - hop.countedM, variance))),
    0,
  );
  return Math.min(hop.gapM, hops.length / sum);
}

function fitOf(hops: Hop[], exactness: number, wheelSpread: number): number {
  let [wheel, variance, fit] = [1, wheelSpread ** 2, 0];
  for (const { countedM, trueM, marks, noise, gapM } of hops) {
    const total = marks * exactness ** 2 + noise + countedM ** 2 * variance;
    const missM = trueM - wheel * countedM;
    fit += nearness(missM, total) + Math.log(gapM);
    const gain = (variance * countedM) / total;
    wheel += gain * missM;
    variance = Math.max(SLIP ** 2, variance * (1 - gain * countedM));
  }
  return fit;
}

/** The logarithm of the odds against chance, for a path whose start was known. */
export function evidenceOf(chain: Guess[], { wheelSpread }: Search): number {
  const seen = new Set([chain[0].mark?.landmark.name]);
  const hops: Hop[] = [];
  let [rest, booked] = [0, 0];
  for (const guess of chain.slice(1)) {
    const { mark, anchor, parent } = guess;
    if (!mark || !anchor?.mark || !parent) continue;
    const gain = guess.score - anchor.score - guess.booked;
    if (guess.service !== anchor.service) booked += guess.booked;
    if (seen.has(mark.landmark.name)) {
      rest += Math.min(0, gain);
      continue;
    }
    seen.add(mark.landmark.name);
    rest += gain - guess.fit;
    const [before, own] = [anchor.mark, mark].map(varianceOf);
    const trueM = parent.wheel * guess.sinceM + guess.missM;
    hops.push({ countedM: guess.sinceM, trueM, marks: before + own, noise: guess.noise - before, gapM: mark.gapM });
  }
  const weighed = hops.map((hop) => ({ ...hop, gapM: chanceGapM(hop, hops) }));
  const fits = EXACTNESS.map((exactness) => fitOf(weighed, exactness, wheelSpread));
  const best = Math.max(...fits);
  return rest + booked + best + Math.log(fits.reduce((sum, fit) => sum + Math.exp(fit - best), 0) / fits.length);
}
