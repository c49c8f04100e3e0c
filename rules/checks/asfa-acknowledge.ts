import { phrase } from "../../model/phrase.ts";
import { lateAnswers } from "../outcomes.ts";
import { ASFA_NEEDS, acknowledgeFigures, missedAcknowledgements } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  late: wording(
    "Took {observed} s to acknowledge the balise; {limit} s are allowed.",
    "Tardó {observed} s en reconocer la baliza; el plazo es de {limit} s.",
  ),
  never: wording(
    "Failed to acknowledge the balise; {limit} s are allowed.",
    "No llegó a reconocer la baliza; el plazo es de {limit} s.",
  ),
};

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
  check: (run, figures) => lateAnswers(missedAcknowledgements(run, figures), figures.within_seconds, SAYS),
});
