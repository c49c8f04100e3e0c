import { answerFor, HAULED } from "./blame.ts";
import type { Journey } from "./journey/journey.ts";
import { cabPrevails, neverInCab } from "./journey/supervision.ts";
import { hauledOf } from "./journey/undriven.ts";
import { stretchAt, subtract } from "./kernels/stretches.ts";
import { NEEDS } from "./needs.ts";
import { doubtOfLineside } from "./outcomes.ts";
import type { Outcome, Rule, RuleInForce } from "./rule.ts";

const alwaysInCab = (run: Journey) => subtract([run.whole], run.once(cabPrevails)).length === 0;

function alwaysHauled(run: Journey): boolean {
  const hauled = hauledOf(run);
  return hauled.length > 0 && subtract(run.moving, hauled).length === 0;
}

/** Lineside signals and ASFA say nothing where the cab prevails, and prove nothing where it may have. */
function byLineside(run: Journey, outcome: Outcome): Outcome[] {
  const row = outcome.rows?.from;
  if (row === undefined) return [outcome];
  if (stretchAt(run.once(cabPrevails), row)) return [];
  return ["missing" in outcome ? outcome : { ...outcome, doubt: outcome.doubt ?? doubtOfLineside(run, row) }];
}

const judgesTheTrain = ({ id, needs }: Rule) => id === "overspeed" || id === "doors" || needs.includes("store");

/** What one rule says of a run, and who answers for it. */
export function outcomesOf(run: Journey, { rule, figures }: RuleInForce): Outcome[] {
  if (rule.lineside && run.once(alwaysInCab)) return [];
  if (run.once(alwaysHauled) && !judgesTheTrain(rule)) return [{ missing: HAULED }];
  const unmet = rule.needs.find((need) => !NEEDS[need].met(run));
  if (unmet) return rule.bca && run.once(neverInCab) ? [] : [{ missing: NEEDS[unmet] }];
  const outcomes = [...(rule.check?.(run, figures) ?? [])];
  if (outcomes.length === 0) return outcomes;
  return (rule.lineside ? outcomes.flatMap((outcome) => byLineside(run, outcome)) : outcomes).flatMap((outcome) =>
    "missing" in outcome ? outcome : answerFor(run, rule, outcome),
  );
}
