import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import { isAuxiliary } from "../journey/consist.ts";
import { travelledKm } from "../journey/distance.ts";
import { rowsExcused } from "../journey/places.ts";
import { unprotected } from "../journey/supervision.ts";
import { extent, intersect, subtract, union } from "../kernels/stretches.ts";
import { isHighSpeed } from "../limits/facts.ts";
import { NO_DOCUMENT, notInDocument } from "../needs.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  alone: wording(
    "Auxiliary stock without its full safety equipment ran with one person in the cab.",
    "Un material rodante auxiliar sin todo su equipamiento de seguridad circuló con una sola persona en cabina.",
  ),
  far: wording(
    "Auxiliary stock without its full safety equipment ran {observed} km, and the most allowed is {limit} km.",
    "Un material rodante auxiliar sin todo su equipamiento de seguridad recorrió {observed} km, y el máximo es {limit} km.",
  ),
};

export const auxiliaryStock = defineRule({
  id: "auxiliary-stock",
  title: phrase("Auxiliary stock", "Material rodante auxiliar"),
  explanation: phrase(
    "A track machine with no protection system or no vigilance device may travel to its possession, with two people in the cab and for a limited distance. Its speed is a limit of overspeed.",
    "Una máquina de vía sin sistema de protección o sin dispositivo de vigilancia puede desplazarse hasta su vía entregada, con dos personas en cabina y en un recorrido limitado. Su velocidad es uno de los límites del exceso de velocidad.",
  ),
  responsible: "operator",
  severity: "high",
  needs: [],
  figures: z.strictObject({
    km: z.number().positive().describe("How far it may travel"),
    high_speed_km: z.number().positive().describe("The same on a line for over 200 km/h"),
  }),
  *check(run, { km, high_speed_km }) {
    if (!run.reference.train) yield { missing: NO_DOCUMENT };
    if (!isAuxiliary(run.train)) return;
    const { special_vehicle, dead_man, crew } = run.train;
    const lacking =
      special_vehicle || dead_man === false
        ? [run.whole]
        : union([...run.once(unprotected), ...run.where("vigilance", "isolated")]);
    const atWork = [run.where("regime", "EVB"), run.where("movement", "shunting"), rowsExcused(run, "possession")];
    const travelling = subtract(intersect(run.moving, lacking), ...atWork);
    const [rows] = extent(travelling);
    if (!rows) return;
    if (crew === undefined) yield { cause: "crew", missing: notInDocument("crew") };
    else if (crew === 1) yield unlessOrdered(run, { rows, cause: "crew", ...SAYS.alone });
    const limit = isHighSpeed(run.line) ? high_speed_km : km;
    const observed = rounded(
      travelling.reduce((sum, stretch) => sum + travelledKm(run, stretch), 0),
      1,
    );
    if (observed > limit)
      yield unlessOrdered(run, { rows, cause: "distance", limit, observed, unit: "km", ...SAYS.far });
  },
});
