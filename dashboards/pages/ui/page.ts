import type { ComponentChildren } from "preact";
import type { Role } from "../../api.ts";
import type { Visit } from "../kit/view.ts";

export interface View {
  title: string;
  /** Shown beside the title. */
  badge?: ComponentChildren;
  subtitle?: ComponentChildren;
  actions?: ComponentChildren;
  body: ComponentChildren;
}

/**
 * Fetches what an address shows. It runs again whenever the query or the language changes, and the components in its
 * view keep their state and the focus for as long as the path stays the same.
 */
export type Page = (visit: Visit) => Promise<View>;

export interface Section {
  name: string;
  /** By path. The menu leads to the first. */
  pages: Record<string, Page>;
  /** The least role that is offered it. */
  role?: Role;
}
