/** A path is one straight line only until the train turns back and takes another branch. */
import type { Samples } from "../samples.ts";
import { type Part, type Path, SAME_PLACE } from "./path.ts";
import { isBelieved } from "./stints.ts";

const TURN_KM = 0.05;
const STANDING_KMH = 1;

/** The middle of the stop at which the train turned. */
function restAround({ speed, length }: Samples, row: number): number {
  let [first, last] = [row, row + 1];
  while (speed && first > 0 && speed[first] <= STANDING_KMH) first--;
  while (speed && last < length - 1 && speed[last] <= STANDING_KMH) last++;
  return (first + last + 1) >> 1;
}

/** The last turn before the first row that lies where another part already does. */
function nextFork(samples: Samples, { km, visits }: Path, start: number): number | undefined {
  const reach = new Map<Part, [low: number, high: number]>();
  const flagged = { flags: samples.flags };
  let [turn, far, way] = [start, -1, 0];
  for (const { first, last, part } of visits) {
    const others = [...reach].flatMap(([other, range]) => (other === part ? [] : [range]));
    for (let row = Math.max(first, start), own = reach.get(part); row <= last; row++) {
      const here = km[row];
      if (Number.isNaN(here) || !isBelieved(flagged, row)) continue;
      if (far < 0 || (here - km[far]) * way > 0) far = row;
      else if (Math.abs(here - km[far]) > TURN_KM)
        [turn, way, far] = [way ? far : turn, Math.sign(here - km[far]), row];
      own ??= reach.set(part, [here, here]).get(part) as [number, number];
      if (here > own[0] && here < own[1]) continue;
      own[here <= own[0] ? 0 : 1] = here;
      for (let k = 0; k < others.length; k++) {
        if (Math.min(own[1], others[k][1]) - Math.max(own[0], others[k][0]) <= SAME_PLACE.km) continue;
        const rest = turn > start ? restAround(samples, turn) : start;
        return rest > start ? rest : row;
      }
    }
  }
  return undefined;
}

/** The rows at which to cut a run, so that the path of each piece is one straight line. */
export function forksOf(samples: Samples, path: Path): number[] {
  const rows: number[] = [];
  if (path.parts.length < 2) return rows;
  for (let row = nextFork(samples, path, 0); row !== undefined; row = nextFork(samples, path, row)) rows.push(row);
  return rows;
}
