/**
 * What the run chart draws, as plain JSON. Times are milliseconds since 1970, and samples count from 0.
 * Every `pk` is a distance along the run's way, which on one line with no break is the kilometre point itself.
 */

import { CODE_NAMES, NUMBER_NAMES, type NumberChannelName } from "../../model/channels.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";
import type { MapLine } from "./atlas.ts";
import type { Way } from "./way.ts";

export type TraceNumber = Exclude<NumberChannelName, "speed" | "pk">;
export const TRACE_NUMBERS = NUMBER_NAMES.filter((name): name is TraceNumber => name !== "speed" && name !== "pk");
export const TRACE_STATES = ["line", ...CODE_NAMES, "track"] as const;
export const ZONE_KINDS = ["blocks", "neutral_sections", "shunting_zones", "tunnels"] as const;
export type TraceState = (typeof TRACE_STATES)[number];
export type LaneName = TraceNumber | TraceState | (typeof ZONE_KINDS)[number] | "asfa_controls" | "aspect" | "event";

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
  /** ASFA Digital's curves as worked out from its balises, mode and type. Null where no control is known. */
  asfa_control?: (number | null)[];
  asfa_intervention?: (number | null)[];
} & { [C in TraceNumber]?: (number | null)[] };

export interface RunTrace extends Way {
  time_zone: string;
  /** How many samples the whole run has. */
  samples: number;
  /** Some samples were left out, though no peak. A narrower window gives more of them. */
  thinned: boolean;
  /** -1 when this part of the run goes mainly towards lower kilometres. */
  sign: 1 | -1;
  train_length_m: number | null;
  points: TracePoints;
  ceiling: LimitSpan[];
  /** Lower limits that only may apply. */
  possible: LimitSpan[];
  /** Lower limits that lay between two samples. */
  passed: LimitSpan[];
  /** Silences of the recorder while the train moved. */
  gaps: TraceStretch[];
  unassessed: (TraceStretch & { reason: Sentence })[];
  states: { [C in TraceState]?: (TraceStretch & { value: string })[] };
  events: { sample: number; time: number; pk: number | null; event: string }[];
  /** As recorded, or else `from_log`, the signalling's. */
  aspects: { sample: number; time: number; pk: number | null; aspect: string; from_log?: boolean }[];
  asfa_controls: (TraceStretch & { name: Sentence })[];
  ltvs: Pick<Ltv, "id" | "code" | "pk_from" | "pk_to" | "speed">[];
  stations: { name: string; pk: number }[];
  signals: { id: string; pk: number }[];
  balises: { id?: string; pk: number }[];
  zones: { kind: (typeof ZONE_KINDS)[number]; name: string; from: number; to: number }[];
  /** By rule, the lanes that its findings rest on. */
  evidence: Record<string, LaneName[]>;
  /** The geometry of its lines, with their own kilometre points. */
  map: MapLine[];
}

/** How other runs took a stretch: the speed that a tenth, half and nine tenths of them stayed under. */
export interface BandPoint {
  pk: number;
  low: number;
  median: number;
  high: number;
}
