import type { Journey } from "./journey/journey.ts";
import { NEEDS } from "./needs.ts";
import { doubtOfLineside } from "./outcomes.ts";
import type { Outcome, RuleInForce } from "./rule.ts";

/** What one rule says of a run. */
export function outcomesOf(journey: Journey, { rule, figures }: RuleInForce): Outcome[] {
  if (rule.lineside && journey.steps("regime").every(({ value }) => value === "BCA")) return [];
  const unmet = rule.needs.find((need) => !NEEDS[need].met(journey));
  if (unmet)
    return !rule.bca || journey.where("regime", "BCA", undefined).length > 0 ? [{ missing: NEEDS[unmet] }] : [];
  const outcomes = [...(rule.check?.(journey, figures) ?? [])];
  if (!rule.lineside) return outcomes;
  return outcomes.flatMap((outcome) => {
    const row = outcome.rows?.from;
    if (row !== undefined && journey.stateAt("regime", row) === "BCA") return [];
    return row === undefined || "missing" in outcome
      ? outcome
      : { ...outcome, doubt: outcome.doubt ?? doubtOfLineside(journey, row) };
  });
}
