import { z } from "zod";
import { travelledKm } from "../journey/distance.ts";
import { valueAt } from "../kernels/events.ts";
import { rows, stretchAt } from "../kernels/stretches.ts";
import { defineRule } from "../rule.ts";

const ORIGINS = {
  driver: { es: " del maquinista", en: " by the driver" },
  asfa: { es: " del ASFA", en: " by ASFA" },
  cab_signalling: { es: " de la señalización en cabina", en: " by the cab signalling" },
  vigilance: { es: " del dispositivo de vigilancia", en: " by the vigilance device" },
  passenger: { es: " por un aparato de alarma", en: " by a passenger alarm" },
};

export const emergencyBrake = defineRule({
  id: "emergency-brake",
  title: { es: "Frenado de emergencia", en: "Emergency brake" },
  explanation: {
    es: "Cada frenado de emergencia en marcha es un aviso, con su origen y la distancia de parada. Si lo provocó una infracción, se cuenta dentro de ella.",
    en: "Every emergency brake application while moving is an advisory, with its origin and stopping distance. When a violation caused it, it is told as part of that.",
  },
  responsible: "driver",
  severity: "medium",
  needs: ["brake"],
  figures: z.strictObject({}),
  *check(run) {
    for (const applied of run.where("brake", "emergency")) {
      const moving = stretchAt(run.moving, applied.from);
      if (!moving) continue;
      const origin = run.stateAt("brake_origin", applied.from);
      const by = origin ? ORIGINS[origin] : { es: "", en: "" };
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
