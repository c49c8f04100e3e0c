import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { lateAnswer } from "../outcomes.ts";
import { missedAlarms, seconds } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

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
  check: (run, { within_seconds }) =>
    missedAlarms(run, within_seconds).map((missed) =>
      lateAnswer(missed, within_seconds, phrase("answer the ASFA alarm", "responder a la alarma del ASFA")),
    ),
});
