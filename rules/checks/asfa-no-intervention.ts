import { phrase } from "../../model/phrase.ts";
import { rowPast } from "../journey/events.ts";
import { clip, rows, stretchAt } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
import { dutiesToBrake, dutyFigures } from "../protection/asfa-duties.ts";
import { defineRule, wording } from "../rule.ts";

/** A pipe this low, in kg/cm², is an emergency brake even where the channel logs only the driver's handle. */
const VENTED_PIPE = 3;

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
  figures: dutyFigures,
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
