import { phrase } from "../../model/phrase.ts";
import { lateAnswer } from "../outcomes.ts";
import { ASFA_NEEDS, acknowledgeFigures, missedAcknowledgements } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const asfaAcknowledge = defineRule({
  id: "asfa-acknowledge",
  title: phrase("ASFA acknowledgement", "Reconocimiento del ASFA"),
  explanation: phrase(
    "After a restrictive balise the driver must press the acknowledge button in time. The observed value is the delay.",
    "Tras una baliza restrictiva, el maquinista debe pulsar el reconocimiento dentro del plazo. El valor observado es lo que tardó.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: acknowledgeFigures,
  check: (run, figures) =>
    missedAcknowledgements(run, figures).map((missed) =>
      lateAnswer(missed, figures.within_seconds, phrase("acknowledge the balise", "reconocer la baliza")),
    ),
});
