import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { lateAnswers } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { missedButtons } from "../protection/buttons.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  late: wording(
    "Took {observed} s to press Liberar; {limit} s are allowed.",
    "Tardó {observed} s en pulsar Liberar; el plazo es de {limit} s.",
  ),
  never: wording(
    "Failed to press Liberar; {limit} s are allowed.",
    "No llegó a pulsar Liberar; el plazo es de {limit} s.",
  ),
};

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
  check(run, { within_seconds }) {
    const missed = missedButtons(run, run.events("bca_end", "bca_transmission_lost"), "release", within_seconds);
    return lateAnswers(missed, within_seconds, SAYS);
  },
});
