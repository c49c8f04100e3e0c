import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rowPast } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { clip, rows, type Stretch, stretchAt } from "../kernels/stretches.ts";
import { cutShort } from "../outcomes.ts";
import {
  ASFA_NEEDS,
  acknowledgeFigures,
  approachFigures,
  fastApproaches,
  missedAcknowledgements,
  missedAlarms,
  missedSlowdowns,
  seconds,
  slowdownFigures,
} from "../protection/asfa.ts";
import { passesOf, wasOverridden } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

/** A pipe this low, in kg/cm², is an emergency brake even where the channel logs only the driver's handle. */
const VENTED_PIPE = 3;

const figuresSchema = z.strictObject({
  acknowledge: acknowledgeFigures.describe("The acknowledgements that the equipment checks"),
  slowdown: slowdownFigures.optional().describe("The slowing that it checks after an L1"),
  approach: approachFigures.describe("The speeds that it checks at an L7"),
  override_seconds: seconds.describe("How long its override lasts"),
  alarm_seconds: seconds.optional().describe("How long it waits for an answer to its alarm"),
  brake_within_seconds: seconds.default(3).describe("How soon the brake must then show in the recording"),
});

function dutiesToBrake(run: Journey, figures: z.output<typeof figuresSchema>) {
  const { acknowledge, slowdown, approach, override_seconds, alarm_seconds } = figures;
  const due = (causes: { rows: Stretch }[], afterSeconds: number, es: string, en: string) =>
    causes.map((cause) => ({ row: cause.rows.from, afterSeconds, es, en }));
  const proven = (one: { proven?: boolean; observed?: number }) => one.proven || one.observed !== undefined;
  const unanswered = alarm_seconds === undefined ? [] : missedAlarms(run, alarm_seconds).filter(proven);
  const slow = slowdown ? missedSlowdowns(run, slowdown).filter(proven) : [];
  const passes = run
    .once(passesOf)
    .filter((pass) => pass.by === "balise" && !wasOverridden(run, pass, override_seconds));
  return [
    ...due(
      missedAcknowledgements(run, acknowledge).filter(proven),
      acknowledge.within_seconds,
      "una baliza no reconocida a tiempo",
      "a balise was not acknowledged in time",
    ),
    ...due(unanswered, alarm_seconds ?? 0, "una alarma sin respuesta a tiempo", "an alarm was not answered in time"),
    ...due(slow, slowdown?.within_seconds ?? 0, "una L1 sin la reducción debida", "the train failed to slow for an L1"),
    ...due(
      fastApproaches(run, approach).filter(proven),
      0,
      "una L7 pasada con exceso de velocidad",
      "an L7 was passed too fast",
    ),
    ...due(
      passes.map(({ row }) => ({ rows: rows(row) })),
      0,
      "una L8 pasada sin rebase",
      "an L8 was passed with no override",
    ),
  ];
}

export const asfaNoIntervention = defineRule({
  id: "asfa-no-intervention",
  title: phrase("ASFA did not brake", "El ASFA no frenó"),
  explanation: phrase(
    "The equipment must apply the emergency brake when an acknowledgement is missed, a speed that it checks is exceeded, or an L8 is passed with no override. The finding is against the equipment, not the driver.",
    "El equipo debe aplicar el freno de emergencia cuando falta un reconocimiento, se supera una velocidad que controla o se pasa una L8 sin rebase. Responde el equipo, no el maquinista.",
  ),
  responsible: "equipment",
  severity: "critical",
  needs: [...ASFA_NEEDS, "brake"],
  lineside: true,
  figures: figuresSchema,
  *check(run, figures) {
    const { brake_within_seconds } = figures;
    let lastDue = Number.NEGATIVE_INFINITY;
    for (const { row, afterSeconds, es, en } of dutiesToBrake(run, figures).sort((a, b) => a.row - b.row)) {
      const past = rowPast(run, row, afterSeconds + brake_within_seconds);
      if (past === undefined) {
        yield cutShort(rows(row));
        continue;
      }
      const window = rows(row, past);
      const vented = run.samples.brake_pipe?.subarray(row, past + 1).some((pressure) => pressure < VENTED_PIPE);
      const excused =
        clip(run.where("brake", "emergency", undefined), window).length > 0 || vented || !stretchAt(run.moving, past);
      if (excused || run.time[row] <= lastDue) continue;
      lastDue = run.time[past];
      yield {
        rows: window,
        es: `El ASFA no aplicó el freno de emergencia tras ${es}.`,
        en: `ASFA did not apply the emergency brake after ${en}.`,
      };
    }
  },
});
