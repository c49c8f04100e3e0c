/** The pages' data, as plain JSON. Times are ISO 8601 in UTC. Days are those of the line's zone, and both ends count. */
import type { Coverage, Finding, NotAssessed, Party, Severity, Verdict } from "../../model/finding.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";
import type { QualityNote } from "../../model/run.ts";
import type { Drop } from "../../model/speed-drops.ts";
import type { Train } from "../../model/train.ts";
import type { Decision, Review } from "../../store/reviews.ts";
import type { RunTrace } from "../charts/trace.ts";
import type { Dimension } from "../measures/ranking.ts";
import type { ByStatus, Change, FindingFilter, HotSpot, Kilometre, Ranked, Tally } from "../measures/shapes.ts";

export type * from "../measures/shapes.ts";
export type { Decision, Dimension };

export interface Paging {
  limit?: number;
  offset?: number;
}

export interface Page<T> {
  total: number;
  items: T[];
}

export interface StoreMeta {
  /** The store holds simulated data, and every page must say so. */
  simulated: boolean;
  /** The railway undertaking, as reports name it. */
  operator_name: string | null;
  time_zone: string;
  lines: { id: string; name: string | null; time_zone: string }[];
  rules: { id: string; title: Sentence; explanation: Sentence }[];
  vehicles: string[];
  drivers: string[];
  runs: number;
  /** The first and last days with a run. */
  from: string | null;
  to: string | null;
}

export type Bucket = "day" | "week" | "month";

export interface SilentVehicle {
  vehicle: string;
  last_seen: string;
  last_run: string;
  days: number;
}

export interface Fleet {
  time_zone: string;
  /** The days shown. Null when nothing is stored. */
  from: string | null;
  to: string | null;
  bucket: Bucket;
  total: Tally;
  /** Of the train-km. Null with none. */
  share_assessed: number | null;
  /** Runs on which nothing but speed could be checked. */
  speed_only_runs: number;
  /** With no `from`, it is that of the latest 30 days, or of the later half of fewer than 60. */
  change: Change | null;
  advisories: number;
  verdicts: Record<Verdict, number>;
  /** Unreviewed violations. */
  waiting: Record<Severity, number>;
  /** Standing violations, by who answers for them. */
  responsible: Record<Party, number>;
  /** Every period from `from` to `to`, empty ones too. `period` and `to` are its first and last days. */
  trend: (Tally & { period: string; to: string })[];
  /**
   * Those that stand out first, and then by `rate_low`. A null key is "not recorded". A rule's distance is the whole
   * selection's, and a driver has only the violations that a driver answers for.
   */
  by: Record<Dimension, Page<Ranked> & { standing_out: number }>;
  /** The worst first. */
  hot_spots: HotSpot[];
  /** Every kilometre that has a standing violation, by line and place. */
  kilometres: Kilometre[];
  /** For each line of `kilometres`: its stations and the kilometres that it spans. */
  places: Record<string, { stations: Line["stations"]; from: number; to: number }>;
  /** Vehicles with no recording in the `days` before `as_of`, the end of the store's latest run. */
  silent: Page<SilentVehicle> & { days: number; as_of: string | null };
}

export interface ReviewedFinding extends Finding {
  status: Decision;
}

export interface ListedFinding extends ReviewedFinding {
  run_id: string;
  line: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
}

export interface FindingList extends Page<ListedFinding> {
  /** With every filter but `status`. */
  statuses: ByStatus;
}

/** Free text may name anyone, so a viewer gets null for it, and no reviewer's name. */
export type ShownReview = Omit<Review, "reason"> & { reason: string | null };

export interface FindingPage {
  finding: ListedFinding;
  /** False when a recheck no longer finds it, or another recording of the same event counts in its place. */
  current: boolean;
  /** The findings that a recheck put in its place. */
  replaced_by: string[];
  time_zone: string;
  /** Oldest first. */
  reviews: ShownReview[];
  /** The next unreviewed violation in the queue. */
  next: string | null;
}

export interface RunSummary {
  id: string;
  /** Null for a viewer. */
  name: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
  line: string | null;
  start: string;
  end: string;
  pk_start: number | null;
  pk_end: number | null;
  max_speed: number | null;
  samples: number;
  distance_km: number;
  assessed_km: number;
  verdict: Verdict;
  violations: number;
  advisories: number;
  rulebook: string;
  rulebook_version: string;
  /** The violations that nobody has dismissed or justified, and the verdict with only those. */
  standing: number;
  reviewed_verdict: Verdict;
  /** The run from whose cab this unit was driven. */
  leading_run_id: string | null;
  /** Nothing but speed could be checked. Null on a run that was last judged in store format 1. */
  speed_only: boolean | null;
}

export interface RunPage {
  run: RunSummary;
  coverage?: Coverage;
  line_name: string | null;
  train_document: Train | null;
  findings: ReviewedFinding[];
  not_assessed: NotAssessed[];
  quality: QualityNote[];
  /** The recordings, in the order that a row's `source` counts. With a store, `sha256` fetches the original. */
  sources: { name: string; sha256?: string }[];
  trace: RunTrace;
}

/** Recorded rows. The columns are `sample`, `time`, `row`, `source`, `flags` and the channels that the run has. */
export interface RecordedRows {
  total: number;
  columns: string[];
  rows: (string | number | null)[][];
}

export interface ViewColumns {
  name: string;
  columns: { name: string; type: string }[];
}

export interface LtvCompliance {
  ltv: Ltv;
  in_force: boolean;
  /** Runs over its kilometres while it was valid, on any track. */
  passages: number;
  /** Runs with a standing violation of it. */
  runs_over: number;
  violations: ByStatus;
  /** Among the standing violations. */
  worst_kmh: number | null;
}

/** A large fall in the permitted speed, and how trains took it. */
export interface SpeedDrop extends Drop {
  passages: number;
  /** Runs with a standing finding for braking late before it. */
  late: number;
  /** The filter that lists those findings. */
  filter: FindingFilter;
}

export interface LinePage {
  line: Omit<Line, "geometry" | "balises" | "signals" | "gradients">;
  time_zone: string;
  /** The day asked for; else that of the line's latest run, else today. */
  date: string;
  /** Those in force at some time of `date` come first. The figures are for the days from `from` to `to`. */
  ltvs: LtvCompliance[];
  drops: SpeedDrop[];
  hot_spots: HotSpot[];
  kilometres: Kilometre[];
}
