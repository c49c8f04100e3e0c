import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { defineRule } from "../rule.ts";

export const drivingTime = defineRule({
  id: "driving-time",
  title: phrase("Driving time", "Tiempo de conducción"),
  explanation: phrase(
    "Continuous and daily driving each have a maximum. The day is the 24 hours from the start of driving, and a stop during which the driver stays in charge of the train counts as driving.",
    "La conducción continuada y la diaria tienen un máximo. El día son las 24 horas desde que empieza la conducción, y una parada en la que el maquinista sigue a cargo del tren cuenta como conducción.",
  ),
  responsible: "operator",
  severity: "high",
  needs: ["store"],
  figures: z.strictObject({
    continuous_hours: z.number().positive().describe("The most driving without a break"),
    break_minutes: z.number().positive().describe("The shortest pause that counts as a break"),
    daily_hours: z.number().positive().describe("The most driving in the day"),
    daily_rest_hours: z
      .number()
      .positive()
      .default(8)
      .describe("A rest this long ends the day; labour law sets the true figure"),
  }),
});
