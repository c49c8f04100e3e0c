/** Whether ASFA had failed before it was switched off (RCF 5AP1.1.4.3). */

import type { Journey } from "../journey/journey.ts";
import { BALISES } from "../journey/labels.ts";
import { stopsOf } from "../journey/stops.ts";
import { lastUpTo, stretchAt } from "../kernels/stretches.ts";
import { curveExcessesOf } from "./asfa-excess.ts";

/** ASFA brakes no later than this after the balise that it brakes for. */
const AFTER_BALISE_SECONDS = 30;

/** An alarm, or a brake of its own that nothing called for, with no balise read since to show that it had recovered. */
export function failedBefore(run: Journey, off: number, withinSeconds: number): boolean {
  const lastRead = lastUpTo(run.events(...BALISES), off) ?? -1;
  const unexplained = run
    .where("brake", "emergency")
    .map(({ from }) => from)
    .filter((row) => (run.stateAt("brake_origin", row) ?? "asfa") === "asfa")
    .filter((row) => !(run.secondsBetween(lastRead, row) <= AFTER_BALISE_SECONDS))
    .filter((row) => !run.once(curveExcessesOf).some(({ from, to }) => from <= row && row <= to));
  // The time runs while the train does: a driver may stand for long before giving the equipment up.
  const stood = stretchAt(run.once(stopsOf), off)?.from ?? off;
  return [...run.events("alarm"), ...unexplained].some(
    (row) => row > lastRead && row <= off && run.secondsBetween(row, stood) <= withinSeconds,
  );
}
