/** A button that had to be pressed in time, on ASFA or on BCA. */
import { type Missed, missedDeadlines } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { equipmentBrakeAfter } from "../journey/supervision.ts";
import { firstFrom } from "../kernels/stretches.ts";

/** The brake follows a missed answer by no more than this. */
const BRAKE_LAG_SECONDS = 1.5;
/** Rows further apart than this, at no steady step, are someone's choice from a recording. */
const EXCERPT_STEP_SECONDS = 5;

const isExcerpt = ({ traits, timing }: Journey) =>
  !traits.steady && !traits.onChange && timing.stepS > EXCERPT_STEP_SECONDS;

/** Where the recorder cannot show that the button was missed, the equipment shows it by braking as the time runs out. */
export function missedButtons(run: Journey, after: readonly number[], button: string, withinSeconds: number): Missed[] {
  if (after.length === 0) return [];
  const logged = run.logs(button) && !isExcerpt(run);
  return missedDeadlines(run, { after, answers: run.events(button), withinSeconds, logged }).map((one) => {
    const { from } = one.rows;
    const brake = one.proven
      ? undefined
      : equipmentBrakeAfter(run, from, withinSeconds, withinSeconds + BRAKE_LAG_SECONDS);
    const otherCause = brake !== undefined && (firstFrom(run.events("L7", "L8"), from) ?? run.length) <= brake;
    return brake === undefined || otherCause ? one : { ...one, proven: true, unproven: undefined };
  });
}
