import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { defineRule } from "../rule.ts";

export const blockOccupancy = defineRule({
  id: "block-occupancy",
  title: phrase("Two trains in one block", "Dos trenes en un cantón"),
  explanation: phrase(
    "Two trains may not be in one block at once, nor a train in someone else's possession, without an order that allows it.",
    "Dos trenes no pueden ocupar a la vez un cantón, ni un tren entrar en una vía entregada a otro, sin un telefonema que lo autorice.",
  ),
  responsible: "infrastructure",
  severity: "critical",
  regulatorCode: "2.2.1.3",
  needs: ["store"],
  figures: z.strictObject({
    clock_margin_seconds: z
      .number()
      .min(0)
      .default(10)
      .describe("A shorter overlap may be only two clocks that disagree"),
  }),
});
