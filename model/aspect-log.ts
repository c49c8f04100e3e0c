import { z } from "zod";
import { ASPECTS } from "./channels.ts";
import { instant, label } from "./fields.ts";

/** One row of the signalling's own log: from this time on, the signal showed this aspect. */
export const aspectChangeSchema = z.strictObject({
  time: instant,
  signal: label.describe("Its id among the line's signals"),
  aspect: z.enum(ASPECTS),
  line: label.optional(),
});

export type AspectChange = z.output<typeof aspectChangeSchema>;
