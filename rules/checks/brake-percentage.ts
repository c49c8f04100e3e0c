import { z } from "zod";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import { extent, intersect } from "../kernels/stretches.ts";
import { noChannel } from "../needs.ts";
import { defineRule } from "../rule.ts";

export const brakePercentage = defineRule({
  id: "brake-percentage",
  title: phrase("Brake percentage", "Porcentaje de frenado"),
  explanation: phrase(
    "The brake percentage has a minimum. It is braked mass over total mass, locomotives included; an isolated vehicle counts in the total only.",
    "El porcentaje de frenado tiene un mínimo. Es la masa frenada entre la masa total, locomotoras incluidas; un vehículo aislado solo cuenta en la total.",
  ),
  responsible: "operator",
  severity: "high",
  needs: ["train.brake_percentage"],
  figures: z.strictObject({
    minimum: z.number().min(0).describe("The lowest percentage allowed"),
    only_under: z.enum(CODE_CHANNELS.regime).optional().describe("The one regime that asks for it"),
  }),
  *check(run, { minimum, only_under }) {
    const percentage = run.train.brake_percentage as number;
    if (percentage >= minimum) return;
    const running = only_under ? intersect(run.moving, run.where("regime", only_under)) : run.moving;
    if (only_under && running.length === 0 && run.where("regime", undefined).length > 0)
      yield { missing: noChannel("regime") };
    for (const rows of extent(running)) {
      yield {
        rows,
        limit: minimum,
        observed: rounded(percentage),
        unit: "%",
        es: "Circuló con un porcentaje de frenado del {observed} %, y el mínimo es el {limit} %.",
        en: "Ran with a brake percentage of {observed} %, and the minimum is {limit} %.",
      };
    }
  },
});
