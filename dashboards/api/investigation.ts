import type { MapLine } from "../../analytics/charts/atlas.ts";
import type { BandPoint, RunTrace } from "../../analytics/charts/trace.ts";
import type { NewCase, NewCaseEntry } from "../../analytics/investigation/save-case.ts";
import type {
  Answer,
  Case,
  Incident,
  Investigation,
  ListedCase,
  QuestionSummary,
} from "../../analytics/investigation/shapes.ts";
import type { Page, Paging, RecordedRows, RunPage, RunSummary, ViewColumns } from "../../analytics/queries/shapes.ts";
import type { Language } from "../../model/phrase.ts";

export interface SqlResult {
  columns: { name: string; type: string }[];
  rows: Record<string, unknown>[];
  /** There were more rows than the console shows. */
  truncated: boolean;
}

export interface InvestigationRoutes {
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

  /** The geometry of some lines, given with commas, or of all, thinned for drawing. */
  "GET /api/map": { query: { lines?: string }; response: MapLine[] };

  "GET /api/investigation": { query: Incident; response: Investigation };
  /** A zip, or only its PDF. Not for viewers, since it holds the original files. */
  "GET /api/dossier": { query: Incident & { language?: Language; format?: "zip" | "pdf" }; response: Blob };
  "GET /api/cases": { query: Paging; response: Page<ListedCase> };
  "POST /api/cases": { body: NewCase; response: Case };
  "GET /api/cases/:id": { response: Case };
  /** Changes its title, or the `minutes`, `km` and `offset` of its incident. */
  "POST /api/cases/:id": { body: Partial<NewCase>; response: Case };
  "POST /api/cases/:id/entries": { body: NewCaseEntry; response: Case };
  "GET /api/questions": { response: QuestionSummary[] };
  "GET /api/questions/:id": { query: Record<string, string>; response: Answer };
  "GET /api/questions/:id/answer.csv": { query: Record<string, string>; response: Blob };

  "GET /api/sql/views": { response: ViewColumns[] };
  "POST /api/sql": { body: { sql: string }; response: SqlResult };
  "POST /api/sql/export": { body: { sql: string; format: "csv" | "json" | "parquet" }; response: Blob };
}
