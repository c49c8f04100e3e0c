import { z } from "zod";
import { day, label } from "./fields.ts";

/** What the operator knows of one driver on one line, from before the stored runs. */
export const rosterEntrySchema = z.strictObject({
  driver: label,
  line: label.optional().describe("Without it, every line"),
  last_driven: day.optional().describe("When the driver last drove or learnt the line"),
  works_certificate: day.optional().describe("When the certificate for works trains was issued"),
});

export type RosterEntry = z.output<typeof rosterEntrySchema>;
