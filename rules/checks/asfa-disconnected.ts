import { z } from "zod";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { rowsExcused } from "../journey/places.ts";
import { clip, extent, subtract } from "../kernels/stretches.ts";
import { underCabSignalling } from "../limits/train.ts";
import { unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

export const asfaDisconnected = defineRule({
  id: "asfa-disconnected",
  title: phrase("ASFA switched off", "ASFA desconectado"),
  explanation: phrase(
    "ASFA stays on, except by order, after an alarm that will not clear, when shunting or setting back, or under another protection system.",
    "El ASFA va siempre conectado, salvo por telefonema, tras una alarma que no se repone, en maniobras y retrocesos, o con otro sistema de protección.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["asfa"],
  lineside: true,
  figures: z.strictObject({
    allowed_under: z.array(z.enum(CODE_CHANNELS.regime)).optional().describe("Regimes whose signals are to be ignored"),
    after_alarm_seconds: seconds.default(600).describe("Switching off this soon after an alarm is taken for a failure"),
  }),
  *check(run, { allowed_under = [], after_alarm_seconds }) {
    const needingAsfa = subtract(
      run.moving,
      run.once(underCabSignalling),
      run.where("regime", ...allowed_under),
      run.where("protection", "EBICAB"),
      run.where("movement", "shunting"),
      run.where("reverser", "reverse"),
      rowsExcused(run, "asfa_off"),
    );
    for (const off of run.where("asfa", "off")) {
      const failed = run
        .events("alarm")
        .some((row) => row <= off.from && run.secondsBetween(row, off.from) <= after_alarm_seconds);
      for (const rows of failed ? [] : extent(clip(needingAsfa, off))) {
        yield unlessOrdered(run, {
          rows,
          es: "Circuló con el ASFA desconectado, sin telefonema ni causa que lo permita.",
          en: "Ran with ASFA switched off, with no order or reason that allows it.",
        });
      }
    }
  },
});
