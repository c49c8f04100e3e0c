import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { isUnbraked, type Vehicle } from "../journey/consist.ts";
import { episodes, extent } from "../kernels/stretches.ts";
import { notInDocument } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

const UNBRAKED_END = {
  first: wording("Ran with no working brake on the first vehicle.", "Circuló sin freno en el primer vehículo."),
  last: wording("Ran with no working brake on the last vehicle.", "Circuló sin freno en el último vehículo."),
};

const MAYBE_TALGO = phrase(
  "a hauled passenger train of this type may be a Talgo, whose last vehicle needs no brake",
  "un tren de viajeros remolcado de este tipo puede ser un Talgo, cuyo último vehículo no necesita freno",
);

export const brakeDistribution = defineRule({
  id: "brake-distribution",
  title: phrase("Distribution of the brakes", "Reparto del freno"),
  explanation: phrase(
    "Unbraked vehicles may not run many in a row, nor at the ends of the train, and the changeover levers must be in the prescribed position.",
    "Los vehículos sin freno no pueden ir muchos seguidos ni en los extremos del tren, y los cambiadores de régimen deben ir en la posición prescrita.",
  ),
  responsible: "operator",
  severity: "high",
  needs: ["train.vehicles"],
  figures: z.strictObject({
    most_in_a_row: z.int().min(0).optional().describe("The most unbraked vehicles in a row"),
    braked_ends: z
      .array(z.enum(["first", "last"]))
      .describe("The ends whose brake must work, except on a multiple unit"),
    except_talgo: z.boolean().optional().describe("Whether the last vehicle of a hauled Talgo may go without"),
    brakeless_may_trail: z
      .boolean()
      .optional()
      .describe("A vehicle built with no brake may run at an end, at its own speed limit"),
    changeover: z.enum(["P", "G"]).optional().describe("The position that every changeover lever must be in"),
  }),
  *check(run, { most_in_a_row, braked_ends, except_talgo, brakeless_may_trail, changeover }) {
    const vehicles = run.train.vehicles as Vehicle[];
    const [rows] = extent(run.moving);
    if (!rows) return;
    if (vehicles.some((vehicle) => !vehicle.brake)) yield { missing: notInDocument("vehicles[].brake") };
    const unbraked = episodes([{ from: 0, to: vehicles.length }], (i) => isUnbraked(vehicles[i]));
    const inARow = Math.max(0, ...unbraked.map(({ from, to }) => to - from));
    if (most_in_a_row !== undefined && inARow > most_in_a_row) {
      yield {
        rows,
        cause: "in-a-row",
        limit: most_in_a_row,
        observed: inARow,
        ...wording(
          "Ran with {observed} unbraked vehicles in a row, and {limit} are allowed.",
          "Circuló con {observed} vehículos seguidos sin freno, y se admiten {limit}.",
        ),
      };
    }
    for (const end of run.train.kind === "multiple_unit" ? [] : braked_ends) {
      const vehicle = vehicles.at(end === "first" ? 0 : -1) as Vehicle;
      if (end === "last" && except_talgo && run.train.talgo) continue;
      if (!isUnbraked(vehicle) || (brakeless_may_trail && vehicle.brake === "none")) continue;
      const { talgo, passengers, type_letter = "N" } = run.train;
      const maybeTalgo = end === "last" && except_talgo && talgo === undefined && passengers && type_letter !== "N";
      yield { rows, doubt: maybeTalgo ? MAYBE_TALGO : undefined, cause: `${end}-vehicle`, ...UNBRAKED_END[end] };
    }
    const position =
      vehicles.findIndex((vehicle) => changeover && vehicle.changeover && vehicle.changeover !== changeover) + 1;
    if (changeover && position > 0) {
      yield {
        rows,
        cause: "changeover",
        details: { position, changeover },
        ...wording(
          "The changeover lever of vehicle {position} was not in {changeover}.",
          "El cambiador de régimen del vehículo {position} no iba en {changeover}.",
        ),
      };
    }
  },
});
