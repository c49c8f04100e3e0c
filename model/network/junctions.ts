import { perObject } from "../cache.ts";
import { labelKey } from "../label.ts";
import type { Line } from "../line.ts";
import { scaleOf } from "./scale.ts";

/** Where two lines meet, as a place on the scale of each. Either line may state it. */
export function junctionsBetween(a: Line, b: Line): [onA: number, onB: number][] {
  const stated = (from: Line, to: Line): [number, number][] =>
    (from.junctions ?? [])
      .filter(({ line }) => labelKey(line) === labelKey(to.id))
      .map(({ pk, line_pk }) => [scaleOf(from).listedAt(pk)[0], scaleOf(to).listedAt(line_pk)[0]]);
  return [...stated(a, b), ...stated(b, a).map(([onB, onA]): [number, number] => [onA, onB])];
}

/** Whether its kilometre points measure the distance run: it has no break, and does not join itself as a ring does. */
export const isEven = perObject((line: Line) => !scaleOf(line).broken && junctionsBetween(line, line).length === 0);
