import { phrase } from "../../model/phrase.ts";
import { ASFA_NEEDS, missedSlowdowns, slowdownFigures, told } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const asfaSlowdown = defineRule({
  id: "asfa-slowdown",
  title: phrase("Slowing after a warning", "Reducción tras un anuncio"),
  explanation: phrase(
    "After an L1 the train must have slowed by the end of the time allowed. The observed value is its speed then.",
    "Tras una baliza L1, el tren debe haber reducido la velocidad al cumplirse el plazo. El valor observado es la velocidad en ese momento.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.1",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: slowdownFigures,
  check: (run, figures) =>
    told(missedSlowdowns(run, figures), {
      details: { after_seconds: figures.within_seconds },
      es: "Seguía a {observed} km/h a los {after_seconds} s de la baliza L1, cuando debía haber bajado a {limit} km/h.",
      en: "Was still at {observed} km/h {after_seconds} s after the L1, when it had to be down to {limit} km/h.",
    }),
});
