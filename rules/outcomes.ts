/** Outcomes that several rules share. */
import { phrase, type Sentence } from "../model/phrase.ts";
import type { Missed } from "./journey/events.ts";
import type { Journey } from "./journey/journey.ts";
import type { Stretch } from "./kernels/stretches.ts";
import { NEEDS } from "./needs.ts";
import type { Breach, Outcome, Unassessed } from "./rule.ts";

const UNPROVEN = {
  "cut-short": phrase(
    "The recording ends or breaks off before this can be checked. Supply the missing part.",
    "El registro acaba o se interrumpe antes de poder comprobarlo. Aporte el tramo que falta.",
  ),
  "not-logged": phrase(
    "The recorder is not known to log the driver's answer. If it does, name that event under logs in its profile.",
    "No consta que el registrador grabe la respuesta del maquinista. Si la graba, indíquelo en su perfil.",
  ),
  "within-step": phrase(
    "The recorder samples too seldom to tell whether the answer came in time. Supply a log with each event's own time.",
    "El registrador toma muestras demasiado espaciadas para saber si la respuesta llegó a tiempo. Aporte un registro con la hora de cada evento.",
  ),
};

const MAYBE_BCA = phrase(
  "the regime is not known, and under BCA neither fixed signals nor ASFA have any force",
  "no consta el bloqueo, y con BCA las señales fijas y el ASFA no tienen validez",
);

export const NO_ORDERS = phrase(
  "no orders were supplied, and one could allow it",
  "no se aportaron los telefonemas, y alguno podría autorizarlo",
);

export const doubtOfOrders = (run: Journey): Sentence | undefined => (NEEDS.orders.met(run) ? undefined : NO_ORDERS);

export function doubtOfLineside(run: Journey, row: number): Sentence | undefined {
  return !run.stateAt("regime", row) && run.assumptions.unrecorded.regime.includes("BCA") ? MAYBE_BCA : undefined;
}

export const cutShort = (rows: Stretch): Unassessed => ({ missing: UNPROVEN["cut-short"], rows });
export const NOT_LOGGED = UNPROVEN["not-logged"];

/** Something that an order could allow is a breach only when the orders were supplied. */
export function unlessOrdered(run: Journey, breach: Breach): Outcome {
  return NEEDS.orders.met(run) ? breach : { missing: NEEDS.orders, rows: breach.rows };
}

/** A recorder that does not log the answer lacks it for the whole run, and says so once. */
export function lateAnswers(missed: Missed[], limit: number, says: { late: Sentence; never: Sentence }): Outcome[] {
  return missed.map(({ rows, unproven, delaySeconds }) => {
    if (unproven) return { missing: UNPROVEN[unproven], rows: unproven === "not-logged" ? undefined : rows };
    return { rows, limit, observed: delaySeconds, unit: "s", ...(delaySeconds === undefined ? says.never : says.late) };
  });
}
