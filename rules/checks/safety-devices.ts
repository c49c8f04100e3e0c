import { z } from "zod";
import { FLAG } from "../../model/channels.ts";
import { kmh } from "../../model/fields.ts";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { originOf } from "../journey/stops.ts";
import { extent, rows } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInDocument } from "../needs.ts";
import { defineRule } from "../rule.ts";

const ONLY_THIS_EXPORT: Sentence = phrase(
  "they may be missing only from this export",
  "puede que solo falten en esta exportación",
);

export const safetyDevices = defineRule({
  id: "safety-devices",
  title: phrase("Safety devices", "Dispositivos de seguridad"),
  explanation: phrase(
    "A service does not start with the vigilance device isolated. On works lines, a vehicle allowed above a certain speed needs a recorder of speed and direction.",
    "Un servicio no empieza con el dispositivo de vigilancia aislado. En obras, un vehículo autorizado a cierta velocidad necesita un registrador de velocidad y sentido.",
  ),
  responsible: "operator",
  severity: "high",
  needs: [],
  figures: z.strictObject({
    vigilance_at_origin: z
      .boolean()
      .optional()
      .describe("Whether the vigilance device must work when the service starts"),
    recorder_above_kmh: kmh.optional().describe("A vehicle allowed above this needs a recorder"),
  }),
  *check(run, { vigilance_at_origin, recorder_above_kmh }) {
    const origin = vigilance_at_origin ? run.once(originOf) : undefined;
    if (vigilance_at_origin && !NEEDS.vigilance.met(run)) yield { cause: "vigilance", missing: noChannel("vigilance") };
    else if (origin && run.stateAt("vigilance", origin.row) === "isolated") {
      yield {
        rows: rows(origin.row),
        cause: "vigilance",
        doubt: origin.doubt,
        es: "Inició el servicio con el dispositivo de vigilancia aislado.",
        en: "Started the service with the vigilance device isolated.",
      };
    }
    if (recorder_above_kmh === undefined || run.moving.length === 0) return;
    const { type, recorder } = run.train;
    const showsBoth = !(run.flags & FLAG.derivedSpeed) && (run.located || NEEDS.reverser.met(run));
    if (recorder ?? showsBoth) return;
    if (type === undefined) yield { cause: "recorder", missing: notInDocument("type") };
    else if (type > recorder_above_kmh) {
      yield {
        rows: extent(run.moving)[0],
        cause: "recorder",
        severity: "medium",
        doubt: recorder === false ? undefined : ONLY_THIS_EXPORT,
        limit: recorder_above_kmh,
        observed: type,
        unit: "km/h",
        es: "El vehículo, autorizado a {observed} km/h, no registra velocidad y sentido, como se exige por encima de {limit} km/h.",
        en: "The vehicle, allowed {observed} km/h, does not record speed and direction, as it must above {limit} km/h.",
      };
    }
  },
});
