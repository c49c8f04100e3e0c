/** What a run's verdict is, and which violations still stand. Each definition has its SQL beside it. */
import type { Finding, Judgement, Verdict } from "./finding.ts";

export const VERDICTS = ["compliant", "violations", "incomplete"] as const satisfies Verdict[];

/** What a reviewer may decide of a finding. `unreviewed` reopens it. */
export const DECISIONS = ["confirmed", "dismissed", "justified", "unreviewed"] as const;
export type Decision = (typeof DECISIONS)[number];

/** A violation stands until somebody dismisses or justifies it. */
export const STANDING: readonly Decision[] = ["confirmed", "unreviewed"];
export const stands = ({ kind, status }: Pick<Finding, "kind"> & { status: Decision }): boolean =>
  kind === "violation" && STANDING.includes(status);
export const standsSql = (status: string): string => `(${status} IN (${STANDING.map((it) => `'${it}'`)}))`;

export function verdictOf(violations: number, assessed: boolean): Verdict {
  return violations > 0 ? "violations" : assessed ? "compliant" : "incomplete";
}

export const verdictSql = (violations: string, assessed: string): string =>
  `CASE WHEN ${violations} > 0 THEN 'violations' WHEN ${assessed} THEN 'compliant' ELSE 'incomplete' END`;

type Judged = Pick<Judgement, "verdict" | "distance_km" | "assessed_km">;

/** Speed could be checked all the way. A verdict of violations hides that, so there the distances tell. */
export const isAssessed = ({ verdict, distance_km, assessed_km }: Judged): boolean =>
  verdict === "compliant" || (verdict === "violations" && distance_km > 0 && assessed_km >= distance_km);
export const assessedSql = (j: string): string =>
  `(${j}.verdict = 'compliant' OR ${j}.verdict = 'violations' AND ${j}.distance_km > 0 AND ${j}.assessed_km >= ${j}.distance_km)`;

/** The verdict of a judged run with this many violations: with those that other runs show, or without those that fell on review. */
export const verdictWith = (judged: Judged, violations: number): Verdict => verdictOf(violations, isAssessed(judged));
