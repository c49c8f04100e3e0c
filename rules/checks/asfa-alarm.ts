import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { lateAnswers } from "../outcomes.ts";
import { missedAlarms, seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  late: wording(
    "Took {observed} s to answer the ASFA alarm; {limit} s are allowed.",
    "Tardó {observed} s en responder a la alarma del ASFA; el plazo es de {limit} s.",
  ),
  never: wording(
    "Failed to answer the ASFA alarm; {limit} s are allowed.",
    "No llegó a responder a la alarma del ASFA; el plazo es de {limit} s.",
  ),
};

export const asfaAlarm = defineRule({
  id: "asfa-alarm",
  title: phrase("ASFA alarm", "Alarma del ASFA"),
  explanation: phrase(
    "The driver must answer the ASFA alarm with its button in time.",
    "El maquinista debe responder a la alarma del ASFA con su pulsador dentro del plazo.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["event", "seconds"],
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ within_seconds: seconds.describe("The time to answer") }),
  check: (run, { within_seconds }) => lateAnswers(missedAlarms(run, within_seconds), within_seconds, SAYS),
});
