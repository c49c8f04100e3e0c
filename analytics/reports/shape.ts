/** A report's figures, as its JSON form gives them. */
import type { Party, Severity } from "../../model/finding.ts";
import type { DirectCause } from "../../model/glossary/direct-causes.ts";
import type { Language } from "../../model/phrase.ts";
import type { Decision } from "../../model/verdict.ts";
import type { ByStatus, Change, HotSpot, Ranked, Tally } from "../measures/shapes.ts";

/** In the order of the report's columns. */
export const STATUSES = ["confirmed", "unreviewed", "justified", "dismissed"] as const satisfies Decision[];

export const REPORT_FORMATS = ["pdf", "xlsx", "csv", "json"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** Days in `timezone`, both included. */
export interface Period {
  from: string;
  to: string;
  timezone: string;
}

export interface Exposure {
  runs: number;
  /** Speed was assessed on all of each. */
  runs_assessed: number;
  /** Coupled units count once. */
  train_km: number;
  assessed_km: number;
}

export interface Rates {
  violations: ByStatus;
  /** Null where no train-km were recorded. */
  per_million_train_km: ByStatus<number | null>;
}

export interface SeriousCase {
  id: string;
  status: Decision;
  severity: Severity;
  code: string;
  rule: string;
  article: string;
  start: string;
  line: string | null;
  pk: number | null;
  train: string | null;
  vehicle: string | null;
  /** A pseudonym. */
  driver: string | null;
  sentence: string;
  responsible: Party;
}

export interface RuleFigures {
  rule: string;
  title: string;
  violations: ByStatus;
  /** Runs on which it lacked any data. For overspeed, one missing limit is enough. */
  runs_not_assessed: number;
  /** Runs on which it could not be checked, in whole or in part. For overspeed, those that are not in `runs_assessed`. */
  runs_unchecked: number;
}

/** It has no free text, which may name a person. */
export interface OpenAction {
  id: string;
  cause: DirectCause;
  cause_title: string;
  /** The titles of the rules of its findings. */
  rules: string[];
  findings: number;
  due: string;
  overdue: boolean;
}

export interface Figures {
  totals: Exposure &
    Rates & {
      share_of_runs_assessed: number | null;
      /** Of the train-km. */
      share_assessed: number | null;
      /** Runs on which nothing but speed could be checked. */
      speed_only_runs: number;
      advisories: number;
    };
  /** Its rates are for 1,000 train-km. */
  change: Change;
  codes: (Rates & { code: string; title: string; common_safety_indicator: boolean })[];
  rules: RuleFigures[];
  /** Limits that overspeed could not be checked against, by their cause. */
  limits_missing: { cause: string; title: string; runs: number }[];
  parties: { responsible: Party; violations: ByStatus }[];
  lines: (Exposure & Rates & { line: string | null; name: string | null })[];
  /** By day, week or month, each named by its first day in the period. */
  trend: (Exposure & Rates & { from: string; per_1000_train_km: Pick<Tally, "rate" | "rate_low" | "rate_high"> })[];
  hot_spots: HotSpot[];
  /** The lines, vehicles and drivers that stand out beyond chance. Drivers are pseudonyms. */
  standing_out: (Ranked & { by: "line" | "vehicle" | "driver" })[];
  serious_cases: SeriousCase[];
  /** Serious cases beyond the limit of the list. */
  serious_cases_left_out: number;
}

export interface Report extends Figures {
  format: 1;
  language: Language;
  /** The railway undertaking. */
  operator: string | null;
  notice: string;
  /** Retention has removed runs of this period, so its figures are too low. */
  runs_expired: boolean;
  simulated: boolean;
  period: Period;
  /** The one line it covers, if not all. */
  line: string | null;
  line_name: string | null;
  /** From 1, on an issued report. */
  revision: number | null;
  made_at: string;
  /** The head of the chain of custody when the figures were read. */
  custody_head: string | null;
  previous: Period & Exposure & Rates;
  /** The corrective actions that were open when it was made, whatever the period of their findings. */
  open_actions: OpenAction[];
}
