import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { failedBrakesOf } from "../journey/braking.ts";
import { noChannel } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  slow: wording(
    "Under a full brake from {observed} km/h, the train was still at {later_kmh} km/h after {seconds} s.",
    "Con el freno a fondo desde {observed} km/h, el tren seguía a {later_kmh} km/h al cabo de {seconds} s.",
  ),
  moving: wording(
    "Under a full brake from {observed} km/h, the train was still moving after {seconds} s.",
    "Con el freno a fondo desde {observed} km/h, el tren seguía en movimiento al cabo de {seconds} s.",
  ),
};

export const brakeFailure = defineRule({
  id: "brake-failure",
  title: phrase("A full brake that does not slow the train", "Freno a fondo que no retiene el tren"),
  explanation: phrase(
    "Under the emergency brake, or with the pipe down to 3.5 kg/cm² or the cylinder up to it, the train lost less than 0.2 m/s². These figures are Baliza's. Whatever the driver could then no longer keep to is the equipment's finding too.",
    "Con el freno de emergencia, o con la tubería rebajada a 3,5 kg/cm² o el cilindro a esa presión, el tren perdió menos de 0,2 m/s². Estas cifras son de Baliza. De lo que el maquinista ya no pudo cumplir responde también el equipo.",
  ),
  responsible: "equipment",
  severity: "critical",
  needs: ["seconds"],
  figures: z.strictObject({}),
  *check(run) {
    if (!run.samples.brake && !run.samples.brake_cylinder) yield { missing: noChannel("brake") };
    for (const { from, to, kmh, shownAt, doubt } of run.once(failedBrakesOf)) {
      const later_kmh = run.speed[shownAt];
      const details = { seconds: run.secondsBetween(from, shownAt), ...(later_kmh > 0 && { later_kmh }) };
      yield {
        rows: { from, to },
        doubt,
        observed: kmh,
        unit: "km/h",
        details,
        ...(later_kmh > 0 ? SAYS.slow : SAYS.moving),
      };
    }
  },
});
