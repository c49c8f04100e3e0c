import { z } from "zod";
import { direction, instant, label, pk } from "./fields.ts";

const YEARS_100_S = 3.2e9;
const place = z.union([pk, z.string().trim().min(1).max(200)], {
  error: "Give a kilometre point, as 84.413 or 84+413, or the name of one of the line's stations.",
});

const route = z.strictObject({
  from: place.describe("Where the head was on the run's first row: a kilometre point or a station"),
  direction: direction.optional().describe("Of the kilometres, going forward. Needed unless `to` is given"),
  to: place.optional().describe("Where the head was on the run's last row"),
  error: z.number().min(0).max(10_000).optional().describe("How far off `from` and `to` may be, in m"),
  train: label.optional().describe("Only for the runs of this train"),
  time: instant.optional().describe("Only for the run under way at this time"),
});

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
    .union([route, z.array(route).max(10_000)], { error: "Give from, and direction or to; or a list of such routes." })
    .optional()
    .describe("Places a run that has distance but no kilometre points"),
  wheel_tolerance: z.number().min(0).max(10).optional().describe("How far the odometer may be off, in %"),
  balise_numbering: z
    .enum(["from_one", "from_zero"])
    .optional()
    .describe("Whether an ASFA Digital register writes L1 as 1 or as 0"),
});

export type AssemblySettings = z.output<typeof assemblySettingsSchema>;
export type Route = z.output<typeof route>;

/** The keys of a profile that assembly needs. */
export function settingsOf(profile: AssemblySettings): AssemblySettings {
  return Object.fromEntries(Object.entries(profile).filter(([key]) => key in assemblySettingsSchema.shape));
}
