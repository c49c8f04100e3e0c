import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import { STANDSTILL_KMH } from "../journey/motion.ts";
import { clip, extent } from "../kernels/stretches.ts";
import { defineRule, wording } from "../rule.ts";

export const doors = defineRule({
  id: "doors",
  title: phrase("Doors open while moving", "Puertas abiertas en marcha"),
  explanation: phrase(
    "Passenger doors are closed before the train moves.",
    "Las puertas de viajeros se cierran antes de iniciar la marcha.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["doors"],
  figures: z.strictObject({
    only_when_shunting: z
      .boolean()
      .optional()
      .describe("The text speaks only of shunting, so elsewhere it is an advisory"),
  }),
  *check(run, { only_when_shunting }) {
    for (const rows of run.where("doors", "open").flatMap((open) => extent(clip(run.moving, open)))) {
      const observed = run.leastKmh[peakRow(run.leastKmh, rows)];
      if (!(observed > STANDSTILL_KMH)) continue;
      yield {
        rows,
        kind: only_when_shunting && run.stateAt("movement", rows.from) !== "shunting" ? "advisory" : "violation",
        limit: 0,
        observed,
        unit: "km/h",
        ...wording(
          "Moved with doors open, at up to {observed} km/h.",
          "Circuló con puertas abiertas, hasta a {observed} km/h.",
        ),
      };
    }
  },
});
