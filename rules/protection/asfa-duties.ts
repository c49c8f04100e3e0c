/** Each time that ASFA had to apply the emergency brake (RCF 5AP1.1.4.3, item 4). */

import { z } from "zod";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Missed } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { asfaKind } from "../journey/supervision.ts";
import type { Stretch } from "../kernels/stretches.ts";
import { passesOf, wasOverridden } from "../signals/passes.ts";
import {
  acknowledgeFigures,
  approachFigures,
  fastApproaches,
  missedAcknowledgements,
  missedAlarms,
  missedSlowdowns,
  seconds,
  slowdownFigures,
  type TooFast,
} from "./asfa.ts";
import { aboveInterventionOf } from "./asfa-excess.ts";

export const dutyFigures = z.strictObject({
  acknowledge: acknowledgeFigures.describe("The acknowledgements that the equipment checks"),
  slowdown: slowdownFigures.optional().describe("The slowing that it checks after an L1"),
  approach: approachFigures.describe("The speeds that it checks at an L7"),
  override_seconds: seconds.describe("How long its override lasts"),
  alarm_seconds: seconds.optional().describe("How long it waits for an answer to its alarm"),
  curves: z.boolean().optional().describe("Whether it has the intervention curves of ASFA Digital"),
  brake_within_seconds: seconds.default(3).describe("How soon the brake must then show in the recording"),
});

const OVERRIDE_NOT_LOGGED = phrase(
  "the recorder is not known to log the override",
  "no consta que el registrador grabe el rebase",
);

interface Duty {
  cause: "acknowledge" | "alarm" | "slowdown" | "approach" | "pass" | "curve";
  row: number;
  afterSeconds: number;
  doubt?: Sentence;
}

export function dutiesToBrake(run: Journey, figures: z.output<typeof dutyFigures>): Duty[] {
  const { acknowledge, slowdown, approach, override_seconds, alarm_seconds, curves, brake_within_seconds } = figures;
  const unanswered = (cause: Duty["cause"], missed: Missed[], afterSeconds: number) =>
    missed.flatMap(({ rows, proven }) => (proven ? { cause, row: rows.from, afterSeconds } : []));
  const tooFast = (cause: Duty["cause"], found: TooFast[]) =>
    found.flatMap(({ rows, observed, afterSeconds }) => (observed ? { cause, row: rows.from, afterSeconds } : []));
  const passes = run
    .once(passesOf)
    .filter((pass) => pass.by === "balise" && !wasOverridden(run, pass, override_seconds));
  const doubt = run.logs("override") ? undefined : OVERRIDE_NOT_LOGGED;
  const slowing = slowdown && (!slowdown.analogue_only || asfaKind(run)) ? missedSlowdowns(run, slowdown) : [];
  return [
    ...unanswered("acknowledge", missedAcknowledgements(run, acknowledge), acknowledge.within_seconds),
    ...(alarm_seconds === undefined ? [] : unanswered("alarm", missedAlarms(run, alarm_seconds), alarm_seconds)),
    ...tooFast("slowdown", slowing),
    ...tooFast("approach", fastApproaches(run, approach)),
    // A pass that had its authority and drew no brake shows that the override was used.
    ...passes.flatMap(({ row, authority }) =>
      doubt && authority ? [] : { cause: "pass" as const, row, afterSeconds: 0, doubt },
    ),
    ...(curves ? aboveInterventionOf(run) : []).flatMap(({ beyond, name }) => {
      const rows = beyond as Stretch;
      // A curve that was worked out is sure only at its end.
      const duty = {
        cause: "curve" as const,
        row: rows.from,
        afterSeconds: name ? run.secondsOf(rows) - brake_within_seconds : 0,
      };
      return run.secondsOf(rows) >= brake_within_seconds ? duty : [];
    }),
  ].sort((a, b) => a.row - b.row);
}
