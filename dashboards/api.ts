/** The JSON API: every route with what it takes and gives. Types only, so that the pages can import it. */
import type { Role } from "../analytics/access/roles.ts";
import type { BandPoint, RunTrace } from "../analytics/charts/trace.ts";
import type { Answer, Incident, Investigation, QuestionSummary } from "../analytics/investigation/shapes.ts";
import type { AcceptedUpload, ReferenceChange, ReferencePreview, Upload } from "../analytics/queries/preview-shapes.ts";
import type {
  Bucket,
  Dimension,
  FindingFilter,
  FindingList,
  FindingOrder,
  FindingPage,
  Fleet,
  LinePage,
  Page,
  Paging,
  RecordedRows,
  RunFilter,
  RunPage,
  RunSummary,
  ShownReview,
  StoreMeta,
  ViewColumns,
} from "../analytics/queries/shapes.ts";
import type { ReportRequest } from "../analytics/reports/report.ts";
import type { ReportFormat } from "../analytics/reports/shape.ts";
import type { IssuedReport } from "../analytics/schedules/issued.ts";
import type { Decision } from "../analytics/store/reviews.ts";
import type { Language, Verdict } from "../model/finding.ts";
import type { Ltv } from "../model/ltv.ts";
import type { Train } from "../model/train.ts";

export type * from "../analytics/queries/preview-shapes.ts";
export type * from "../analytics/queries/shapes.ts";
export type { Decision, IssuedReport, Role };

/** The body of every answer from 400 up. 401 asks for a login, and 403 for a higher role. */
export interface ApiError {
  error: { code: string; message: string };
}

export interface Session {
  /** Null until login. With no accounts, on loopback, everyone is the admin "local". */
  user: { name: string; role: Role } | null;
  /** Whether accounts exist, and so whether logging out means anything. */
  accounts: boolean;
}

export interface Meta extends StoreMeta {
  version: string;
  max_upload_bytes: number;
}

export interface OpenRun {
  id: string;
  train: string | null;
  vehicle: string | null;
  line: string | null;
  start: string;
  end: string;
  samples: number;
  pk: number | null;
  speed: number | null;
  /** Provisional, as are the findings. */
  verdict: Verdict;
  findings: RunPage["findings"];
}

export interface StreamState {
  /** `off` when the server was given no brokers. */
  state: "off" | "connecting" | "running" | "unreachable";
  problem: string | null;
  topic: string | null;
  workers: number;
  lag: number | null;
  rows: number;
  dead_letters: number;
  /** Why the latest was refused. Null for a viewer. */
  last_dead_letter: string | null;
  /** When an open run last grew. */
  last_message: string | null;
  open_runs: OpenRun[];
}

/** The events of `GET /api/events`, which is for an `EventSource`. */
export interface LiveEvents {
  /** On connecting, and whenever it differs. */
  stream: StreamState;
  /** Something was stored, so what a page shows may be old. At most one a second. */
  change: { at: string };
}

export interface SqlResult {
  columns: { name: string; type: string }[];
  rows: Record<string, unknown>[];
  /** There were more rows than the console shows. */
  truncated: boolean;
}

export type FleetQuery = RunFilter & { rule?: string; bucket?: Bucket; top?: number; silent_days?: number };
export type FindingQuery = FindingFilter & { sort?: FindingOrder };
export type RunQuery = RunFilter & { verdict?: Verdict };

/** A reviewer also reviews, uploads and sees drivers. An admin also changes reference data. */
export interface Routes {
  "GET /api/session": { response: Session };
  "POST /api/session": { body: { name: string; password: string }; response: Session };
  "DELETE /api/session": { response: Session };
  "GET /api/meta": { response: Meta };

  "GET /api/fleet": { query: FleetQuery; response: Fleet };
  "GET /api/fleet.csv": { query: FleetQuery & { by?: Dimension | "period" }; response: Blob };

  "GET /api/findings": { query: FindingQuery & Paging; response: FindingList };
  "GET /api/findings.csv": { query: FindingQuery; response: Blob };
  "GET /api/findings/:id": { response: FindingPage };
  "POST /api/findings/:id/reviews": {
    body: { decision: Decision; reason: string; driver_account?: string | null };
    response: ShownReview;
  };

  /** Newest first. */
  "GET /api/runs": { query: RunQuery & Paging; response: Page<RunSummary> };
  "GET /api/runs.csv": { query: RunQuery; response: Blob };
  "GET /api/runs/:id": { query: { buckets?: number }; response: RunPage };
  /** For a zoom or an overlay. `from` and `to` are milliseconds since 1970. */
  "GET /api/runs/:id/trace": { query: { from?: number; to?: number; buckets?: number }; response: RunTrace };
  /** `offset` is the first sample. */
  "GET /api/runs/:id/rows": { query: Paging; response: RecordedRows };
  "GET /api/runs/:id/rows.csv": { response: Blob };
  /** How the runs nearest in time took the same stretch, in the same direction. `runs` can be overlaid. */
  "GET /api/runs/:id/band": { response: { band: BandPoint[]; runs: RunSummary[] } };
  /** Not for viewers. */
  "GET /api/originals/:sha256": { response: Blob };

  "GET /api/lines/:id": { query: { date?: string; from?: string; to?: string }; response: LinePage };

  /** The body is the file itself, or a form with `file` and, optionally, `profile`. */
  "POST /api/uploads": { query: { name?: string; line?: string }; body: Blob | FormData; response: Upload };
  "POST /api/uploads/:id/accept": { response: AcceptedUpload };
  "DELETE /api/uploads/:id": { response: null };

  "GET /api/ltvs": { query: { line?: string }; response: Ltv[] };
  "GET /api/trains": { response: Train[] };
  /** Reads an LTV table or a train document into a change, and stores nothing. The body is the file. */
  "POST /api/reference/read": {
    query: { kind: "ltvs" | "train"; name: string; line?: string };
    body: Blob;
    response: ReferenceChange;
  };
  "POST /api/reference/preview": { body: ReferenceChange; response: ReferencePreview };
  /** Saves the change, and judges again the runs that it touches. */
  "POST /api/reference/apply": { body: ReferenceChange; response: ReferencePreview };

  "GET /api/stream": { response: StreamState };
  /** Server-sent `LiveEvents`. */
  "GET /api/events": { response: Blob };

  "GET /api/investigation": { query: Incident; response: Investigation };
  /** A zip, or only its PDF. Not for viewers, since it holds the original files. */
  "GET /api/dossier": { query: Incident & { language?: Language; format?: "zip" | "pdf" }; response: Blob };
  "GET /api/questions": { response: QuestionSummary[] };
  "GET /api/questions/:id": { query: Record<string, string>; response: Answer };
  "GET /api/questions/:id/answer.csv": { query: Record<string, string>; response: Blob };

  "GET /api/sql/views": { response: ViewColumns[] };
  "POST /api/sql": { body: { sql: string }; response: SqlResult };
  "POST /api/sql/export": { body: { sql: string; format: "csv" | "json" | "parquet" }; response: Blob };

  /** Made now, and not kept. As JSON it is a `Report`. */
  "GET /api/report": { query: ReportRequest & { format?: ReportFormat }; response: Blob };
  /** Those that schedules have issued, the latest first. */
  "GET /api/reports": { response: IssuedReport[] };
  "GET /api/reports/:sha256": { response: Blob };
}
