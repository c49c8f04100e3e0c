/** Outcomes that several rules share. */

import type { Sentence } from "../model/phrase.ts";
import { phrase } from "../model/phrase.ts";
import type { Missed } from "./journey/events.ts";
import type { Journey } from "./journey/journey.ts";
import type { Stretch } from "./kernels/stretches.ts";
import { NEEDS } from "./needs.ts";
import type { Breach, Outcome, Unassessed } from "./rule.ts";

const CUT_SHORT: Sentence = phrase(
  "The recording ends or breaks off before this can be checked. Supply the missing part.",
  "El registro acaba o se interrumpe antes de poder comprobarlo. Aporte el tramo que falta.",
);

const MAYBE_BCA: Sentence = phrase(
  "the regime is not known, and under BCA neither fixed signals nor ASFA have any force",
  "no consta el bloqueo, y con BCA las señales fijas y el ASFA no tienen validez",
);

export function doubtOfLineside(run: Journey, row: number): Sentence | undefined {
  return !run.stateAt("regime", row) && run.assumptions.unrecorded.regime.includes("BCA") ? MAYBE_BCA : undefined;
}

export const cutShort = (rows: Stretch): Unassessed => ({ missing: CUT_SHORT, rows });

/** Something that an order could allow is a breach only when the orders were supplied. */
export function unlessOrdered(run: Journey, breach: Breach): Outcome {
  return NEEDS.orders.met(run) ? breach : { missing: NEEDS.orders, rows: breach.rows };
}

/** `what` is the action that was due, as an infinitive with its object. */
export function lateAnswer({ rows, proven, delaySeconds }: Missed, limit: number, what: Sentence): Outcome {
  if (!proven) return cutShort(rows);
  const words =
    delaySeconds === undefined
      ? { es: `No llegó a ${what.es}; el plazo es de {limit} s.`, en: `Failed to ${what.en}; {limit} s are allowed.` }
      : {
          es: `Tardó {observed} s en ${what.es}; el plazo es de {limit} s.`,
          en: `Took {observed} s to ${what.en}; {limit} s are allowed.`,
        };
  return { rows, limit, observed: delaySeconds, unit: "s", ...words };
}
