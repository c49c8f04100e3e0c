/** The measures as plain JSON, and the filters that choose what they count. Days are those of the line's zone, and both ends count. */
import { type Finding, PARTIES, type Severity } from "../../model/finding.ts";
import type { Decision } from "../../model/verdict.ts";

export interface RunFilter {
  from?: string;
  to?: string;
  line?: string;
  train?: string;
  vehicle?: string;
  /** As this user sees drivers: a viewer gives the pseudonym. */
  driver?: string;
}

export interface FindingFilter extends RunFilter {
  rule?: string;
  cause?: string;
  kind?: Finding["kind"];
  /** One or several, with commas, as are `severity` and `status`. */
  responsible?: string;
  severity?: string;
  status?: string;
  run?: string;
  /** Ids of findings, with commas. */
  id?: string;
  /** The id of an LTV or order that set the limit. */
  source?: string;
  /** Findings that begin from `pk_from` up to, but not including, `pk_to`. */
  pk_from?: number;
  pk_to?: number;
  /** Late braking for the limit that begins here. */
  target_pk?: number;
}

/** `severity` is the review queue: the worst first, and then the oldest. */
export type FindingOrder = "severity" | "newest" | "oldest";

export type ByStatus<T = number> = Record<Decision, T>;

/** Violations beside the distance on which they could have been found. */
export interface Tally {
  runs: number;
  /** Train-km: coupled units count once. */
  distance_km: number;
  assessed_km: number;
  violations: ByStatus;
  /** Confirmed and unreviewed violations; dismissed and justified ones are left out. */
  standing: number;
  /** The runs that have a standing violation. Chance is judged on these, since one run's violations come together. */
  runs_with_violations: number;
  /** `standing` for each 1,000 km of `distance_km`. Null with no distance. */
  rate: number | null;
  /** The 95 % interval of `rate`. */
  rate_low: number | null;
  rate_high: number | null;
}

/** One of many that are compared with each other. */
export interface Ranked extends Tally {
  key: string | null;
  /** The `runs_with_violations` that its kilometres would give at the rate of all. Null where nothing is compared. */
  expected: number | null;
  /** It has more than chance would give to any of those compared. */
  stands_out: boolean;
}

/** The operator's faults are of the whole train or run. They are dated at its start, which says nothing of the place. */
export const PARTIES_OF_A_PLACE = PARTIES.filter((party) => party !== "operator").join();

/** One kilometre of a line. */
export interface Kilometre {
  line: string;
  pk_from: number;
  pk_to: number;
  /** Standing violations that began here. */
  count: number;
}

export interface HotSpot extends Kilometre {
  violations: ByStatus;
  runs_with_violations: number;
  /** The runs that passed here. */
  passages: number;
  /** The `runs_with_violations` of a usual kilometre of its line with as many passages. */
  expected: number;
  /** The nearest station. */
  near: string | null;
}

export interface Days {
  from: string;
  to: string;
}

export interface ChangeRow {
  now: Tally;
  before: Tally;
  /** `rose` and `fell` are beyond chance. With no kilometres in one of the periods it is `unknown`. */
  trend: "rose" | "fell" | "within_chance" | "unknown";
}

/** A period's standing violations against those of the period before. */
export interface Change {
  period: Days;
  previous: Days;
  total: ChangeRow;
  by_severity: Record<Severity, ChangeRow>;
}
