import { z } from "zod";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import { valueAt } from "../journey/events.ts";
import { metresRun } from "../journey/shift.ts";
import { clip, rows, stretchAt } from "../kernels/stretches.ts";
import { defineRule, wording } from "../rule.ts";

const APPLIED = {
  driver: wording("The driver applied the emergency brake.", "El maquinista aplicó el freno de emergencia."),
  asfa: wording("ASFA applied the emergency brake.", "El ASFA aplicó el freno de emergencia."),
  cab_signalling: wording(
    "The cab signalling applied the emergency brake.",
    "La señalización en cabina aplicó el freno de emergencia.",
  ),
  vigilance: wording(
    "The vigilance device applied the emergency brake.",
    "El dispositivo de vigilancia aplicó el freno de emergencia.",
  ),
  passenger: wording(
    "A passenger alarm applied the emergency brake.",
    "Un aparato de alarma aplicó el freno de emergencia.",
  ),
  unknown: wording("The emergency brake was applied.", "Se aplicó el freno de emergencia."),
};
const SAYS = {
  speed: wording("The train was at {observed} km/h.", "El tren iba a {observed} km/h."),
  stopped: wording("It stopped in {stopping_distance_m} m.", "Se detuvo en {stopping_distance_m} m."),
  horn: wording("The horn was sounded.", "Se hizo sonar la bocina."),
};

/** A horn this near to the brake tells of something on the line. */
const HORN_SECONDS = 10;

export const emergencyBrake = defineRule({
  id: "emergency-brake",
  title: phrase("Emergency brake", "Frenado de emergencia"),
  explanation: phrase(
    "Every emergency brake application while moving is an advisory, with its origin and stopping distance. By itself it blames nobody. When a violation caused it, it is told as part of that.",
    "Cada frenado de emergencia en marcha es un aviso, con su origen y la distancia de parada. Por sí solo no culpa a nadie. Si lo provocó una infracción, se cuenta dentro de ella.",
  ),
  responsible: "undetermined",
  severity: "medium",
  needs: ["brake"],
  figures: z.strictObject({}),
  *check(run) {
    for (const { from, to } of run.where("brake", "emergency")) {
      const moving = stretchAt(run.moving, from);
      if (!moving) continue;
      const origin = run.stateAt("brake_origin", from);
      const observed = valueAt(run, run.speed, from)?.least;
      const stopped = moving.to <= to && moving.to < run.length;
      const braking = rows(from, stopped ? moving.to : Math.min(to, moving.to) - 1);
      const metres = Math.round(metresRun(run, from, braking.to - 1));
      const around = {
        from: run.rowAt(run.time[from] - HORN_SECONDS * 1000),
        to: run.rowAt(run.time[from] + HORN_SECONDS * 1000),
      };
      const horn = clip(run.where("horn", "on"), around).length > 0;
      const distance = stopped && { stopping_distance_m: metres };
      const deceleration = stopped &&
        observed &&
        metres > 0 && { deceleration_ms2: rounded((observed / 3.6) ** 2 / (2 * metres)) };
      yield {
        rows: braking,
        kind: "advisory",
        observed,
        unit: "km/h",
        details: { ...(origin && { origin }), ...distance, ...deceleration, ...(horn && { horn }) },
        ...joinPhrases([
          APPLIED[origin ?? "unknown"],
          observed !== undefined && SAYS.speed,
          stopped && SAYS.stopped,
          horn && SAYS.horn,
        ]),
      };
    }
  },
});
