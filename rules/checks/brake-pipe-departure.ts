import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { valueAt } from "../journey/events.ts";
import { departuresOf } from "../journey/stops.ts";
import { rows, stretchAt } from "../kernels/stretches.ts";
import { noChannel } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
import { defineRule, wording } from "../rule.ts";

const range = z.tuple([z.number(), z.number()]);
const SAYS = {
  brake_pipe: wording(
    "Started with {observed} kg/cm² in the brake pipe, which must read from {low} to {high}.",
    "Inició la marcha con {observed} kg/cm² en la tubería de freno, que debe marcar de {low} a {high}.",
  ),
  main_reservoir: wording(
    "Started with {observed} kg/cm² in the main reservoir, which must read from {low} to {high}.",
    "Inició la marcha con {observed} kg/cm² en el depósito principal, que debe marcar de {low} a {high}.",
  ),
};

export const brakePipeDeparture = defineRule({
  id: "brake-pipe-departure",
  title: phrase("Pressures on starting", "Presiones al iniciar la marcha"),
  explanation: phrase(
    "A train does not start with its brake pipe or main reservoir out of range. The limit is the bound that was crossed.",
    "Un tren no inicia la marcha si la tubería de freno o los depósitos principales están fuera de sus márgenes. El límite es el margen rebasado.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["brake_pipe"],
  absorbs: ["brake-pipe-drop"],
  figures: z.strictObject({
    brake_pipe: range.describe("The pipe's range, in kg/cm²"),
    main_reservoir: range.describe("The main reservoir's range, in kg/cm²"),
  }),
  *check(run, figures) {
    const departures = run.once(departuresOf).filter((row) => run.stateAt("movement", row) !== "shunting");
    for (const channel of ["brake_pipe", "main_reservoir"] as const) {
      const values = run.samples[channel];
      if (!values) {
        yield { cause: channel, missing: noChannel(channel) };
        continue;
      }
      const [low, high] = figures[channel];
      const slack = (run.traits.slack?.[channel] ?? 0) + 1e-9;
      for (const row of departures) {
        // The train started between these two rows, so both must be out of range.
        const [before, after] = [valueAt(run, values, row - 1), valueAt(run, values, row)];
        if (!before || !after || run.hasGap(row - 1, row)) {
          yield cutShort(rows(row));
          continue;
        }
        const [least, most] = [Math.min(before.least, after.least), Math.max(before.most, after.most)];
        if (most >= low - slack && least <= high + slack) continue;
        const end = stretchAt(run.moving, row)?.to ?? row;
        let last = row;
        while (last + 1 < end && !(values[last + 1] >= low && values[last + 1] <= high)) last++;
        yield {
          rows: rows(row, last),
          cause: channel,
          limit: most < low ? low : high,
          observed: most < low ? most : least,
          unit: "kg/cm²",
          details: { low, high },
          ...SAYS[channel],
        };
      }
    }
  },
});
