import { z } from "zod";

/** The part of a profile that says how rows become runs. It travels with a recording, also through Kafka. */
export const assemblySettingsSchema = z.strictObject({
  clock_offset: z.number().optional().describe("Seconds to add to this recorder's clock"),
});

export type AssemblySettings = z.output<typeof assemblySettingsSchema>;
