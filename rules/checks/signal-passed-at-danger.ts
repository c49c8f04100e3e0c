import { z } from "zod";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { valueAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { isOnTrack } from "../journey/places.ts";
import { rows, stretchAt, subtract } from "../kernels/stretches.ts";
import { underCabSignalling } from "../limits/train.ts";
import { NEEDS } from "../needs.ts";
import { seconds } from "../protection/asfa.ts";
import { isAtDanger, passesOf } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

const OVERRIDDEN: Sentence = phrase(
  "the override was selected in time, and the signal may have shown an aspect that allows it",
  "se accionó el rebase a tiempo, y la señal pudo presentar una indicación que lo permite",
);

const DANGER = {
  passed: phrase("It went beyond the danger point.", "Sobrepasó el punto de peligro."),
  short: phrase("It stopped short of the danger point.", "Se detuvo antes del punto de peligro."),
  unknown: phrase("Whether it reached the danger point is not known.", "No se sabe si alcanzó el punto de peligro."),
};

const AT_SIGNAL_M = 150;

function dangerPointOf(run: Journey, row: number): { signal?: string; danger: keyof typeof DANGER } {
  const sign = stretchAt(run.course.legs, row)?.sign;
  const here = run.pkAt(row);
  if (!sign || here === null) return { danger: "unknown" };
  const track = stretchAt(run.steps("track"), row)?.value;
  const signal = run.line.signals
    .filter((one) => one.direction !== (sign > 0 ? "decreasing" : "increasing") && (!track || isOnTrack(run, row, one)))
    .filter(({ pk }) => Math.abs(pk - here) * 1000 <= AT_SIGNAL_M + run.worstErrorM)
    .sort((a, b) => Math.abs(a.pk - here) - Math.abs(b.pk - here))
    .at(0);
  const stop = stretchAt(run.moving, row)?.to ?? row;
  const reached = run.pkAt(Math.min(stop, run.length - 1));
  if (signal?.danger_point === undefined || reached === null) return { signal: signal?.id, danger: "unknown" };
  const beyondM = (reached - signal.danger_point) * sign * 1000;
  if (beyondM > run.worstErrorM) return { signal: signal.id, danger: "passed" };
  return { signal: signal.id, danger: stop < run.length && beyondM <= -run.worstErrorM ? "short" : "unknown" };
}

export const signalPassedAtDanger = defineRule({
  id: "signal-passed-at-danger",
  title: phrase("Signal passed at danger", "Rebase indebido de una señal"),
  explanation: phrase(
    "Passing a signal or BCA stop point at stop, with no order or aspect that allows it. With a timely ASFA override it is only an advisory, since some aspects allow that.",
    "Pasar una señal o un punto de parada del BCA que ordena parada, sin telefonema ni indicación que lo permita. Con el rebase del ASFA accionado a tiempo es solo un aviso, pues algunas indicaciones lo admiten.",
  ),
  responsible: "driver",
  severity: "critical",
  regulatorCode: "2.1.5",
  needs: [],
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ override_seconds: seconds.describe("How long before the signal an override counts") }),
  *check(run, { override_seconds }) {
    const inCab = run.samples.event && subtract(run.moving, run.once(underCabSignalling)).length === 0;
    const passes = run.once(passesOf);
    if (passes.length === 0 && !inCab && !NEEDS.balises.met(run) && !NEEDS.aspect.met(run))
      yield { missing: NEEDS.balises };
    for (const pass of passes.filter(({ authorised }) => !authorised)) {
      const { row, by } = pass;
      const { signal, danger } = dangerPointOf(run, row);
      const what =
        by === "bca"
          ? phrase("a BCA stop point", "un punto de parada del BCA")
          : phrase("a signal at stop", "una señal en parada");
      const atDanger = isAtDanger(run, pass, override_seconds);
      yield {
        rows: rows(row),
        cause: by === "bca" ? "bca" : undefined,
        doubt: atDanger ? pass.doubt : OVERRIDDEN,
        severity: !atDanger ? "medium" : danger === "short" ? "high" : "critical",
        regulatorCode: danger === "passed" ? "2.1.4" : "2.1.5",
        limit: 0,
        observed: valueAt(run, run.speed, row)?.least,
        unit: "km/h",
        source: signal,
        details: { danger_point: danger },
        es: `Rebasó ${what.es} sin autorización. ${DANGER[danger].es}`,
        en: `Passed ${what.en} with no authority. ${DANGER[danger].en}`,
      };
    }
  },
});
