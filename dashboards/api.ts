/** The JSON API: every route with what it takes and gives. Types only, so that the pages can import it. */
import type { AdminRoutes } from "./api/admin.ts";
import type { DataRoutes } from "./api/data.ts";
import type { InvestigationRoutes } from "./api/investigation.ts";
import type { LiveRoutes } from "./api/live.ts";
import type { SafetyRoutes } from "./api/safety.ts";
import type { SessionRoutes } from "./api/session.ts";

export type * from "../analytics/queries/shapes.ts";
export type * from "../analytics/uploads/preview-shapes.ts";
export type { Role } from "../store/access/roles.ts";
export type { IssuedReport } from "../store/issued.ts";
export type { Decision } from "../store/reviews.ts";
export type * from "./api/admin.ts";
export type * from "./api/data.ts";
export type * from "./api/investigation.ts";
export type * from "./api/live.ts";
export type * from "./api/safety.ts";
export type * from "./api/session.ts";

/** A reviewer also reviews, uploads and sees drivers. An admin also changes reference data. */
export interface Routes extends AdminRoutes, DataRoutes, InvestigationRoutes, LiveRoutes, SafetyRoutes, SessionRoutes {}
