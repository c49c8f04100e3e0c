import { phrase } from "../../model/phrase.ts";
import { ASFA_NEEDS, approachFigures, fastApproaches, tellTooFast } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";
import { wasUnwarned } from "../signals/warning.ts";

const TOO_FAST = wording(
  "Passed the previa of a signal at stop at {observed} km/h, where {limit} km/h are allowed.",
  "Pasó a {observed} km/h por la baliza previa de una señal en parada, donde se permiten {limit} km/h.",
);
const UNWARNED = phrase(
  "the signal before was clear, so the driver had no warning",
  "la señal anterior estaba en vía libre, así que el maquinista no tuvo anuncio",
);

export const asfaStopApproach = defineRule({
  id: "asfa-stop-approach",
  title: phrase("Approach to a signal at stop", "Aproximación a una señal en parada"),
  explanation: phrase(
    "The speed over the previa balise of a signal at stop (L7) has a maximum, which depends on the selector or on the type of train.",
    "La velocidad al paso por la baliza previa de una señal en parada (L7) tiene un máximo, que depende del selector o del tipo del tren.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.1",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: approachFigures,
  check: (run, figures) =>
    fastApproaches(run, figures).map((one) => ({
      ...tellTooFast(one, TOO_FAST),
      ...(wasUnwarned(run, one.rows.from) && { doubt: UNWARNED, responsible: "undetermined" }),
    })),
});
