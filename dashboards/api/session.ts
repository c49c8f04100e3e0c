import type { StoreMeta } from "../../analytics/queries/shapes.ts";
import type { Role } from "../../store/access/roles.ts";

/** The body of every answer from 400 up. 401 asks for a login, and 403 for a higher role. */
export interface ApiError {
  error: { code: string; message: string; message_es: string };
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

export interface SessionRoutes {
  "GET /api/session": { response: Session };
  "POST /api/session": { body: { name: string; password: string }; response: Session };
  "DELETE /api/session": { response: Session };
  "GET /api/meta": { response: Meta };
}
