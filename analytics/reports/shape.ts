/** A report's figures, as its JSON form gives them. */
import type { Severity } from "../../model/finding.ts";
import type { Language } from "../../model/phrase.ts";

/** Each is counted apart, and no figure adds them up. */
export const STATUSES = ["confirmed", "unreviewed", "justified", "dismissed"] as const;
export type Status = (typeof STATUSES)[number];
export type ByStatus<T = number> = Record<Status, T>;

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
  train_km: number;
  assessed_km: number;
}

export interface Tally {
  violations: ByStatus;
  /** Null where no train-km were recorded. */
  per_million_train_km: ByStatus<number | null>;
}

export interface SeriousCase {
  id: string;
  status: Status;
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
}

/** What a revision is judged by: a change to any of it gives a new one. */
export interface Figures {
  totals: Exposure & Tally & { share_of_runs_assessed: number | null; advisories: number };
  codes: (Tally & { code: string; title: string; common_safety_indicator: boolean })[];
  rules: { rule: string; title: string; violations: ByStatus; runs_not_assessed: number }[];
  lines: (Exposure & Tally & { line: string | null })[];
  /** By day, week or month, each named by its first day in the period. */
  trend: (Exposure & Tally & { from: string })[];
  hot_spots: { line: string; pk_from: number; pk_to: number; near: string | null; violations: ByStatus }[];
  serious_cases: SeriousCase[];
  /** Serious cases beyond the limit of the list. */
  serious_cases_left_out: number;
}

export interface Report extends Figures {
  format: 1;
  language: Language;
  notice: string;
  /** Retention has removed runs of this period, so its figures are too low. */
  runs_expired: boolean;
  simulated: boolean;
  period: Period;
  /** The one line it covers, if not all. */
  line: string | null;
  /** From 1, on an issued report. */
  revision: number | null;
  made_at: string;
  /** The head of the chain of custody when the figures were read. */
  custody_head: string | null;
  previous: Period & Exposure & Tally;
}
