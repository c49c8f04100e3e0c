/** An investigation and the ready questions, as plain JSON. Times are ISO 8601 in UTC. */
import type { Sentence } from "../../model/phrase.ts";
import type { BandPoint } from "../charts/trace.ts";
import type { RunPage, RunSummary } from "../queries/shapes.ts";

/** A run; or a time, with a train, a vehicle or a place. */
export interface Incident {
  run?: string;
  train?: string;
  vehicle?: string;
  line?: string;
  pk?: number | string;
  /** With no offset, in the line's zone. */
  time?: string;
  /** How long before and after to show. */
  minutes?: number | string;
  /** How near another train must have come. */
  km?: number | string;
}

/** Null is "not recorded". */
export interface Moment {
  time: string;
  pk: number | null;
  speed: number | null;
}

export interface TimelineEntry extends Moment {
  kind: "focus" | "limit" | "state" | "event" | "motion" | "place" | "order" | "gap" | "violation" | "advisory";
  /** What was allowed then. */
  limit: number | null;
  text: Sentence;
  finding?: string;
}

/** How the train came down to a lower limit of the line or of an LTV. */
export interface Approach {
  pk: number;
  from_kmh: number;
  to_kmh: number;
  /** Null when it had not begun to brake by the limit. */
  braking: (Moment & { metres_before: number; emergency: boolean }) | null;
  /** Where that braking ended, if the train was then still too fast for the limit. */
  released: Moment | null;
  /** What service braking needs, from the speed at which it came. */
  needed_m: number;
  /** The first sample under the new limit. */
  entry: Moment;
  late: boolean;
  text: Sentence;
}

export interface NearbyTrain {
  run: RunSummary;
  /** Its nearest approach, within the time shown. */
  closest: Moment & { distance_km: number; track: string | null };
  same_direction: boolean;
}

export interface EarlierRuns {
  /** Where they are compared: at the limit braked late for, or else at the focus. */
  pk: number | null;
  /** The investigated train's speed there. */
  speed: number | null;
  /** The latest first, each as it passed there. */
  passages: (Moment & { run: RunSummary })[];
  band: BandPoint[];
}

/** The run's page, with its trace and findings cut to the time shown, and what an investigator adds to it. */
export interface Investigation extends RunPage {
  time_zone: string;
  focus: Moment & { limit: number | null };
  from: string;
  to: string;
  /** What matters most, in a few sentences. */
  summary: Sentence[];
  timeline: TimelineEntry[];
  approaches: Approach[];
  nearby: NearbyTrain[];
  earlier: EarlierRuns;
}

export interface QuestionParameter {
  name: string;
  label: Sentence;
  type: "text" | "number" | "pk" | "day";
  required: boolean;
}

export interface QuestionSummary {
  id: string;
  title: Sentence;
  parameters: QuestionParameter[];
}

export interface Answer {
  time_zone: string;
  /** Every row also has a `run_id`. */
  columns: { name: string; label: Sentence; type: "text" | "number" | "pk" | "time" }[];
  rows: Record<string, string | number | null>[];
  /** What the answer leaves out. */
  notes: Sentence[];
}
