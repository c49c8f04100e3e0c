/** The signals that the line lists, as a train meets them. */

import { perObject } from "../../model/cache.ts";
import type { Line } from "../../model/line.ts";
import type { Journey } from "../journey/journey.ts";
import { isOnTrack, passagesThrough } from "../journey/places.ts";
import { bisect, type Stretch, stretchAt } from "../kernels/stretches.ts";

export type Signal = Line["signals"][number];

/** How far from its listed kilometre a signal's balise may be logged. */
export const AT_SIGNAL_M = 150;

/** No block is longer, so a signal further away than this is not the next one. */
export const LONGEST_BLOCK_M = 7000;

/** By the sign of travel, in the order in which they are met. */
const facing = perObject(({ signals }: Line): Record<number, Signal[]> => {
  const rising = signals.toSorted((a, b) => a.pk - b.pk);
  return {
    1: rising.filter(({ direction }) => direction !== "decreasing"),
    [-1]: rising.filter(({ direction }) => direction !== "increasing").reverse(),
  };
});

/** The signals that face the train on a row, from some metres ahead of it to some more. Behind it is negative. */
export function signalsAhead(run: Journey, row: number, fromM: number, toM: number, here = run.pkAt(row)): Signal[] {
  if (here === null) return [];
  const sign = stretchAt(run.course.legs, row)?.sign;
  const track = stretchAt(run.steps("track"), row)?.value;
  return (sign ? [sign] : [1, -1]).flatMap((way) => {
    const signals = facing(run.line)[way];
    const reaching = (metres: number) => bisect(0, signals.length, (i) => (signals[i].pk - here) * way * 1000 > metres);
    return signals.slice(reaching(fromM), reaching(toM)).filter((one) => !track || (one.track ?? track) === track);
  });
}

/** The facing signal nearest to a kilometre point: by default, to the train. */
export function nearestSignal(run: Journey, row: number, withinM: number, here = run.pkAt(row)): Signal | undefined {
  const away = ({ pk }: Signal) => Math.abs(pk - (here as number));
  return signalsAhead(run, row, -withinM, withinM, here)
    .sort((a, b) => away(a) - away(b))
    .at(0);
}

export const signalAt = (run: Journey, row: number) => nearestSignal(run, row, AT_SIGNAL_M + run.worstErrorM);

/** Each time that the train passed a signal that faced it, on its own track. */
export function passagesOfSignal(run: Journey, signal: Signal): Stretch[] {
  return passagesThrough(run, { from: signal.pk, to: signal.pk }).filter(({ from }) => {
    const against = stretchAt(run.course.legs, from)?.sign === 1 ? "decreasing" : "increasing";
    return signal.direction !== against && isOnTrack(run, from, signal);
  });
}
