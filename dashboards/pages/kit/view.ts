import { hasRole, type Role, type User } from "../../../store/access/roles.ts";
import type { Meta } from "../../api.ts";

export interface Visit {
  /** The part of the path after the page's own, as the id of a run. */
  id: string;
  query: Record<string, string>;
  meta: Meta;
  user: User;
  /** Aborts when the user goes elsewhere. */
  signal: AbortSignal;
}

export const may = ({ user }: Visit, role: Role): boolean => hasRole(user, role);
