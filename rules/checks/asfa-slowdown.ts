import { phrase } from "../../model/phrase.ts";
import { asfaKind } from "../journey/supervision.ts";
import { ASFA_NEEDS, missedSlowdowns, slowdownFigures, tellTooFast } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

const STILL_FAST = wording(
  "Was still at {observed} km/h {after_seconds} s after the balise, when it had to be down to {limit} km/h.",
  "Seguía a {observed} km/h a los {after_seconds} s de la baliza, cuando debía haber bajado a {limit} km/h.",
);
const MAYBE_DIGITAL = phrase(
  "this time is for analogue ASFA, and the recording does not say which kind the train has",
  "este plazo es del ASFA analógico, y el registro no dice cuál lleva el tren",
);

export const asfaSlowdown = defineRule({
  id: "asfa-slowdown",
  title: phrase("Slowing after a warning", "Reducción tras un anuncio"),
  explanation: phrase(
    "After a warning balise the train must have slowed by the end of the time allowed. The observed value is its speed then.",
    "Tras una baliza de anuncio, el tren debe haber reducido la velocidad al cumplirse el plazo. El valor observado es la velocidad en ese momento.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.1",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: slowdownFigures,
  check(run, figures) {
    const doubt = figures.analogue_only && !asfaKind(run) ? MAYBE_DIGITAL : undefined;
    return missedSlowdowns(run, figures).map((one) => ({ ...tellTooFast(one, STILL_FAST), doubt }));
  },
});
