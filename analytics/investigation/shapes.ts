/** An investigation and the ready questions, as plain JSON. Times are ISO 8601 in UTC. */
import type { Sentence } from "../../model/phrase.ts";
import type { CaseEntry } from "../../store/cases.ts";
import type { Traffic } from "../charts/time-distance.ts";
import type { BandPoint } from "../charts/trace.ts";
import type { RunPage, RunSummary } from "../queries/shapes.ts";

/** A saved case; a run; or a time, with a train, a vehicle or a place. */
export interface Incident {
  case?: string;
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
  /** The seconds to add to the recorder's time to give the signalling's. For any run, as `ID:12,ID:-3.5`. */
  offset?: number | string;
}

/** Null is "not recorded". */
export interface Moment {
  time: string;
  /** The line of `pk`. */
  line?: string;
  pk: number | null;
  speed: number | null;
}

export interface TimelineEntry extends Moment {
  kind:
    | "focus"
    | "limit"
    | "state"
    | "event"
    | "motion"
    | "place"
    | "order"
    | "signal"
    | "gap"
    | "violation"
    | "advisory";
  /** The same instant by the signalling's clock, when the recorder has an offset. */
  signalling_time?: string;
  /** What was allowed then. */
  limit: number | null;
  text: Sentence;
  finding?: string;
}

/** How the train came down to a lower limit of the line or of an LTV. */
export interface Approach {
  line: string;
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
  /** Its nearest approach, within the time shown, by its own clock. */
  closest: Moment & { distance_km: number | null; track: string | null };
  same_direction: boolean;
  /** The first block that both trains were in at once. */
  shared_block: { id: string; seconds: number } | null;
}

export interface EarlierRuns {
  /** Where they are compared: at the limit braked late for, or else at the focus. */
  pk: number | null;
  line?: string;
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
  /** How many more trains were on its lines then, at a distance that is not known. */
  unplaced: number;
  earlier: EarlierRuns;
  /** Null when the train's position is not known. */
  traffic: Traffic | null;
  /** By run, the seconds that were added to its recorder's time to give the signalling's. */
  offsets: Record<string, number>;
  /** What gives this investigation again. */
  incident: Case["incident"];
  case?: Omit<Case, "notes"> & { notes: (CaseNote & Moment)[] };
}

/** Free text may name anyone, so a viewer gets null for it and for its writer. */
export interface Written {
  text: string | null;
  by: string | null;
  at: string;
}

export interface CaseNote extends Written {
  seq: number;
  /** By the recorder's clock. */
  time: string;
}

export interface Case {
  id: string;
  title: string | null;
  incident: { run: string; time: string; minutes: number; km: number; offset?: string };
  opened_by: string | null;
  opened_at: string;
  /** In the order of their moments. */
  notes: CaseNote[];
  /** Null while the case is open. */
  conclusion: Written | null;
  /** Every entry, oldest first, with withdrawn notes and earlier conclusions. */
  history: (Written & Pick<CaseEntry, "seq" | "entry">)[];
}

export interface ListedCase extends Omit<Case, "notes" | "history"> {
  notes: number;
  run: RunSummary | null;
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
