import { z } from "zod";
import type { Party } from "../../model/finding.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { speedAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { restartAfter, stopsOf } from "../journey/stops.ts";
import { neverInCab, underEtcs } from "../journey/supervision.ts";
import { rows, type Stretch } from "../kernels/stretches.ts";
import { noChannel } from "../needs.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";
import { mayResume } from "../signals/authority.ts";
import { passesAtDanger } from "../signals/excuses.ts";
import { SAME_TRIP_SECONDS } from "../signals/passes.ts";

const SAYS: Record<string, [Party, Sentence]> = {
  etcs_intervention: [
    "driver",
    wording("ETCS braked the train for its speed.", "El ETCS frenó el tren por su velocidad."),
  ],
  etcs_runaway: [
    "undetermined",
    wording("ETCS braked the train because it was rolling away.", "El ETCS frenó el tren porque se movía a la deriva."),
  ],
  etcs_distance_exceeded: [
    "driver",
    wording(
      "The train went further than its ETCS mode allowed.",
      "El tren recorrió más distancia de la que permitía su modo ETCS.",
    ),
  ],
  etcs_emergency_stop: [
    "infrastructure",
    wording(
      "The radio block centre ordered an emergency stop.",
      "El centro de bloqueo por radio ordenó una parada de emergencia.",
    ),
  ],
  etcs_trackside_error: [
    "infrastructure",
    wording("ETCS lacked sound information from the track.", "El ETCS no recibió de la vía una información correcta."),
  ],
  etcs_balise_error: ["undetermined", wording("ETCS could not read a balise.", "El ETCS no pudo leer una baliza.")],
  etcs_communication_error: [
    "undetermined",
    wording("ETCS lost its radio link.", "El ETCS perdió la comunicación por radio."),
  ],
  etcs_odometer_impaired: [
    "equipment",
    wording("ETCS no longer trusted its odometer.", "El ETCS dejó de fiarse de su odometría."),
  ],
  etcs_route_unsuitable: [
    "undetermined",
    wording(
      "ETCS found the route unsuitable for the train.",
      "El ETCS halló que el itinerario no era apto para el tren.",
    ),
  ],
};
const TRIP = wording("ETCS tripped the train.", "El ETCS pasó a modo Trip y detuvo el tren.");
const RESTART = wording(
  "Moved again with no order after an ETCS trip.",
  "Reanudó la marcha sin telefonema tras un Trip del ETCS.",
);

function* restartAfterTrip(run: Journey, trip: Stretch): Iterable<Outcome> {
  const stop = run.once(stopsOf).find(({ to }) => to > trip.from);
  const restart = stop && restartAfter(run, stop);
  if (restart === undefined || mayResume(run, trip.from, restart)) return;
  yield unlessOrdered(run, {
    rows: rows(restart),
    cause: "restart",
    responsible: "driver",
    severity: "high",
    regulatorCode: "2.2.1.2",
    ...RESTART,
  });
}

export const etcsIntervention = defineRule({
  id: "etcs-intervention",
  title: phrase("ETCS intervention", "Intervención del ETCS"),
  explanation: phrase(
    "Each time that ETCS brakes or trips the train, or reports a fault, is an advisory against whoever its cause points to. Moving again after a trip with no order is a violation. A trip for passing the end of the authority, or with no reason logged, is told as a signal passed at danger.",
    "Cada vez que el ETCS frena el tren, pasa a modo Trip o indica un fallo, se da un aviso del que responde quien señale su causa. Reanudar la marcha sin telefonema tras un Trip es una infracción. Un Trip por rebasar el fin de la autorización, o sin motivo registrado, se trata como un rebase indebido.",
  ),
  responsible: "undetermined",
  severity: "medium",
  needs: [],
  figures: z.strictObject({}),
  *check(run) {
    const trips = run.where("etcs_mode", "TR");
    const near = (a: number, b: number) => Math.abs(run.secondsBetween(a, b)) <= SAME_TRIP_SECONDS;
    const advisory = (row: number) => ({
      rows: rows(row),
      kind: "advisory" as const,
      observed: speedAt(run, row)?.least,
      unit: "km/h",
    });
    const maybe = run.once(underEtcs).length > 0 || !(run.samples.protection ?? run.once(neverInCab));
    if (maybe && !run.samples.etcs_mode && !run.logs("etcs_intervention")) yield { missing: noChannel("etcs_mode") };
    for (const [event, [responsible, says]] of run.samples.event ? Object.entries(SAYS) : []) {
      for (const row of run.events(event)) {
        const tripped = trips.some(({ from }) => near(from, row));
        yield {
          ...advisory(row),
          cause: event.slice(5).replaceAll("_", "-"),
          responsible,
          ...joinPhrases([says, tripped && TRIP]),
        };
      }
    }
    // After a pass at danger the restart is the pass procedure's.
    const passes = trips.length > 0 ? passesAtDanger(run, 0) : [];
    for (const trip of trips) if (!passes.some(({ row }) => near(row, trip.from))) yield* restartAfterTrip(run, trip);
  },
});
