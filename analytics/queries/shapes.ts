/** The pages' data, as plain JSON. Times are ISO 8601 in UTC. Days are those of the line's zone, and both ends count. */
import type { Finding, NotAssessed, Party, Severity, Verdict } from "../../model/finding.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";
import type { QualityNote } from "../../model/run.ts";
import type { Train } from "../../model/train.ts";
import type { Decision, Review } from "../../store/reviews.ts";
import type { RunTrace } from "../charts/trace.ts";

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
  responsible?: Party;
  /** One or several, with commas. */
  severity?: string;
  /** One or several, with commas. */
  status?: string;
  run?: string;
  /** The id of an LTV or order that set the limit. */
  source?: string;
  /** Findings that begin from `pk_from` up to, but not including, `pk_to`. */
  pk_from?: number;
  pk_to?: number;
  /** Late braking for the limit that begins here. */
  target_pk?: number;
}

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

export type ByStatus = Record<Decision, number>;

/** Violations beside the distance on which they could have been found. */
export interface Tally {
  runs: number;
  distance_km: number;
  assessed_km: number;
  violations: ByStatus;
  /** Confirmed and unreviewed violations; dismissed and justified ones are left out. */
  standing: number;
  /** `standing` for each 1,000 km of `distance_km`. Null with no distance. */
  rate: number | null;
}

export type Bucket = "day" | "week" | "month";
export type Dimension = "rule" | "line" | "vehicle" | "driver";

export interface HotSpot {
  line: string;
  pk_from: number;
  pk_to: number;
  /** Standing violations that began here. */
  count: number;
}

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
  advisories: number;
  verdicts: Record<Verdict, number>;
  /** Unreviewed violations. */
  waiting: Record<Severity, number>;
  /** Every period from `from` to `to`, empty ones too. `period` and `to` are its first and last days. */
  trend: (Tally & { period: string; to: string })[];
  /** Highest rate first. A null key is "not recorded". A rule's distance is the whole selection's. */
  by: Record<Dimension, Page<Tally & { key: string | null }>>;
  /** Every kilometre that has one, by line and place. */
  hot_spots: HotSpot[];
  /** For each line with a hot spot: its stations and the kilometres that it spans. */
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

/** `severity` is the review queue: the worst first, and then the oldest. */
export type FindingOrder = "severity" | "newest" | "oldest";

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
}

export interface RunPage {
  run: RunSummary;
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
export interface SpeedDrop {
  pk: number;
  direction: "increasing" | "decreasing";
  from_kmh: number;
  to_kmh: number;
  /** The LTV that makes it, if one does. */
  ltv: string | null;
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
}
