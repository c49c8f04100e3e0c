import { z } from "zod";
import { direction, instant, label, pk } from "./fields.ts";

const place = z.union([pk, z.string().trim().min(1).max(200)], {
  error: "Give a kilometre point, as 84.413 or 84+413, or the name of one of the line's stations.",
});

export const routeSchema = z.strictObject({
  from: place.describe("Where the head was on the run's first row: a kilometre point or a station"),
  direction: direction.optional().describe("Of the kilometres, going forward. Needed unless `to` is given"),
  to: place.optional().describe("Where the head was on the run's last row"),
  error: z.number().min(0).max(10_000).optional().describe("How far off `from` and `to` may be, in m"),
  train: label.optional().describe("Only for the runs of this train"),
  time: instant.optional().describe("Only for the run under way at this time"),
});

export type Route = z.output<typeof routeSchema>;
