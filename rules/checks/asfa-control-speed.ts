import { z } from "zod";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { asfaKind } from "../journey/supervision.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { CONTROL_NAMES } from "../protection/asfa-curves.ts";
import { curveExcessesOf } from "../protection/asfa-excess.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  control: wording(
    "Ran at {observed} km/h with a control speed of {limit} km/h.",
    "Circuló a {observed} km/h con una velocidad de control de {limit} km/h.",
  ),
  intervention: wording(
    "Ran at {observed} km/h with a control speed of {limit} km/h, and passed the intervention speed.",
    "Circuló a {observed} km/h con una velocidad de control de {limit} km/h, y superó la de intervención.",
  ),
};

const workedOut = (control: Sentence) =>
  phrase(
    "The control, for {control}, was worked out from the balises, the mode and the type.",
    "El control, de {control}, se ha calculado a partir de las balizas, el modo y el tipo.",
    { control },
  );

export const asfaControlSpeed = defineRule({
  id: "asfa-control-speed",
  title: phrase("ASFA Digital control speed", "Velocidad de control del ASFA Digital"),
  explanation: phrase(
    "The train must stay under the control curve. Above it is an advisory, and above the intervention curve too is a violation. Where no curve was recorded, it is worked out from the balises, the mode and the type, and a violation then needs ASFA's own brake, or 5 s above the final speed that the regulation gives.",
    "El tren debe ir por debajo de la curva de control. Superarla es un aviso, y superar además la de intervención es una infracción. Si no se registró la curva, se calcula a partir de las balizas, el modo y el tipo, y entonces la infracción exige que el ASFA frenara, o 5 s por encima de la velocidad final que fija el reglamento.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.1",
  needs: [],
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({}),
  *check(run) {
    if (!NEEDS.asfa_vc.met(run)) {
      if (asfaKind(run) === "analogue") return;
      if (!asfaKind(run)) return yield { missing: noChannel("asfa_mode") };
      if (!run.hasBalises) return yield { missing: NEEDS.balises };
    }
    for (const { from, to, limit, observed, beyond, name, doubt } of run.once(curveExcessesOf)) {
      yield {
        rows: { from, to },
        kind: beyond ? "violation" : "advisory",
        doubt,
        severity: beyond ? "high" : "low",
        limit,
        observed,
        unit: "km/h",
        details: name && { control: name },
        ...joinPhrases([beyond ? SAYS.intervention : SAYS.control, name && workedOut(CONTROL_NAMES[name])]),
      };
    }
  },
});
