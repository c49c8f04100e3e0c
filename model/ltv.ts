import { z } from "zod";
import { instant, kmh, label, pk } from "./fields.ts";

/** A temporary speed restriction. Its kilometres may be in either order. */
export const ltvSchema = z.strictObject({
  id: label,
  code: label.optional().describe("The infrastructure manager's own code for it, which findings cite"),
  pk_from: pk,
  pk_to: pk,
  speed: kmh,
  line: label.optional(),
  track: label.optional().describe("Without it, every track"),
  valid_from: instant.optional(),
  valid_to: instant.optional().describe("The first instant at which it no longer applies"),
  head_only: z.boolean().optional(),
  condition: z
    .string()
    .max(2000)
    .optional()
    .describe("Text that may exempt a train; an excess under it is only an advisory"),
  note: z.string().max(2000).optional(),
});

export type Ltv = z.output<typeof ltvSchema>;
