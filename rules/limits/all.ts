import type { Sentence } from "../../model/phrase.ts";
import { fill, phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { Ceiling, type Held } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
import { lineLimits } from "./line.ts";
import { ltvLimits } from "./ltv.ts";
import { orderLimits } from "./orders.ts";
import { shuntingZoneLimits, trackConditionLimits } from "./places.ts";
import { permissiveLimits, signalLimits, startLimits } from "./signals.ts";
import { situationLimits } from "./situations.ts";
import { brakingLimits, cabLimits, trainLimits } from "./train.ts";

/** Between two equal limits, a finding names the one that comes first here. */
const LIMITS: ((run: Journey, ceiling: Ceiling, figures: OverspeedFigures) => void)[] = [
  ltvLimits,
  lineLimits,
  trainLimits,
  cabLimits,
  situationLimits,
  shuntingZoneLimits,
  brakingLimits,
  trackConditionLimits,
  startLimits,
  signalLimits,
  permissiveLimits,
  orderLimits,
];

const GAP: Sentence = {
  es: "No hay una velocidad fiable durante más de {seconds} s de marcha. Si el registrador solo graba los cambios, indique on_change en su perfil.",
  en: "There is no reliable speed for over {seconds} s of running. If the recorder logs only on change, set on_change in its profile.",
};

const MISMATCH: Sentence = phrase(
  "The speeds do not agree with the distance run. Check their units in the profile.",
  "Las velocidades no concuerdan con la distancia recorrida. Compruebe sus unidades en el perfil.",
);

/** Holds a run against every limit that applies to it. */
export function buildCeiling(run: Journey, figures: OverspeedFigures, against?: Held): Ceiling {
  const ceiling = new Ceiling(run, against);
  for (const apply of LIMITS) apply(run, ceiling, figures);
  for (const rows of run.gaps) {
    ceiling.unknown.push({ missing: fill(GAP, { seconds: figures.gap_seconds }), rows, blocksVerdict: true });
  }
  if (run.speedMismatch) ceiling.unknown.push({ missing: MISMATCH, rows: run.whole, blocksVerdict: true });
  return ceiling;
}
