import { hasValues } from "../../model/samples.ts";
import type { Draft } from "../draft/draft.ts";
import { flagFrozenClock } from "./frozen-clock.ts";
import { speedNotes } from "./notes.ts";
import { deriveSpeed, reconcile } from "./reconcile.ts";
import { rulersOf } from "./ruler.ts";
import { markUnseen, noteGaps } from "./silence.ts";

function withoutSigns(draft: Draft, speed: Float64Array): Float64Array {
  for (let row = 0; row < speed.length; row++) {
    if (!(speed[row] < 0)) continue;
    speedNotes.signed(draft);
    draft.samples.speed = speed.map(Math.abs);
    return draft.samples.speed;
  }
  return speed;
}

/** Works out how the train moved by one recorder's account, before its rows meet another's. */
export function examine(draft: Draft): void {
  const rulers = rulersOf(draft.samples);
  // A kilometre point written now and then is a poor witness beside an odometer.
  const ruler = rulers.find((one) => one.knows(0) && one.knows(draft.samples.length >> 1)) ?? rulers.at(0);
  if (ruler) flagFrozenClock(draft, ruler);
  const { speed } = draft.samples;
  if (hasValues(speed)) reconcile(draft, withoutSigns(draft, speed), rulers);
  else deriveSpeed(draft, rulers);
}

/** What can be said of the motion only once the logs are merged and the run is placed. */
export function conclude(draft: Draft): void {
  noteGaps(draft);
  markUnseen(draft);
}
