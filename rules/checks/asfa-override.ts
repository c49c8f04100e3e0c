import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rows } from "../kernels/stretches.ts";
import { cutShort } from "../outcomes.ts";
import { ASFA_NEEDS, seconds } from "../protection/asfa.ts";
import { passesOf, wasOverridden } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

export const asfaOverride = defineRule({
  id: "asfa-override",
  title: phrase("ASFA override", "Rebase autorizado en el ASFA"),
  explanation: phrase(
    "For an authorised pass the driver must select the ASFA override shortly before the L8. The observed value is the time since it was selected.",
    "En un rebase autorizado, el maquinista debe accionar el rebase del ASFA poco antes de pasar la baliza L8. El valor observado es el tiempo desde que lo accionó.",
  ),
  responsible: "driver",
  severity: "low",
  needs: ASFA_NEEDS,
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ within_seconds: seconds.describe("How long the override lasts") }),
  *check(run, { within_seconds }) {
    for (const pass of run.once(passesOf)) {
      if (pass.by !== "balise" || !pass.authorised || wasOverridden(run, pass, within_seconds)) continue;
      const earliest = run.rowAt(run.time[pass.row] - within_seconds * 1000);
      const common = {
        rows: rows(pass.row),
        limit: within_seconds,
        observed: pass.overrideSeconds,
        unit: "s",
        source: pass.order?.name,
      };
      if (run.secondsBetween(0, pass.row) < within_seconds || run.hasGap(earliest - 1, pass.row))
        yield cutShort(common.rows);
      else if (pass.overrideSeconds === undefined) {
        yield {
          ...common,
          es: "Hizo un rebase autorizado sin accionar el rebase del ASFA.",
          en: "Made an authorised pass without selecting the ASFA override.",
        };
      } else {
        yield {
          ...common,
          es: "Pasó la señal {observed} s después de accionar el rebase del ASFA, que dura {limit} s.",
          en: "Passed the signal {observed} s after selecting the ASFA override, which lasts {limit} s.",
        };
      }
    }
  },
});
