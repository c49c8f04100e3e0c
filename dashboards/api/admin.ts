import type { ScheduleView } from "../../analytics/schedules/manage.ts";
import type { Role, User } from "../../store/access/roles.ts";
import type { Token } from "../../store/access/tokens.ts";

export type { ScheduleView, Token };

export interface Settings {
  /** The railway undertaking, as reports name it. */
  operator_name: string | null;
}

/** A field that is left out keeps its value, and null clears it. */
export interface ScheduleFields {
  name: string;
  /** Whether a report is issued after each period. Without reports it only sends alerts. */
  reports?: boolean;
  period?: string;
  formats?: string[];
  language?: string;
  timezone?: string;
  line?: string | null;
  webhook?: string | null;
  secret?: string | null;
  announce?: string | null;
  provisional?: boolean;
}

export interface AdminRoutes {
  "GET /api/accounts": { response: { accounts: (User & { created_at: string })[]; tokens: Token[] } };
  "POST /api/accounts": { body: User & { password: string }; response: null };
  "PATCH /api/accounts/:id": { body: { role?: Role; password?: string }; response: null };
  "DELETE /api/accounts/:id": { response: null };
  /** The secret is given this once. */
  "POST /api/tokens": {
    body: { account: string; label?: string; days?: number };
    response: Token & { secret: string };
  };
  "DELETE /api/tokens/:id": { response: null };

  "GET /api/settings": { response: Settings };
  "PUT /api/settings": { body: Settings; response: Settings };

  "GET /api/schedules": { response: ScheduleView[] };
  "POST /api/schedules": { body: ScheduleFields; response: null };
  "POST /api/schedules/:id/test": { response: null };
  "DELETE /api/schedules/:id": { response: null };
}
