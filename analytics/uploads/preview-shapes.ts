/** What an upload or a change of reference data would do, as plain JSON. */
import type { Inspection } from "../../ingest/inspect/inspect.ts";
import type { Finding, Verdict } from "../../model/finding.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { TrainFile } from "../../model/train.ts";
import type { RunPage, RunSummary } from "../queries/shapes.ts";

export type { Inspection };

export interface RecordingPreview {
  inspection: Inspection;
  /** Why it cannot be stored, and what to do. */
  refusal: string | null;
  /** A profile to correct and send with the file, when its columns were not understood. */
  starter_profile: string | null;
  already_stored: boolean;
  /** The first runs as they would be judged; `inspection.runs` lists them all. */
  runs: RunPage[];
}

export interface Upload extends RecordingPreview {
  /** Null when the file was refused. Nothing is stored until it is accepted. */
  id: string | null;
}

export interface AcceptedUpload {
  already_stored: boolean;
  runs: RunSummary[];
}

/** An LTV replaces the one with its line and id; a train document, the one with its number and date. */
export interface ReferenceChange {
  /** Each names its line. Times with no offset, as 2024-03-12T10:00, are in the line's zone. */
  ltvs?: Ltv[];
  trains?: TrainFile[];
  withdraw_ltvs?: { line: string; id: string }[];
  withdraw_trains?: { number: string; date?: string }[];
}

export interface ChangedRun {
  run_id: string;
  train: string | null;
  vehicle: string | null;
  start: string;
  verdict: { before: Verdict; after: Verdict };
  appear: Finding[];
  disappear: Finding[];
  change: { before: Finding; after: Finding }[];
}

export interface ReferencePreview {
  /** How many runs were judged again. */
  runs: number;
  /** Over all of them: the runs that differ, and their findings. */
  totals: { runs: number; appear: number; disappear: number; change: number };
  /** The first of the runs that differ. */
  changes: ChangedRun[];
}
