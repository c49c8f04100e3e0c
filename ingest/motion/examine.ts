import { hasValues } from "../draft/columns.ts";
import type { Draft } from "../draft/draft.ts";
import { deriveSpeed } from "./derive-speed.ts";
import { flagFrozenClock, flagPositionJumps, flagStepsBack } from "./jumps.ts";
import { rulersOf } from "./ruler.ts";
import { noteGaps } from "./silence.ts";
import { flagSpikes } from "./spikes.ts";
import { flagStuckSensors } from "./stuck.ts";

/** Flags what one recorder cannot be believed on, before its rows meet another's. */
export function examine(draft: Draft): void {
  const rulers = rulersOf(draft.samples);
  // A kilometre point written now and then is a poor witness beside an odometer.
  const ruler = rulers.find((one) => one.knows(0) && one.knows(draft.samples.length >> 1)) ?? rulers.at(0);
  if (ruler) flagFrozenClock(draft, ruler);
  flagSpikes(draft, ruler);
  const place = rulers.find(({ channel }) => channel !== "odometer");
  if (place) flagPositionJumps(draft, place);
  flagStepsBack(draft);
  if (!ruler) return;
  if (hasValues(draft.samples.speed)) flagStuckSensors(draft, ruler);
  else deriveSpeed(draft, ruler);
}

/** What can be said of the motion only once the logs are merged and the run is placed. */
export function conclude(draft: Draft): void {
  noteGaps(draft);
}
