/** Whether the slope alone can account for a movement. */
import { type Stretch, stretchAt } from "../kernels/stretches.ts";
import { metresFrom } from "./places.ts";
import type { Witness } from "./witness.ts";

const GRAVITY_MS2 = 9.81;
/** Taken where the line gives no gradient. */
const STEEPEST_PERMILLE = 40;
/** For the wind, a push, and the errors of the speed and of the gradient. */
const MARGIN_KMH = 10;

export interface Slope {
  /** The train gained more speed than the slope could give, so something drove it. */
  powered: boolean;
  /** Whether it set off downhill. Undefined where the line does not say. */
  downhill: boolean | undefined;
}

export function slopeOf(run: Witness, { from, to }: Stretch): Slope {
  const { speed, line } = run;
  const sign = stretchAt(run.course.legs, to - 1)?.sign;
  let gradient: (typeof line.gradients)[number] | undefined;
  const fallAt = (row: number): number | undefined => {
    const pk = run.pkAt(row);
    if (!sign || pk === null) return undefined;
    if (!gradient || metresFrom(gradient, pk) > 0) gradient = line.gradients.find((one) => metresFrom(one, pk) === 0);
    return gradient && -sign * gradient.permille;
  };
  const first = fallAt(from);
  const downhill = first === undefined ? undefined : first > 0;
  let [earlier] = run.speedsAround(Math.max(0, from - 1));
  let squared = Number.POSITIVE_INFINITY;
  for (let row = from; row < to; row++) {
    if (Number.isNaN(speed[row])) continue;
    if (earlier >= 0) {
      const droppedM = (run.rolledM(earlier, row) * (fallAt(row) ?? STEEPEST_PERMILLE)) / 1000;
      squared = Math.max(0, Math.min(squared, (speed[earlier] / 3.6) ** 2) + 2 * GRAVITY_MS2 * droppedM);
      if (run.leastKmh[row] > 3.6 * Math.sqrt(squared) + MARGIN_KMH) return { powered: true, downhill };
    }
    earlier = row;
  }
  return { powered: false, downhill };
}
