import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { travelledKm } from "../journey/distance.ts";
import { valueAt } from "../journey/events.ts";
import { rows, stretchAt } from "../kernels/stretches.ts";
import { defineRule } from "../rule.ts";

const ORIGINS = {
  driver: phrase(" by the driver", " del maquinista"),
  asfa: phrase(" by ASFA", " del ASFA"),
  cab_signalling: phrase(" by the cab signalling", " de la señalización en cabina"),
  vigilance: phrase(" by the vigilance device", " del dispositivo de vigilancia"),
  passenger: phrase(" by a passenger alarm", " por un aparato de alarma"),
};

export const emergencyBrake = defineRule({
  id: "emergency-brake",
  title: phrase("Emergency brake", "Frenado de emergencia"),
  explanation: phrase(
    "Every emergency brake application while moving is an advisory, with its origin and stopping distance. When a violation caused it, it is told as part of that.",
    "Cada frenado de emergencia en marcha es un aviso, con su origen y la distancia de parada. Si lo provocó una infracción, se cuenta dentro de ella.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["brake"],
  figures: z.strictObject({}),
  *check(run) {
    for (const applied of run.where("brake", "emergency")) {
      const moving = stretchAt(run.moving, applied.from);
      if (!moving) continue;
      const origin = run.stateAt("brake_origin", applied.from);
      const by = origin ? ORIGINS[origin] : phrase("", "");
      const observed = valueAt(run, run.speed, applied.from)?.least;
      const stopped = moving.to <= applied.to && moving.to < run.length;
      const braking = rows(applied.from, stopped ? moving.to : Math.min(applied.to, moving.to) - 1);
      const metres = Math.round(1000 * travelledKm(run, braking) || run.rolledM(braking.from, braking.to - 1));
      yield {
        rows: braking,
        kind: "advisory",
        observed,
        unit: "km/h",
        details: { ...(origin && { origin }), ...(stopped && { stopping_distance_m: metres }) },
        es: `Frenado de emergencia${by.es}${observed === undefined ? "" : " a {observed} km/h"}${stopped ? "; el tren se detuvo en {stopping_distance_m} m" : ""}.`,
        en: `Emergency brake${by.en}${observed === undefined ? "" : " at {observed} km/h"}${stopped ? "; the train stopped in {stopping_distance_m} m" : ""}.`,
      };
    }
  },
});
