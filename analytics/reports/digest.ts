import { digestOf } from "../../model/digest.ts";
import type { Exposure, Figures, Rates } from "./shape.ts";

const exposed = (it: Exposure & Rates): Exposure & Rates => {
  const { runs, runs_assessed, train_km, assessed_km, violations, per_million_train_km } = it;
  return { runs, runs_assessed, train_km, assessed_km, violations, per_million_train_km };
};

/**
 * The period's own facts, without their wording, so that only later data makes a revision.
 * Issued reports keep this digest, so a new field must not enter it: every one of them would be issued again.
 */
export function figuresDigest({ totals, codes, rules, lines, trend, serious_cases }: Figures): string {
  return digestOf([
    { ...exposed(totals), share_of_runs_assessed: totals.share_of_runs_assessed, advisories: totals.advisories },
    lines.map((it) => ({ line: it.line, ...exposed(it) })),
    trend.map((it) => ({ from: it.from, ...exposed(it) })),
    codes.map(({ code, violations }) => [code, violations]),
    rules.map(({ rule, violations, runs_not_assessed }) => ({ rule, violations, runs_not_assessed })),
    serious_cases.map(({ sentence, responsible, ...facts }) => facts),
  ]);
}
