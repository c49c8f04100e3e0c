import { z } from "zod";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import { neverInCab } from "../journey/supervision.ts";
import { extent, intersect } from "../kernels/stretches.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

export const brakePercentage = defineRule({
  id: "brake-percentage",
  title: phrase("Brake percentage", "Porcentaje de frenado"),
  explanation: phrase(
    "The brake percentage has a minimum. It is braked mass over total mass, locomotives included; an isolated vehicle counts in the total only.",
    "El porcentaje de frenado tiene un mínimo. Es la masa frenada entre la masa total, locomotoras incluidas; un vehículo aislado solo cuenta en la total.",
  ),
  responsible: "operator",
  severity: "high",
  needs: [],
  figures: z.strictObject({
    minimum: z.number().min(0).describe("The lowest percentage allowed"),
    only_under: z.enum(CODE_CHANNELS.regime).optional().describe("The one regime that asks for it"),
    only_with: z.enum(CODE_CHANNELS.protection).optional().describe("The one protection system that asks for it"),
  }),
  *check(run, { minimum, only_under, only_with }) {
    const percentage = run.train.brake_percentage;
    if ((only_under || only_with) && run.once(neverInCab)) return;
    if (percentage === undefined) return yield { missing: NEEDS["train.brake_percentage"] };
    if (percentage >= minimum) return;
    const equipped = only_with ? intersect(run.moving, run.where("protection", only_with)) : run.moving;
    const running = only_under ? intersect(equipped, run.where("regime", only_under)) : equipped;
    if (only_under && running.length === 0 && run.where("regime", undefined).length > 0)
      yield { missing: noChannel("regime") };
    for (const rows of extent(running)) {
      yield {
        rows,
        limit: minimum,
        observed: rounded(percentage),
        unit: "%",
        ...wording(
          "Ran with a brake percentage of {observed} %, and the minimum is {limit} %.",
          "Circuló con un porcentaje de frenado del {observed} %, y el mínimo es el {limit} %.",
        ),
      };
    }
  },
});
