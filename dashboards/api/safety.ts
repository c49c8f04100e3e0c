import type { ActionFilter, ActionList, ActionPage } from "../../analytics/actions/shapes.ts";
import type { DriverList, DriverPage, DriverQuery } from "../../analytics/drivers/shapes.ts";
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
  RunFilter,
  RunSummary,
  ShownReview,
} from "../../analytics/queries/shapes.ts";
import type { ReportRequest } from "../../analytics/reports/report.ts";
import type { ReportFormat } from "../../analytics/reports/shape.ts";
import type { Verdict } from "../../model/finding.ts";
import type { Language } from "../../model/phrase.ts";
import type { ActionChange, ActionClosure, NewAction } from "../../store/actions.ts";
import type { IssuedReport } from "../../store/issued.ts";
import type { Decision } from "../../store/reviews.ts";

export type * from "../../analytics/actions/shapes.ts";
export type * from "../../analytics/drivers/shapes.ts";

export type DriverListQuery = DriverQuery & { state?: string; search?: string };
export type FleetQuery = RunFilter & { rule?: string; bucket?: Bucket; top?: number; silent_days?: number };
export type FindingQuery = FindingFilter & { sort?: FindingOrder };
export type RunQuery = RunFilter & { verdict?: Verdict; reviewed_verdict?: Verdict };
export type ReviewBody = { decision: Decision; reason: string; driver_account?: string | null };

export interface SafetyRoutes {
  "GET /api/fleet": { query: FleetQuery; response: Fleet };
  "GET /api/fleet.csv": { query: FleetQuery & { by?: Dimension | "period" }; response: Blob };

  "GET /api/findings": { query: FindingQuery & Paging; response: FindingList };
  "GET /api/findings.csv": { query: FindingQuery; response: Blob };
  "GET /api/findings/:id": { response: FindingPage };
  "POST /api/findings/:id/reviews": { body: ReviewBody; response: ShownReview };
  /** One decision on several findings, each with its own record. */
  "POST /api/reviews": { body: ReviewBody & { findings: string[] }; response: ShownReview[] };

  /** Newest first. */
  "GET /api/runs": { query: RunQuery & Paging; response: Page<RunSummary> };
  "GET /api/runs.csv": { query: RunQuery; response: Blob };
  "GET /api/lines/:id": { query: { date?: string; from?: string; to?: string }; response: LinePage };

  "GET /api/drivers": { query: DriverListQuery & Paging; response: DriverList };
  "GET /api/drivers.csv": { query: DriverListQuery; response: Blob };
  "GET /api/drivers/:id": { query: DriverQuery; response: DriverPage };
  /** A PDF of these findings, given with commas, or of those of an action. */
  "GET /api/debrief": { query: { findings?: string; action?: string; language?: Language }; response: Blob };

  "GET /api/actions": { query: ActionFilter & Paging; response: ActionList };
  "POST /api/actions": { body: NewAction; response: ActionPage };
  "GET /api/actions/:id": { response: ActionPage };
  "POST /api/actions/:id": { body: ActionChange; response: ActionPage };
  "POST /api/actions/:id/closure": { body: ActionClosure; response: ActionPage };

  /** Made now, and not kept. As JSON it is a `Report`. */
  "GET /api/report": { query: ReportRequest & { format?: ReportFormat }; response: Blob };
  /** Those that schedules have issued, the latest first. */
  "GET /api/reports": { response: IssuedReport[] };
  "GET /api/reports/:sha256": { response: Blob };
}
