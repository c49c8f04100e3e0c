import { around, clip, type Stretch } from "../kernels/stretches.ts";
import type { Journey } from "./journey.ts";

/** The distance run from the first row of a stretch to its last: by the positions, or by the speeds where some lack one. */
export function travelledKm(run: Journey, stretch: Stretch): number {
  if (!run.located || run.course.partlyLost) {
    const { odometer } = run.samples;
    const [first, last] = odometer ? [around(odometer, stretch.from)[1], around(odometer, stretch.to - 1)[0]] : [0, 0];
    // Only a counter sees what was run between two rows at rest.
    const countedM = odometer && run.unseen.length > 0 && last > first ? odometer[last] - odometer[first] : 0;
    return Math.max(countedM, run.rolledM(stretch.from, stretch.to - 1)) / 1000;
  }
  const { pk } = run;
  return clip(run.course.legs, stretch).reduce((km, { from, to }) => {
    // A leg starts where the one before it turned.
    const [, first] = around(pk, Math.max(stretch.from, from - 1));
    const [last] = around(pk, to - 1);
    return last > first ? km + Math.abs(pk[last] - pk[first]) : km;
  }, 0);
}
