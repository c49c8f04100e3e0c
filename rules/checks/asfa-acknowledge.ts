import { lateAnswer } from "../outcomes.ts";
import { ASFA_NEEDS, acknowledgeFigures, missedAcknowledgements } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const asfaAcknowledge = defineRule({
  id: "asfa-acknowledge",
  title: { es: "Reconocimiento del ASFA", en: "ASFA acknowledgement" },
  explanation: {
    es: "Tras una baliza restrictiva, el maquinista debe pulsar el reconocimiento dentro del plazo. El valor observado es lo que tardó.",
    en: "After a restrictive balise the driver must press the acknowledge button in time. The observed value is the delay.",
  },
  responsible: "driver",
  severity: "medium",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: acknowledgeFigures,
  check: (run, figures) =>
    missedAcknowledgements(run, figures).map((missed) =>
      lateAnswer(missed, figures.within_seconds, { es: "reconocer la baliza", en: "acknowledge the balise" }),
    ),
});
