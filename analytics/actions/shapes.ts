/** Corrective actions as the pages and the API give them. */
import type { ActionRecord } from "../../store/actions.ts";
import type { FindingFilter, ListedFinding, Page } from "../queries/shapes.ts";

export const ACTION_STATES = ["overdue", "open", "closed"] as const;
export type ActionState = (typeof ACTION_STATES)[number];

type Personal = "description" | "owner" | "closure" | "recorded_by";
/** Free text may name anyone, so a viewer gets null for it. */
export type ActionVersion = Omit<ActionRecord, Personal> & Record<Personal, string | null>;

/** Whether the same rule was broken again by the same driver, on the same vehicle or at the same place. */
export interface Recurrence {
  /** The day after the action was done; while it is open, the day after its last finding. */
  since: string;
  /** With no run of that driver, vehicle or line since, nothing is known. */
  state: "happened_again" | "not_again" | "no_runs";
  /** Standing findings like those of the action. */
  findings: number;
  /** The runs on which it could have happened. */
  runs: number;
  /** The filters that list those findings. */
  filters: FindingFilter[];
}

export interface Action extends ActionVersion {
  state: ActionState;
  /** Its findings as they are today. */
  tied: ListedFinding[];
  recurrence: Recurrence | null;
}

export interface ActionList extends Page<Action> {
  /** With every filter but `state`. */
  states: Record<ActionState, number>;
}

export interface ActionPage extends Action {
  /** Oldest first. */
  history: ActionVersion[];
}

export interface ActionFilter {
  /** One or several, with commas. */
  state?: string;
  /** As this user sees drivers. */
  driver?: string;
  finding?: string;
}
