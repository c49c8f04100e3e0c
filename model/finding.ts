import type { Sentence } from "./phrase.ts";
import type { QualityNote } from "./run.ts";

export const SEVERITIES = ["low", "medium", "high", "critical"] as const;
export const PARTIES = ["driver", "equipment", "operator", "infrastructure", "undetermined"] as const;
export type Severity = (typeof SEVERITIES)[number];
export type Party = (typeof PARTIES)[number];
export type Verdict = "compliant" | "violations" | "incomplete";

/** As `check --json` prints it and the store keeps it, hence the snake_case. */
export interface Finding {
  /** Stable: the same event under the same rule has the same id when its run is judged again. */
  id: string;
  rule: string;
  kind: "violation" | "advisory";
  cause: string | null;
  article: string;
  severity: Severity;
  responsible: Party;
  /** ISO 8601, UTC. */
  start: string;
  end: string;
  /** The line of `pk_start`; null where it is not known. */
  line: string | null;
  pk_start: number | null;
  pk_end: number | null;
  limit: number | null;
  observed: number | null;
  /** Of `limit` and `observed`. */
  unit: string | null;
  /** The id of the LTV, order or other item of reference data that set the limit. */
  limit_source: string | null;
  /** Shown by the samples on either side, and not by one inside. */
  inferred: boolean;
  /** The first and last of the run's samples behind it, counted from 0. */
  sample_start: number;
  sample_end: number;
  /** Its code in RD 929/2020 annex III; null for an advisory. */
  regulator_code: string | null;
  rulebook: string;
  rulebook_version: string;
  /** Never names the driver, so that it can be shown to anyone. */
  sentence: Sentence;
  /** Further facts of its rule, such as a stopping distance. */
  details: Record<string, string | number | boolean>;
}

export interface NotAssessed {
  rule: string;
  /** Given when only this cause of the rule was not assessed, as `braking` of `overspeed`. */
  cause?: string;
  /** What is missing and what to supply, in English. */
  reason: string;
  reason_es: string;
  /** Given when only a stretch of the run was not assessed. */
  start?: string;
  end?: string;
  line?: string | null;
  pk_start?: number | null;
  pk_end?: number | null;
}

/** How much a verdict covers. */
export interface Coverage {
  /** Nothing but speed could be checked. */
  speed_only: boolean;
  /** The ids of the rules that were checked, and of those that could not be. */
  checked: string[];
  unchecked: string[];
  summary: Sentence;
  /** The one thing to supply that would add most. */
  supply: Sentence | null;
}

/** The part of a run that was on one line. */
export interface LineShare {
  line: string;
  distance_km: number;
  assessed_km: number;
}

/** What one rulebook says of one run. */
export interface Judgement {
  verdict: Verdict;
  rulebook: string;
  rulebook_version: string;
  findings: Finding[];
  not_assessed: NotAssessed[];
  /** Notes of the rules on what they had to assume, such as a train with no length. */
  quality: QualityNote[];
  distance_km: number;
  /** The part of `distance_km` on which speed was assessed. */
  assessed_km: number;
  /** Absent from a judgement stored in format 1, as `lines` is. */
  coverage?: Coverage;
  lines?: LineShare[];
}
