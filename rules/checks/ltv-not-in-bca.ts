import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import { underCabSignalling } from "../journey/supervision.ts";
import { highestOfSteps } from "../kernels/chunks.ts";
import type { Limit } from "../kernels/limit-table.ts";
import { intersect } from "../kernels/stretches.ts";
import { Ceiling } from "../limits/ceiling.ts";
import { ltvPiecesOf } from "../limits/ltv.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

export const ltvNotInBca = defineRule({
  id: "ltv-not-in-bca",
  title: phrase("LTV missing from BCA", "LTV no introducida en el BCA"),
  explanation: phrase(
    "Every LTV must be entered in BCA. If the cab showed more than an LTV in force, the finding is against the infrastructure; the driver must still obey the LTV.",
    "Toda LTV debe introducirse en el BCA. Si la cabina mostró más que una LTV en vigor, responde la infraestructura; el maquinista debe cumplirla igualmente.",
  ),
  responsible: "infrastructure",
  severity: "high",
  needs: ["cab_limit", "pk"],
  bca: true,
  figures: z.strictObject({
    lag_seconds: seconds.default(2).describe("The display may lag the start of the LTV by this long"),
  }),
  *check(run, { lag_seconds }) {
    const shown = run.samples.cab_limit as Float64Array;
    const ceiling = new Ceiling(run, { values: shown, highest: highestOfSteps(run.settings("cab_limit"), run.length) });
    for (const piece of intersect(run.once(ltvPiecesOf), run.once(underCabSignalling)))
      ceiling.along(piece, piece.sign, piece.sure);
    const told = new Set<Limit>();
    for (const { from, to, limit, doubt, tail } of ceiling.above) {
      // A display that never came down in a short LTV is no lag.
      const lagging = run.secondsOf({ from, to }) < lag_seconds && !(shown[to] > limit.kmh);
      if (doubt || tail || lagging || told.has(limit)) continue;
      told.add(limit);
      yield {
        rows: { from, to },
        limit: limit.kmh,
        observed: shown[peakRow(shown, { from, to })],
        unit: "km/h",
        source: limit.source,
        ...wording(
          "The cab showed {observed} km/h inside the temporary limit {source}, which is for {limit} km/h.",
          "La cabina mostró {observed} km/h dentro de la limitación temporal {source}, de {limit} km/h.",
        ),
      };
    }
  },
});
