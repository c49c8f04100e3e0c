import { ALSO_FITS, ERROR_SPREADS, SLIP } from "./guess.ts";
import type { Match } from "./match.ts";
import type { Sighting } from "./sightings.ts";

export interface Wheel {
  /** True metres in a counted one, and the share by which that may be off. */
  wheel: number;
  error: number;
}

/** Over all the hops together, since where the train stopped at each station in between cancels out. */
export function wheelOf({ chain, evidence }: Match, sightings: Sighting[]): Wheel {
  const nominal = { wheel: 1, error: ERROR_SPREADS * Math.sqrt(chain[0].variance) };
  const last = chain[chain.length - 1];
  if (evidence < ALSO_FITS && sightings[last.index].kind !== "stated") return nominal;
  let [trueM, countedM, errorM] = [0, 0, 0];
  for (const guess of chain.slice(1)) {
    const { mark, parent, sinceM, missM, turns } = guess;
    if (turns || parent === chain[0]) errorM += 2 * (guess.anchor?.mark?.landmark.errorM ?? 0);
    if (!mark || !parent || sinceM <= 0) continue;
    trueM += parent.wheel * sinceM + missM;
    countedM += sinceM;
  }
  const error = errorM / countedM + SLIP;
  return error < nominal.error ? { wheel: trueM / countedM, error } : nominal;
}
