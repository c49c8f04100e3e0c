import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { isOnTrack, passagesThrough, rowsIn } from "../journey/places.ts";
import { clip, extent, stretchAt } from "../kernels/stretches.ts";
import { noChannel } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
import { defineRule, wording } from "../rule.ts";

export const neutralSection = defineRule({
  id: "neutral-section",
  title: phrase("Neutral section", "Zona neutra"),
  explanation: phrase(
    "The main breaker stays open throughout a neutral section.",
    "El disyuntor va abierto en toda la zona neutra.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["breaker", "pk", "line.neutral_sections"],
  figures: z.strictObject({
    until_tail_is_out: z.boolean().describe("Whether it stays open until the whole train has left"),
  }),
  *check(run, { until_tail_is_out }) {
    const closed = run.where("breaker", "closed");
    for (const section of run.line.neutral_sections) {
      const inside = rowsIn(run, section, "surely", until_tail_is_out ? run.train.lengthM : 0);
      for (const passage of passagesThrough(run, section))
        if (clip(inside, passage).length === 0) yield cutShort(passage);
      for (const rows of inside.flatMap((passage) => extent(clip(closed, passage)))) {
        if (isOnTrack(run, rows.from, section)) {
          yield {
            rows,
            ...wording(
              "Had the main breaker closed in a neutral section.",
              "Llevó el disyuntor cerrado en una zona neutra.",
            ),
          };
        } else if (!stretchAt(run.steps("track"), rows.from)?.value) yield { rows, missing: noChannel("track") };
      }
    }
  },
});
