import { z } from "zod";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { isAuxiliary } from "../journey/consist.ts";
import { rowsExcused } from "../journey/places.ts";
import { underCabSignalling } from "../journey/supervision.ts";
import { hauledOf } from "../journey/undriven.ts";
import { clip, extent, subtract } from "../kernels/stretches.ts";
import { unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { failedBefore } from "../protection/asfa-failure.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  off: wording(
    "Ran with ASFA switched off, with no order or reason that allows it.",
    "Circuló con el ASFA desconectado, sin telefonema ni causa que lo permita.",
  ),
  failed: wording(
    "ASFA failed on the way, and the train went on with it switched off.",
    "El ASFA falló durante la marcha, y el tren continuó con él desconectado.",
  ),
};

export const asfaDisconnected = defineRule({
  id: "asfa-disconnected",
  title: phrase("ASFA switched off", "ASFA desconectado"),
  explanation: phrase(
    "ASFA stays on, except by order, when shunting or setting back, under another protection system, or after it has failed. A failure is an alarm, or a brake that no balise called for, after which no balise was read. It is an advisory against the equipment.",
    "El ASFA va siempre conectado, salvo por telefonema, en maniobras y retrocesos, con otro sistema de protección o tras una avería. Es avería una alarma, o un frenado que ninguna baliza pedía, tras los que no se leyó ninguna baliza. La avería es un aviso del que responde el equipo.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["asfa"],
  lineside: true,
  figures: z.strictObject({
    allowed_under: z.array(z.enum(CODE_CHANNELS.regime)).optional().describe("Regimes whose signals are to be ignored"),
    after_alarm_seconds: seconds.default(600).describe("How soon after a failure the train stops to switch ASFA off"),
  }),
  *check(run, { allowed_under = [], after_alarm_seconds }) {
    const switchedOff = run.where("asfa", "off");
    if (switchedOff.length === 0 || isAuxiliary(run.train)) return;
    const needingAsfa = subtract(
      run.moving,
      run.once(underCabSignalling),
      hauledOf(run),
      run.where("regime", ...allowed_under),
      run.where("protection", "EBICAB"),
      run.where("movement", "shunting"),
      run.where("reverser", "reverse"),
      // Switching ASFA off is a last way to force the brake on.
      run.where("brake", "emergency"),
      rowsExcused(run, "asfa_off"),
    );
    for (const off of switchedOff) {
      for (const rows of extent(clip(needingAsfa, off))) {
        yield failedBefore(run, off.from, after_alarm_seconds)
          ? { rows, kind: "advisory", cause: "failure", responsible: "equipment", severity: "medium", ...SAYS.failed }
          : unlessOrdered(run, { rows, ...SAYS.off });
      }
    }
  },
});
