import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import type { Vehicle } from "../journey/consist.ts";
import { extent, type Stretch, subtract } from "../kernels/stretches.ts";
import { NO_DOCUMENT, notInDocument } from "../needs.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";

const count = z.int().positive();
const parking = z.strictObject({ one_in: count, among_end: count });
const figuresSchema = z.strictObject({
  length_m: z.number().positive().optional().describe("The greatest length"),
  light_engine_length_m: z.number().positive().optional().describe("The greatest length of locomotives alone"),
  axles: count.optional().describe("The most axles"),
  locomotives: count.optional().describe("The most working locomotives"),
  parking_brakes: parking
    .optional()
    .describe("One vehicle in so many needs one, and so does one among the first and the last few"),
});

function* parkingBrakes(
  rows: Stretch,
  vehicles: Vehicle[],
  { one_in, among_end }: z.output<typeof parking>,
): Iterable<Outcome> {
  const cause = "parking-brakes";
  if (vehicles.every((vehicle) => vehicle.parking_brake === undefined))
    return yield { cause, missing: notInDocument("vehicles[].parking_brake") };
  // A document that marks some vehicles as having one says that the others have none.
  const fitted = (some: Vehicle[]) => some.filter((vehicle) => vehicle.parking_brake).length;
  const limit = Math.ceil(vehicles.length / one_in);
  if (fitted(vehicles) < limit) {
    yield {
      rows,
      cause,
      limit,
      observed: fitted(vehicles),
      ...wording(
        "Ran with {observed} parking brakes, and needed {limit}.",
        "Circuló con {observed} frenos de estacionamiento, y necesitaba {limit}.",
      ),
    };
  } else if (fitted(vehicles.slice(0, among_end)) === 0 || fitted(vehicles.slice(-among_end)) === 0) {
    yield {
      rows,
      cause,
      details: { among_end },
      ...wording(
        "Ran with no parking brake among the {among_end} vehicles at one end.",
        "Circuló sin freno de estacionamiento en los {among_end} vehículos de un extremo.",
      ),
    };
  }
}

export const composition = defineRule({
  id: "composition",
  title: phrase("Composition", "Composición del tren"),
  explanation: phrase(
    "Length, axles and working locomotives each have a maximum, unless expressly authorised, and parking brakes have a minimum.",
    "La longitud, los ejes y las locomotoras en servicio tienen un máximo, salvo autorización expresa, y los frenos de estacionamiento, un mínimo.",
  ),
  responsible: "operator",
  severity: "medium",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    const { train } = run;
    const [rows] = extent(subtract(run.moving, run.where("movement", "shunting")));
    if (!rows) return;
    if (!run.reference.train) return yield { missing: NO_DOCUMENT };
    const lightEngineM = train.light_engine ? figures.light_engine_length_m : undefined;
    const totals = [
      {
        cause: "length",
        field: "length",
        limit: lightEngineM ?? figures.length_m,
        observed: train.lengthM,
        unit: "m",
        says: wording(
          "Ran with {observed} m of length, and the maximum is {limit}.",
          "Circuló con {observed} m de longitud, y el máximo es {limit}.",
        ),
      },
      {
        cause: "axles",
        field: "axles",
        limit: figures.axles,
        observed: train.axles,
        says: wording(
          "Ran with {observed} axles, and the maximum is {limit}.",
          "Circuló con {observed} ejes, y el máximo es {limit}.",
        ),
      },
      {
        cause: "locomotives",
        field: "vehicles",
        limit: figures.locomotives,
        observed: train.kind === "multiple_unit" ? 0 : train.locomotives,
        says: wording(
          "Ran with {observed} working locomotives, and the maximum is {limit}.",
          "Circuló con {observed} locomotoras en servicio, y el máximo es {limit}.",
        ),
      },
    ] as const;
    for (const { field, says, ...total } of run.orders("composition").length > 0 ? [] : totals) {
      if (total.limit === undefined) continue;
      if (total.observed === undefined) yield { cause: total.cause, missing: notInDocument(field) };
      else if (total.observed > total.limit) yield { ...total, rows, ...says };
    }
    if (figures.parking_brakes) yield* parkingBrakes(rows, train.vehicles ?? [], figures.parking_brakes);
  },
});
