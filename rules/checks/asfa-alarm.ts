import { z } from "zod";
import { lateAnswer } from "../outcomes.ts";
import { missedAlarms, seconds } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const asfaAlarm = defineRule({
  id: "asfa-alarm",
  title: { es: "Alarma del ASFA", en: "ASFA alarm" },
  explanation: {
    es: "El maquinista debe responder a la alarma del ASFA con su pulsador dentro del plazo.",
    en: "The driver must answer the ASFA alarm with its button in time.",
  },
  responsible: "driver",
  severity: "medium",
  needs: ["event", "seconds"],
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ within_seconds: seconds.describe("The time to answer") }),
  check: (run, { within_seconds }) =>
    missedAlarms(run, within_seconds).map((missed) =>
      lateAnswer(missed, within_seconds, { es: "responder a la alarma del ASFA", en: "answer the ASFA alarm" }),
    ),
});
