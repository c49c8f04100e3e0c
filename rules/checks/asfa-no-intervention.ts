import { z } from "zod";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type Missed, rowPast } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { asfaKind } from "../journey/supervision.ts";
import { clip, rows, type Stretch, stretchAt } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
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
} from "../protection/asfa.ts";
import { aboveInterventionOf } from "../protection/asfa-excess.ts";
import { defineRule, wording } from "../rule.ts";
import { passesOf, wasOverridden } from "../signals/passes.ts";

/** A pipe this low, in kg/cm², is an emergency brake even where the channel logs only the driver's handle. */
const VENTED_PIPE = 3;

const figuresSchema = z.strictObject({
  acknowledge: acknowledgeFigures.describe("The acknowledgements that the equipment checks"),
  slowdown: slowdownFigures.optional().describe("The slowing that it checks after an L1"),
  approach: approachFigures.describe("The speeds that it checks at an L7"),
  override_seconds: seconds.describe("How long its override lasts"),
  alarm_seconds: seconds.optional().describe("How long it waits for an answer to its alarm"),
  curves: z.boolean().optional().describe("Whether it has the intervention curves of ASFA Digital"),
  brake_within_seconds: seconds.default(3).describe("How soon the brake must then show in the recording"),
});

const SAYS = {
  acknowledge: wording(
    "ASFA did not apply the emergency brake after a balise was not acknowledged in time.",
    "El ASFA no aplicó el freno de emergencia tras una baliza no reconocida a tiempo.",
  ),
  alarm: wording(
    "ASFA did not apply the emergency brake after an alarm was not answered in time.",
    "El ASFA no aplicó el freno de emergencia tras una alarma sin respuesta a tiempo.",
  ),
  slowdown: wording(
    "ASFA did not apply the emergency brake after the train failed to slow for a warning.",
    "El ASFA no aplicó el freno de emergencia tras un anuncio sin la reducción debida.",
  ),
  approach: wording(
    "ASFA did not apply the emergency brake after an L7 was passed too fast.",
    "El ASFA no aplicó el freno de emergencia tras una L7 pasada con exceso de velocidad.",
  ),
  pass: wording(
    "ASFA did not apply the emergency brake after an L8 was passed with no override.",
    "El ASFA no aplicó el freno de emergencia tras una L8 pasada sin rebase.",
  ),
  curve: wording(
    "ASFA did not apply the emergency brake when the train passed the intervention speed.",
    "El ASFA no aplicó el freno de emergencia al superarse la velocidad de intervención.",
  ),
};
const OVERRIDE_NOT_LOGGED = phrase(
  "the recorder is not known to log the override",
  "no consta que el registrador grabe el rebase",
);

interface Duty {
  cause: keyof typeof SAYS;
  row: number;
  afterSeconds: number;
  doubt?: Sentence;
}

function dutiesToBrake(run: Journey, figures: z.output<typeof figuresSchema>): Duty[] {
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

export const asfaNoIntervention = defineRule({
  id: "asfa-no-intervention",
  title: phrase("ASFA did not brake", "El ASFA no frenó"),
  explanation: phrase(
    "The equipment must apply the emergency brake when a balise or an alarm is not acknowledged, a speed that it checks is exceeded, or an L8 is passed with no override. The finding is against the equipment, not the driver.",
    "El equipo debe aplicar el freno de emergencia cuando no se reconoce una baliza o una alarma, se supera una velocidad que controla o se pasa una L8 sin rebase. Responde el equipo, no el maquinista.",
  ),
  responsible: "equipment",
  severity: "critical",
  needs: ["seconds", "brake"],
  lineside: true,
  figures: figuresSchema,
  *check(run, figures) {
    const duties = dutiesToBrake(run, figures);
    if (duties.length === 0 && !run.hasBalises && !NEEDS.asfa_vc.met(run)) yield { missing: NEEDS.balises };
    let toldUntil = -1;
    for (const { cause, row, afterSeconds, doubt } of duties) {
      const past = rowPast(run, row, afterSeconds + figures.brake_within_seconds);
      if (past === undefined && cause !== "curve") {
        yield cutShort(rows(row));
        continue;
      }
      const window = rows(row, past ?? run.length - 1);
      const vented = run.samples.brake_pipe?.subarray(row, window.to).some((pressure) => pressure < VENTED_PIPE);
      const braked = vented || clip(run.where("brake", "emergency", undefined), window).length > 0;
      if (braked || !stretchAt(run.moving, window.to - 1) || row < toldUntil) continue;
      toldUntil = window.to;
      yield { rows: window, doubt, details: { due_to: cause }, ...SAYS[cause] };
    }
  },
});
