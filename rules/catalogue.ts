/** The rules and rulebooks as plain data, for pages, reports, the manual and the rules that run in the store. */
import { z } from "zod";
import type { Party, Severity } from "../model/finding.ts";
import type { Sentence } from "../model/phrase.ts";
import type { Reference } from "../model/reference.ts";
import type { RulebookFile } from "../model/rulebook.ts";
import { RULES } from "./checks/all.ts";
import type { Rule, RuleInForce } from "./rule.ts";
import { BUILT_IN, resolveRulebook, rulebookFor } from "./rulebooks/resolve.ts";
import type { Rulebook } from "./rulebooks/rulebook.ts";

export { makeFinding } from "./finding.ts";
export { endOfOrder } from "./journey/orders.ts";
export { CAUSES } from "./limits/figures.ts";
export { rulebookIdAt } from "./rulebooks/resolve.ts";

export interface RuleSummary {
  id: string;
  title: Sentence;
  explanation: Sentence;
  responsible: Party;
  severity: Severity;
  needs: string[];
}

export interface FigureSummary {
  name: string;
  value: unknown;
  meaning: string;
  /** In no regulation: our default. */
  ours: boolean;
}

export interface RulebookSummary extends Pick<Rulebook, "id" | "title" | "scope"> {
  version: string;
  rules: (RuleSummary & { article: string; figures: FigureSummary[] })[];
  not_yet_checked: Rulebook["notYetChecked"];
  out_of_reach: Rulebook["outOfReach"];
}

function summaryOf({ id, title, explanation, responsible, severity, needs }: Rule): RuleSummary {
  return { id, title, explanation, responsible, severity, needs };
}

export const RULEBOOK_IDS = BUILT_IN.map(({ id }) => id);
export const RULE_SUMMARIES = RULES.map(summaryOf);

/** Undefined for an operator's own rule, which only its rulebook describes. */
export function describeRule(id: string): RuleSummary | undefined {
  return RULE_SUMMARIES.find((rule) => rule.id === id);
}

/** Also checks an operator's file: it throws an `InputError` that names `fileName` and the place in it. */
export function describeRulebook(source: string | RulebookFile, fileName?: string): RulebookSummary {
  const { id, title, scope, version, rules, entries, notYetChecked, outOfReach } = resolveRulebook(source, fileName);
  const described = rules.map(({ rule, article, figures }, i) => ({
    ...summaryOf(rule),
    article,
    figures: Object.entries(rule.figures.shape).map(([name, schema]) => ({
      name,
      value: figures[name],
      meaning: schema.description ?? "",
      ours: schema instanceof z.ZodDefault && !(name in entries[i].figures),
    })),
  }));
  return { id, title, scope, version, rules: described, not_yet_checked: notYetChecked, out_of_reach: outOfReach };
}

/** A rule's article and figures for a line at an instant, to give to `makeFinding`. Undefined when it is not in force. */
export function ruleInForce<F extends z.ZodObject>(
  rule: Rule<F>,
  reference: Pick<Reference, "line" | "rulebook">,
  ms: number,
): (RuleInForce & { figures: z.output<F> }) | undefined {
  return rulebookFor(reference, ms).rules.find((one) => one.rule.id === rule.id) as ReturnType<typeof ruleInForce<F>>;
}
