import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import { STANDSTILL_KMH } from "../journey/motion.ts";
import { undrivenOf } from "../journey/undriven.ts";
import { noChannel } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  seen: wording(
    "The train ran away for {metres} m with nobody driving it, at up to {observed} km/h.",
    "El tren se escapó {metres} m sin que nadie lo condujera, hasta a {observed} km/h.",
  ),
  found: wording(
    "The train was left stabled, and was next recorded {metres} m away.",
    "El tren quedó estacionado, y su siguiente registro es a {metres} m de allí.",
  ),
};

const WHO_MOVED_IT = phrase(
  "The train may have run away. Supply the line's gradients, or the recording of the vehicle that moved it.",
  "El tren pudo haberse escapado. Aporte las declividades de la línea, o el registro del vehículo que lo movió.",
);

export const runaway = defineRule({
  id: "runaway",
  title: phrase("Runaway", "Escape de material"),
  explanation: phrase(
    "The train moved from rest with nobody driving it, and no faster than the slope could make it. It is only an advisory where another vehicle may have moved it. A recorder cannot tell a brake that failed from one that was not applied, so nobody is named as answering for it.",
    "El tren se puso en movimiento sin que nadie lo condujera, y no más deprisa de lo que permite la declividad. Es solo un aviso si pudo moverlo otro vehículo. Un registrador no distingue un freno que falló de uno que no se apretó, así que no se señala a ningún responsable.",
  ),
  responsible: "undetermined",
  severity: "critical",
  regulatorCode: "2.2.2",
  needs: [],
  figures: z.strictObject({}),
  *check(run) {
    const { runaways } = run.once(undrivenOf);
    const { reverser, cab } = run.samples;
    if (runaways.length === 0 && !reverser && !cab) yield { missing: noChannel("reverser") };
    for (const { from, to, metres, doubt } of runaways) {
      const kmh = run.speed[peakRow(run.speed, { from, to })];
      const seen = kmh > STANDSTILL_KMH && { observed: kmh, unit: "km/h", ...SAYS.seen };
      yield { rows: { from, to }, doubt, details: { metres: Math.round(metres) }, ...(seen || SAYS.found) };
      if (doubt) yield { rows: { from, to }, missing: WHO_MOVED_IT, blocksVerdict: true };
    }
  },
});
