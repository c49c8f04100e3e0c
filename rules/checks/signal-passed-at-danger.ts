import { z } from "zod";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { speedAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { underCabSignalling } from "../journey/supervision.ts";
import { extent, rows, subtract } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import { seconds } from "../protection/asfa.ts";
import { type Breach, defineRule, wording } from "../rule.ts";
import { excuseOf } from "../signals/excuses.ts";
import { sightingsOf } from "../signals/indications.ts";
import { overrunOf } from "../signals/overrun.ts";
import { isInCab, type Pass, passesOf, strayBalisesOf, wasOverridden } from "../signals/passes.ts";

const SAYS = {
  signal: wording("Passed a signal at stop with no authority.", "Rebasó una señal en parada sin autorización."),
  cab: wording(
    "Passed a stop point of the cab signalling with no authority.",
    "Rebasó un punto de parada de la señalización en cabina sin autorización.",
  ),
  unproven: wording(
    "Passed a signal or stop point at stop, and no authority for it is on record.",
    "Rebasó una señal o un punto de parada, y no consta su autorización.",
  ),
  overridden: wording("The driver had selected the override.", "El maquinista había accionado el rebase."),
  tooLate: wording(
    "Passed a signal that went to stop too late for the train to stop before it. This does not count as a signal passed at danger.",
    "Rebasó una señal que pasó a parada sin tiempo para detener el tren ante ella. No cuenta como señal rebasada en situación de peligro.",
  ),
};

const DANGER = {
  passed: wording("It went beyond the danger point.", "Sobrepasó el punto de peligro."),
  short: wording("It stopped short of the danger point.", "Se detuvo antes del punto de peligro."),
  unknown: wording("Whether it reached the danger point is not known.", "No se sabe si alcanzó el punto de peligro."),
};

const STRAY = phrase(
  "An L8 was logged where the line lists no signal, and some recorders print L8 for other things. List the signal if there is one.",
  "Se registró una L8 donde en la línea no figura ninguna señal, y hay registradores que anotan L8 por otros motivos. Si existe la señal, añádala a la línea.",
);

function tell(run: Journey, pass: Pass, overrideSeconds: number): Breach {
  const { row, by, signal, tooLate } = pass;
  const overrun = overrunOf(run, pass);
  const danger = overrun.danger_point;
  const common = {
    rows: rows(row),
    limit: 0,
    observed: speedAt(run, row)?.least,
    unit: "km/h",
    source: signal?.id,
    details: { ...overrun, shown_by: by },
  };
  if (tooLate) {
    const article = "RD 929/2020 anexo IV, 4.4, 4.5";
    return {
      ...common,
      kind: "advisory",
      cause: "changed-late",
      responsible: "infrastructure",
      severity: "high",
      article,
      ...SAYS.tooLate,
    };
  }
  const doubt = excuseOf(run, pass, overrideSeconds);
  const overridden = wasOverridden(run, pass, overrideSeconds);
  return {
    ...common,
    cause: isInCab(pass) ? "bca" : undefined,
    doubt,
    severity: doubt ? "medium" : danger === "short" ? "high" : "critical",
    regulatorCode: danger === "passed" ? "2.1.4" : "2.1.5",
    ...(doubt
      ? SAYS.unproven
      : joinPhrases([isInCab(pass) ? SAYS.cab : SAYS.signal, overridden && SAYS.overridden, DANGER[danger]])),
  };
}

export const signalPassedAtDanger = defineRule({
  id: "signal-passed-at-danger",
  title: phrase("Signal passed at danger", "Rebase indebido de una señal"),
  explanation: phrase(
    "Passing a signal, or a stop point of LZB or ETCS, that orders a stop, with no order, aspect or P plate that allows it. The override is no authority. It is only an advisory where something that is not known could have allowed the pass, and the driver does not answer for a signal that went to stop too late.",
    "Pasar una señal, o un punto de parada del LZB o del ETCS, que ordena parada, sin telefonema, indicación ni letra P que lo permita. Accionar el rebase no es una autorización. Es solo un aviso si pudo permitirlo algo que no consta, y el maquinista no responde de una señal que se cerró demasiado tarde.",
  ),
  responsible: "driver",
  severity: "critical",
  regulatorCode: "2.1.5",
  needs: ["signals"],
  absorbs: ["emergency-brake"],
  figures: z.strictObject({ override_seconds: seconds.describe("How long before the signal an override counts") }),
  *check(run, { override_seconds }) {
    const passes = run.once(passesOf);
    const lineside = run.hasBalises || run.once(sightingsOf).length > 0;
    for (const rows of lineside ? [] : extent(subtract(run.moving, run.once(underCabSignalling))))
      yield { rows, missing: NEEDS.balises };
    for (const row of run.once(strayBalisesOf)) yield { rows: rows(row), missing: STRAY };
    for (const pass of passes) if (!pass.authority) yield tell(run, pass, override_seconds);
  },
});
