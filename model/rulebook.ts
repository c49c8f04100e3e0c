import { z } from "zod";

/** An operator's rulebook file, which extends a built-in one. */
export const rulebookFileSchema = z.strictObject({
  $schema: z.string().optional(),
  id: z.string(),
  extends: z.string(),
});

export type RulebookFile = z.output<typeof rulebookFileSchema>;
