import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import type { Vehicle } from "../journey/consist.ts";
import { extent, type Stretch, subtract } from "../kernels/stretches.ts";
import { notInDocument } from "../needs.ts";
import { defineRule, type Outcome } from "../rule.ts";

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
      es: "Circuló con {observed} frenos de estacionamiento, y necesitaba {limit}.",
      en: "Ran with {observed} parking brakes, and needed {limit}.",
    };
  } else if (fitted(vehicles.slice(0, among_end)) === 0 || fitted(vehicles.slice(-among_end)) === 0) {
    yield {
      rows,
      cause,
      details: { among_end },
      es: "Circuló sin freno de estacionamiento en los {among_end} vehículos de un extremo.",
      en: "Ran with no parking brake among the {among_end} vehicles at one end.",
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
    const lightEngineM = train.light_engine ? figures.light_engine_length_m : undefined;
    const totals = [
      {
        cause: "length",
        field: "length",
        limit: lightEngineM ?? figures.length_m,
        observed: train.lengthM,
        unit: "m",
        es: "m de longitud",
        en: "m of length",
      },
      { cause: "axles", field: "axles", limit: figures.axles, observed: train.axles, es: "ejes", en: "axles" },
      {
        cause: "locomotives",
        field: "vehicles",
        limit: figures.locomotives,
        observed: train.kind === "multiple_unit" ? 0 : train.locomotives,
        es: "locomotoras en servicio",
        en: "working locomotives",
      },
    ];
    for (const { field, es, en, ...total } of run.orders("composition").length > 0 ? [] : totals) {
      if (total.limit === undefined) continue;
      if (total.observed === undefined) yield { cause: total.cause, missing: notInDocument(field) };
      else if (total.observed > total.limit) {
        yield {
          ...total,
          rows,
          es: `Circuló con {observed} ${es}, y el máximo es {limit}.`,
          en: `Ran with {observed} ${en}, and the maximum is {limit}.`,
        };
      }
    }
    if (figures.parking_brakes) yield* parkingBrakes(rows, train.vehicles ?? [], figures.parking_brakes);
  },
});
