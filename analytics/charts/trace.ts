/** What the run chart draws, as plain JSON. Times are milliseconds since 1970, and samples count from 0. */

import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";

export const TRACE_NUMBERS = ["brake_pipe", "main_reservoir", "asfa_vc", "asfa_if"] as const;
export const TRACE_STATES = ["regime", "protection", "asfa", "asfa_mode", "brake", "movement", "track"] as const;
export type TraceNumber = (typeof TRACE_NUMBERS)[number];
export type TraceState = (typeof TRACE_STATES)[number];

/** The samples from `from` up to, but not including, `to`, and when and where they were taken. */
export interface TraceStretch {
  from: number;
  to: number;
  start: number;
  end: number;
  pk_start: number | null;
  pk_end: number | null;
}

export interface LimitSpan extends TraceStretch {
  kmh: number;
  cause: string;
  article: string;
  source: string | null;
  /** The head has left the limit, and the tail has not. */
  tail: boolean;
}

export type TracePoints = {
  sample: number[];
  time: number[];
  pk: (number | null)[];
  speed: (number | null)[];
  /** The places in these lists whose speed or position is suspect. */
  suspect: number[];
} & { [C in TraceNumber]?: (number | null)[] };

export interface RunTrace {
  time_zone: string;
  /** How many samples the whole run has. */
  samples: number;
  /** Some samples were left out, though no peak. A narrower window gives more of them. */
  thinned: boolean;
  /** -1 when the run goes mainly towards lower kilometres. */
  sign: 1 | -1;
  train_length_m: number | null;
  points: TracePoints;
  ceiling: LimitSpan[];
  /** Lower limits that only may apply. */
  possible: LimitSpan[];
  /** Silences of the recorder while the train moved. */
  gaps: TraceStretch[];
  unassessed: (TraceStretch & { reason: Sentence })[];
  states: { [C in TraceState]?: (TraceStretch & { value: string })[] };
  events: { sample: number; time: number; pk: number | null; event: string }[];
  ltvs: Pick<Ltv, "id" | "pk_from" | "pk_to" | "speed">[];
  stations: { name: string; pk: number }[];
  signals: { id: string; pk: number }[];
  balises: { id?: string; pk: number }[];
}

/** How other runs took a stretch: the speed that a tenth, half and nine tenths of them stayed under. */
export interface BandPoint {
  pk: number;
  low: number;
  median: number;
  high: number;
}
