/** What an upload or a change of reference data would do, as plain JSON. */
import type { Inspection } from "../../ingest/inspect/inspect.ts";
import type { AspectChange } from "../../model/aspect-log.ts";
import type { Finding, Verdict } from "../../model/finding.ts";
import type { FileKind } from "../../model/glossary/reference.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Order } from "../../model/order.ts";
import type { Sentence } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { Question } from "../../model/question.ts";
import type { RosterEntry } from "../../model/roster.ts";
import type { TrainFile } from "../../model/train.ts";
import type { Decision } from "../../model/verdict.ts";
import type { Unread } from "../../pipeline/recheck/reread.ts";
import type { IntakeSettings } from "../../store/reference/intake.ts";
import type { RunPage, RunSummary } from "../queries/shapes.ts";

export type { Inspection, IntakeSettings };

export interface RecordingPreview {
  inspection: Inspection;
  /** Why it cannot be stored, and what to do. */
  refusal: string | null;
  refusal_es: string | null;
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

/** A file that waits on the server until it is stored or discarded. */
export interface WaitingFile {
  id: string;
  name: string;
  bytes: number;
  /** What its content shows it to be. Null for any other file, which may be a recording with unknown headings. */
  kind: FileKind | null;
  /** What a file of the kind `profile` says. */
  profile?: Profile;
}

export interface HowToRead {
  /** For runs that name none. */
  line?: string;
  /** Also as YAML. Without it, the saved profile that knows the file's headings. */
  profile?: Profile | string;
  /** What holds for this file alone, such as its day and where it started. It is laid over the profile. */
  particulars?: Profile;
}

export interface FileReading extends Omit<RecordingPreview, "starter_profile"> {
  /** Without the particulars. */
  profile: Profile;
  profile_yaml: string;
  /** The saved profile that knows these headings, whether or not it was used. */
  profile_name: string | null;
  /** Of every run. `runs` is empty unless the detail was asked for. */
  summaries: RunSummary[];
  /** A run is on no known line, so no line limit was checked. */
  line_unknown: boolean;
}

export interface StoredFile extends AcceptedUpload {
  id: string;
  /** Why it was not stored. It then goes on waiting. */
  refusal: Sentence | null;
}

export interface Import {
  files: { id: string; kind: FileKind }[];
  settings?: IntakeSettings;
}

export interface Excerpt<Item> {
  total: number;
  first: Item[];
}

export interface LineOutline {
  id: string;
  name: string | null;
  rulebook: string;
  timezone: string | null;
  /** The kilometres that have limits. */
  from: number | null;
  to: number | null;
  speeds: number;
  stations: number;
  signals: number;
  drawn: boolean;
}

/** With its geometry thinned for drawing. */
export type LineDrawing = Pick<Line, "id" | "speeds" | "stations" | "geometry" | "kilometre_breaks">;

/** Reference data in short. Orders and changes of aspect come latest first. */
export interface Holdings {
  lines: LineOutline[];
  ltvs: Excerpt<Ltv>;
  trains: Excerpt<TrainFile>;
  orders: Excerpt<Order>;
  roster: Excerpt<RosterEntry>;
  aspects: Excerpt<AspectChange>;
  timetables: { name: string | null; services: number; stops: number }[];
  rulebooks: { id: string; title: Sentence; built_in: boolean }[];
}

export interface ImportPreview {
  refusal: Sentence | null;
  /** The answer that would lift the refusal. Its `setting` is a path in the import's settings. */
  question: Question | null;
  remarks: Sentence[];
  /** What the files hold. Null when they were refused. */
  holdings: Holdings | null;
  /** The first of their lines. */
  drawings: LineDrawing[];
  effects: ReferencePreview | null;
}

/** An LTV replaces the one with its line and id; a train document, the one with its number and date. */
export interface ReferenceChange {
  /** Each names its line. Times with no offset, as 2024-03-12T10:00, are in the line's zone. */
  ltvs?: Ltv[];
  trains?: TrainFile[];
  withdraw_ltvs?: { line: string; id: string }[];
  withdraw_trains?: { number: string; date?: string }[];
  /** A new line, or the fields to change in a stored one. */
  lines?: (Pick<Line, "id"> & Partial<Pick<Line, "name" | "rulebook" | "timezone" | "speeds">>)[];
  /** Runs to judge again although the change does not touch them. Days are in UTC. */
  recheck?: { line?: string; from?: string; to?: string };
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
  /** What reviewers have decided of these findings, by id. */
  decisions: Record<string, Decision>;
}

export interface ReferencePreview {
  /** How many runs were judged again. */
  runs: number;
  /** Runs whose original could not be read again. */
  unread: Unread[];
  /** Over all of them: the runs that differ, and their findings. */
  totals: { runs: number; appear: number; disappear: number; change: number };
  /** The first of the runs that differ. */
  changes: ChangedRun[];
}
