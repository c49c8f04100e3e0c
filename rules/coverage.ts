/** How much a verdict covers: which rules were checked, and what would add most. */
import { CHANNEL_NAMES, type ChannelName } from "../model/channels.ts";
import type { Coverage, Judgement, NotAssessed } from "../model/finding.ts";
import { phrase, type Sentence } from "../model/phrase.ts";
import type { Samples } from "../model/samples.ts";
import { describeRule } from "./catalogue.ts";

const SPEED_RULE = "overspeed";
/** These say who ran, how fast, where and under which limit, and nothing of the driving or the equipment. */
const MOTION_CHANNELS: ChannelName[] = [
  ...(["run", "train", "vehicle", "driver", "line", "track", "regime", "cab_limit"] as const),
  ...([
    "speed",
    "speed_low",
    "speed_high",
    "pk",
    "pk_error",
    "odometer",
    "lat",
    "lon",
    "fix_error",
    "fix_quality",
  ] as const),
];
const OTHER_CHANNELS = CHANNEL_NAMES.filter((name) => !MOTION_CHANNELS.includes(name));

export const recordsMotionOnly = (samples: Samples): boolean => OTHER_CHANNELS.every((name) => !samples[name]);

/** The reason that the most rules share. Going to the store is no data to supply. */
function commonestReason(lacks: NotAssessed[]): Sentence | null {
  const counts = new Map<string, number>();
  let [best, most]: [NotAssessed | undefined, number] = [undefined, 0];
  for (const lack of lacks) {
    if (describeRule(lack.rule)?.needs.includes("store")) continue;
    const count = (counts.get(lack.reason) ?? 0) + 1;
    counts.set(lack.reason, count);
    if (count > most) [best, most] = [lack, count];
  }
  return best ? { en: best.reason, es: best.reason_es } : null;
}

function summaryOf(checked: number, all: number, speedOnly: boolean): Sentence {
  if (checked === 0) return phrase("No rule could be checked.", "No se pudo comprobar ninguna regla.");
  if (checked === all) return phrase("Every rule was checked.", "Se comprobaron todas las reglas.");
  const counts = { checked, all };
  return speedOnly
    ? phrase(
        "Speed only: {checked} of {all} rules were checked.",
        "Solo la velocidad: se comprobaron {checked} de {all} reglas.",
        counts,
      )
    : phrase("{checked} of {all} rules were checked.", "Se comprobaron {checked} de {all} reglas.", counts);
}

type Judged = Pick<Judgement, "not_assessed" | "findings" | "distance_km" | "assessed_km">;

/**
 * A rule is unchecked when it lacks something on the whole run and found nothing. So is speed, when no distance was
 * assessed. A rule that lacks only some of its causes is checked, unless the recording has nothing but the motion.
 */
export function coverageOf(rules: string[], judged: Judged, motionOnly: boolean): Coverage {
  const { not_assessed, findings, distance_km, assessed_km } = judged;
  const speedLacks = not_assessed.filter(({ rule, cause }) => rule === SPEED_RULE && !cause);
  const blind = distance_km > 0 && assessed_km === 0;
  const lacks = not_assessed.filter(({ rule, cause, start }) =>
    rule === SPEED_RULE ? !cause && blind : !start && (!cause || motionOnly),
  );
  const lacking = new Set(lacks.map(({ rule }) => rule));
  for (const { rule } of findings) lacking.delete(rule);
  const checked = rules.filter((id) => !lacking.has(id));
  const speedOnly = motionOnly && lacking.size > 0 && checked.includes(SPEED_RULE);
  const speedComesFirst = assessed_km < distance_km / 2;
  return {
    speed_only: speedOnly,
    checked,
    unchecked: rules.filter((id) => lacking.has(id)),
    summary: summaryOf(checked.length, rules.length, speedOnly),
    supply:
      (speedComesFirst ? commonestReason(speedLacks) : null) ?? commonestReason(lacks) ?? commonestReason(not_assessed),
  };
}

/** The coverage of a judgement with another list of what was not assessed, as the store makes for rules over several runs. */
export function withNotAssessed(judgement: Judgement, notAssessed: NotAssessed[]): Coverage | undefined {
  const { coverage } = judgement;
  if (!coverage) return undefined;
  const judged = { ...judgement, not_assessed: notAssessed };
  return coverageOf([...coverage.checked, ...coverage.unchecked], judged, coverage.speed_only);
}
