import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { missedDeadlines } from "../journey/events.ts";
import { lateAnswer } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const bcaAcknowledge = defineRule({
  id: "bca-acknowledge",
  title: phrase("BCA acknowledgement", "Acuse del fin o del fallo del BCA"),
  explanation: phrase(
    "When BCA announces its end or loses its transmission, the driver must press Liberar in time.",
    "Al anunciarse el fin del BCA o perderse la transmisión, el maquinista debe pulsar Liberar dentro del plazo.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["event", "seconds"],
  bca: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ within_seconds: seconds.describe("The time to press Liberar") }),
  check: (run, { within_seconds }) =>
    missedDeadlines(run, {
      after: run.events("bca_end", "bca_transmission_lost"),
      answers: run.events("release"),
      withinSeconds: within_seconds,
    }).map((missed) => lateAnswer(missed, within_seconds, phrase("press Liberar", "pulsar Liberar"))),
});
