/** Who answers for a finding: the driver only where the driver had the warning and the means. */

import { joinPhrases, phrase } from "../model/phrase.ts";
import { failedBrakesOf, gainedAgainstBrake } from "./journey/braking.ts";
import type { Journey } from "./journey/journey.ts";
import { undrivenOf } from "./journey/undriven.ts";
import { stretchAt } from "./kernels/stretches.ts";
import type { Breach, Outcome, Rule } from "./rule.ts";

/** The rules that no driver can keep without a brake. */
const KEPT_BY_BRAKING = new Set([
  "overspeed",
  "asfa-slowdown",
  "asfa-stop-approach",
  "asfa-control-speed",
  "signal-passed-at-danger",
  "pass-procedure",
  "level-crossing",
  "acceleration-after-warning",
  "bca-transmission-loss",
  "etcs-intervention",
  "emergency-brake",
  "reversing",
  "movement-authority",
  "mandatory-stop",
  "shunting-limit",
  "late-braking",
]);

/** What a hauled vehicle's own recorder can still show. */
const SEEN_WHILE_HAULED = new Set(["overspeed", "doors"]);
const ABOUT_A_RUNAWAY = new Set(["runaway", "stabling", "brake-failure"]);
const SEEN_IN_A_RUNAWAY = new Set(["overspeed", "signal-passed-at-danger", "emergency-brake"]);

const BRAKE_FAILED = phrase(
  "The train was under a full brake that did not slow it.",
  "El tren iba con el freno a fondo, que no lo retenía.",
);
const UNHELD = phrase(
  "The train had been gaining speed under its service brake, and the recording does not say how hard that was applied.",
  "El tren venía ganando velocidad con el freno de servicio, y el registro no dice con qué fuerza estaba aplicado.",
);
const RAN_AWAY = phrase("Nobody was driving the train.", "Nadie conducía el tren.");
const NOT_LEADING = phrase(
  "this vehicle was hauled by another, and the train is judged from the leading cab",
  "este vehículo iba remolcado por otro, y el tren se juzga desde la cabina de cabeza",
);
export const HAULED = phrase(
  "Nobody drove from this vehicle, which was hauled by another. Supply the recording of the leading cab.",
  "Nadie conducía desde este vehículo, que iba remolcado por otro. Aporte el registro de la cabina de cabeza.",
);

function whileHauled({ id }: Rule, breach: Breach): Outcome[] {
  if (!SEEN_WHILE_HAULED.has(id)) return [];
  if (id !== "overspeed") return [breach];
  const told = { ...breach, doubt: NOT_LEADING, responsible: "undetermined" as const };
  return breach.kind === "advisory" ? [told] : [told, { missing: HAULED, rows: breach.rows, blocksVerdict: true }];
}

export function answerFor(run: Journey, rule: Rule, breach: Breach): Outcome[] {
  const row = breach.rows.from;
  const { hauled, runaways } = run.once(undrivenOf);
  if (stretchAt(hauled, row)) return whileHauled(rule, breach);
  if (stretchAt(runaways, row) && !ABOUT_A_RUNAWAY.has(rule.id)) {
    // The runaway is the one violation, and no signal passed at danger (RD 929/2020 annex IV, 4.5).
    if (!SEEN_IN_A_RUNAWAY.has(rule.id)) return [];
    return [{ ...breach, ...joinPhrases([breach, RAN_AWAY]), kind: "advisory", responsible: "undetermined" }];
  }
  if (!KEPT_BY_BRAKING.has(rule.id)) return [breach];
  if (!run.once(failedBrakesOf).some(({ brakingFrom, to }) => brakingFrom <= row && row < to)) {
    const unheld = (breach.responsible ?? rule.responsible) === "driver" && gainedAgainstBrake(run, row);
    return [unheld ? { ...breach, ...joinPhrases([breach, UNHELD]), responsible: "undetermined" } : breach];
  }
  return [{ ...breach, ...joinPhrases([breach, BRAKE_FAILED]), responsible: "equipment" }];
}
