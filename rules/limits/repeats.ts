/** One way of driving is one finding, however often the needle crosses the limit. */
import type { Journey } from "../journey/journey.ts";
import type { Excess } from "./excess.ts";

/** A train that stays this close to a limit is cruising at it. Our default, as the two below are. */
const CRUISING_KMH = 5;
/** A touch of the limit this short does not end an excess. */
const TOUCH_S = 5;
/** Tolerated excesses this close together are repeats. */
const REPEAT_S = 300;

/** Excesses over one limit, in order. */
export type Repeats = [Excess, ...Excess[]];

function staysNear({ speed }: Journey, from: number, to: number, limitKmh: number): boolean {
  for (let row = from; row < to; row++) if (speed[row] < limitKmh - CRUISING_KMH) return false;
  return true;
}

function repeats(run: Journey, last: Excess, next: Excess, tolerated: boolean): boolean {
  const [ours, theirs] = [last.limit, next.limit];
  if (ours.kmh !== theirs.kmh || ours.cause !== theirs.cause || ours.source !== theirs.source) return false;
  if (last.inferred || next.inferred || last.doubt?.en !== next.doubt?.en) return false;
  const apartS = run.secondsBetween(last.to - 1, next.from);
  if (tolerated) return apartS <= REPEAT_S;
  if (run.hasGap(last.to - 1, next.from) || !staysNear(run, last.to, next.from, ours.kmh)) return false;
  return (
    apartS <= TOUCH_S || (Math.max(last.observedKmh, next.observedKmh) <= ours.kmh + CRUISING_KMH && apartS <= REPEAT_S)
  );
}

/** Gathers excesses that are all tolerated, or all not. */
export function gatherRepeats(run: Journey, excesses: Excess[], tolerated: boolean): Repeats[] {
  const gathered: Repeats[] = [];
  for (const excess of excesses) {
    const group = gathered.at(-1);
    if (group && repeats(run, group[group.length - 1], excess, tolerated)) group.push(excess);
    else gathered.push([excess]);
  }
  return gathered;
}
