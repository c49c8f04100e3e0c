import { z } from "zod";
import { routeSchema } from "./route.ts";

const YEARS_100_S = 3.2e9;

/** The part of a profile that says how rows become runs. It travels with a recording, also through Kafka. */
export const assemblySettingsSchema = z.strictObject({
  clock_offset: z
    .number()
    .min(-YEARS_100_S)
    .max(YEARS_100_S)
    .optional()
    .describe("Seconds to add to this recorder's clock"),
  idle_gap: z.number().min(60).max(604_800).optional().describe("Seconds of silence at rest that end a run"),
  route: z
    .union([routeSchema, z.array(routeSchema).max(10_000)], {
      error: "Give from, and direction or to; or a list of such routes.",
    })
    .optional()
    .describe("Places a run that has distance but no kilometre points"),
  wheel_tolerance: z.number().min(0).max(10).optional().describe("How far the odometer may be off, in %"),
  logs: z
    .array(z.string().min(1).max(100))
    .max(200)
    .optional()
    .describe("Events that this recorder logs whenever they happen, so that their absence is evidence"),
  sampling_step: z.number().positive().max(3600).optional().describe("Seconds from one reading to the next"),
  stamp_error: z
    .number()
    .min(0)
    .max(3600)
    .optional()
    .describe("Seconds by which a row's time may be off the moment of its readings"),
  balise_numbering: z
    .enum(["from_one", "from_zero"])
    .optional()
    .describe("Whether an ASFA Digital register writes L1 as 1 or as 0"),
});

export type AssemblySettings = z.output<typeof assemblySettingsSchema>;

/** The keys of a profile that assembly needs. */
export function settingsOf(profile: AssemblySettings): AssemblySettings {
  return Object.fromEntries(Object.entries(profile).filter(([key]) => key in assemblySettingsSchema.shape));
}
