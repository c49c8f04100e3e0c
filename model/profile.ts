import { z } from "zod";
import { assemblySettingsSchema } from "./assembly-settings.ts";
import { dateOrder, timeZone } from "./fields.ts";

const column = z.union([z.string(), z.strictObject({ column: z.string(), unit: z.string().optional() })]);

/** How one recorder's export maps to the channels. */
export const profileSchema = z.strictObject({
  $schema: z.string().optional(),
  sheet: z.string().optional(),
  timezone: timeZone.optional(),
  date_order: dateOrder.optional(),
  on_change: z.boolean().optional(),
  ...assemblySettingsSchema.shape,
  columns: z.record(z.string(), column).default({}),
});

export type Profile = z.output<typeof profileSchema>;
