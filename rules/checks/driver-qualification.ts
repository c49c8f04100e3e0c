import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { defineRule } from "../rule.ts";

export const driverQualification = defineRule({
  id: "driver-qualification",
  title: phrase("Driver's qualification", "Habilitación del maquinista"),
  explanation: phrase(
    "A driver's knowledge of the line lapses when they do not drive it, and a certificate for works trains expires.",
    "El conocimiento de la línea caduca si el maquinista no circula por ella, y el certificado para trenes de trabajos tiene un plazo de validez.",
  ),
  responsible: "operator",
  severity: "high",
  needs: ["store"],
  figures: z.strictObject({
    line_knowledge_years: z.int().positive().optional().describe("The longest absence from the line"),
    works_certificate_years: z.int().positive().optional().describe("How long a works certificate lasts"),
  }),
});
