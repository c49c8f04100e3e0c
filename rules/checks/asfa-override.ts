import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rows } from "../kernels/stretches.ts";
import { cutShort, NOT_LOGGED } from "../outcomes.ts";
import { ASFA_NEEDS, seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";
import { passesOf, wasOverridden } from "../signals/passes.ts";

const SAYS = {
  never: wording(
    "Made an authorised pass without selecting the ASFA override.",
    "Hizo un rebase autorizado sin accionar el rebase del ASFA.",
  ),
  early: wording(
    "Passed the signal {observed} s after selecting the ASFA override, which lasts {limit} s.",
    "Pasó la señal {observed} s después de accionar el rebase del ASFA, que dura {limit} s.",
  ),
};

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
      const { row, by, authority, override, braked, order } = pass;
      if (by !== "balise" || !authority || wasOverridden(run, pass, within_seconds)) continue;
      const earliest = run.rowAt(run.time[row] - within_seconds * 1000);
      const breach = { rows: rows(row), limit: within_seconds, unit: "s", source: order?.name };
      if (!braked && !run.logs("override")) yield { missing: NOT_LOGGED };
      else if (!braked && (run.secondsBetween(0, row) < within_seconds || run.hasGap(earliest - 1, row)))
        yield cutShort(rows(row));
      else if (override === undefined) yield { ...breach, ...SAYS.never };
      else yield { ...breach, observed: run.secondsBetween(override, row), ...SAYS.early };
    }
  },
});
