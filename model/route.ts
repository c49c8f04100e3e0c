import { z } from "zod";
import { direction, instant, label, pk } from "./fields.ts";
import { phrase } from "./phrase.ts";
import { remedy } from "./validate.ts";

const place = z.union([pk, z.string().trim().min(1).max(200)], {
  error: remedy(
    phrase(
      "Give a kilometre point, as 84.413 or 84+413, or the name of one of the line's stations.",
      "Indique un punto kilométrico, como 84.413 o 84+413, o el nombre de una estación de la línea.",
    ),
  ),
});

export const routeSchema = z.strictObject({
  from: place.describe("Where the head was on the run's first row: a kilometre point or a station"),
  line: label.optional().describe("The line of `from`, where several have that kilometre point"),
  direction: direction.optional().describe("Of the kilometres, going forward. Needed unless `to` is given"),
  to: place.optional().describe("Where the head was on the run's last row"),
  to_line: label.optional().describe("The line of `to`, where several have that kilometre point"),
  via: z
    .union([label.transform((one) => [one]), z.array(label).max(100)])
    .optional()
    .describe("Stations or lines that it passed, in order"),
  error: z.number().min(0).max(10_000).optional().describe("How far off `from` and `to` may be, in m"),
  train: label.optional().describe("Only for the runs of this train"),
  time: instant.optional().describe("Only for the run under way at this time"),
});

export type Route = z.output<typeof routeSchema>;
