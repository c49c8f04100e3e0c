import type { ComponentChildren } from "preact";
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
