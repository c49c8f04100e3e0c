/** Drivers as the pages and the API give them. A viewer sees only pseudonyms. */
import type { Finding } from "../../model/finding.ts";
import type { HabitMeasure } from "../../pipeline/habits/measure.ts";
import type { Bucket, Page, Ranked, Tally } from "../queries/shapes.ts";

/** `left` is a driver who would be overdue, but is not on the roster. */
export const SAMPLING_STATES = ["never", "overdue", "current", "left"] as const;
export type SamplingState = (typeof SAMPLING_STATES)[number];

/** The violations are only those that a driver answers for. */
export interface Driver extends Omit<Ranked, "key"> {
  driver: string;
  on_roster: boolean;
  state: SamplingState;
  /** When the latest run began on which any distance was assessed. */
  last_analysed: string | null;
  /** The day by which another must be. */
  due: string | null;
}

export interface DriverQuery {
  /** The days that the figures count. When a driver was last analysed does not depend on them. */
  from?: string;
  to?: string;
  /** Every driver must be analysed within this many days. */
  days?: number;
  /** The day on which to tell who is overdue. */
  as_of?: string;
}

export interface DriverList extends Page<Driver> {
  time_zone: string;
  days: number;
  as_of: string;
  /** Whether a roster is stored. Without one, nobody can be known as never analysed. */
  roster: boolean;
  states: Record<SamplingState, number>;
  standing_out: number;
}

/** The same rule on more than one run. */
export interface Repeat {
  rule: string;
  kind: Finding["kind"];
  runs: number;
  /** The kilometres where it happened on more than one run. */
  places: { line: string; pk_from: number; pk_to: number; runs: number }[];
}

export interface HabitPlace {
  line: string;
  pk: number;
  passages: number;
  own: number;
  others: number;
  /** The passage with the highest value. */
  run_id: string;
  time: string;
}

/** One measure of driving beside other drivers' at the same places. Higher is less careful. */
export interface HabitComparison {
  measure: HabitMeasure;
  unit: "km/h" | "s";
  runs: number;
  passages: number;
  /** Means over the runs. */
  own: number;
  others: number;
  difference: number;
  /** Half the 95 % interval of `difference`. Null with one run. */
  margin: number | null;
  /** It is higher by an amount that matters, and by more than chance would give to any driver. */
  stands_out: boolean;
  /** Where the difference is greatest. */
  places: HabitPlace[];
}

export interface DriverPage extends Driver {
  time_zone: string;
  /** All drivers together, over the same days. */
  fleet: Tally;
  bucket: Bucket;
  history: (Tally & { period: string; to: string })[];
  repeats: Repeat[];
  /** Only measures with something to compare. */
  habits: HabitComparison[];
  /** The days of the driver's runs that `habits` cover. */
  habits_from: string | null;
  habits_to: string | null;
  /** Runs from store format 1 whose habits have not been measured yet. */
  runs_to_measure: number;
}
