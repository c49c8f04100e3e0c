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

/** Holds a run against every limit that applies to it. */
export function buildCeiling(run: Journey, figures: OverspeedFigures, against?: Held): Ceiling {
  const ceiling = new Ceiling(run, against);
  for (const apply of LIMITS) apply(run, ceiling, figures);
  return ceiling;
}
