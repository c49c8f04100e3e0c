/** The raw counts from which every measure is worked out. */

import type { Decision } from "../../model/verdict.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import type { FindingColumn, TravelColumn } from "./relations.ts";
import type { Selection } from "./selection.ts";
import type { ByStatus, FindingOrder } from "./shapes.ts";

export interface Count {
  statuses: ByStatus;
  /** The runs that have a standing one. */
  runs: number;
  /** The greatest value observed among the standing ones. It is given only by `limit_source`, where they share a unit. */
  highest: number | null;
}

export interface Travel {
  runs: number;
  runsAssessed: number;
  distanceKm: number;
  assessedKm: number;
  /** Each line's kilometres times its weight. */
  weightedKm: number;
  /** When the first and the last of the runs began. */
  firstMs: number;
  lastMs: number;
}

export const NO_COUNT: Count = {
  statuses: { confirmed: 0, dismissed: 0, justified: 0, unreviewed: 0 },
  runs: 0,
  highest: null,
};

export const NO_TRAVEL: Travel = {
  ...{ runs: 0, runsAssessed: 0, distanceKm: 0, assessedKm: 0, weightedKm: 0 },
  ...{ firstMs: Number.POSITIVE_INFINITY, lastMs: Number.NEGATIVE_INFINITY },
};

/** A column, or periods in order, each given by its name and its first instant. */
export type Grouping<Column> = Column | [name: string, fromMs: number][];
/** Only groups that have rows. With no grouping, all are under null. */
export type Groups<T> = Map<string | null, T>;

export type StatusRecord = FindingRecord & { status: Decision };

export interface Slice {
  order: FindingOrder;
  limit: number;
  offset?: number;
  /** Only those that come after this one. */
  after?: Pick<FindingRecord, "id" | "severity" | "start">;
}

export interface Counter {
  findings(selection: Selection, by?: Grouping<FindingColumn>): Promise<Groups<Count>>;
  travel(selection: Selection, by?: Grouping<TravelColumn>, lineWeights?: Groups<number>): Promise<Groups<Travel>>;
  list(selection: Selection, slice: Slice): Promise<StatusRecord[]>;
}

export const countOf = async (counter: Counter, selection: Selection): Promise<Count> =>
  (await counter.findings(selection)).get(null) ?? NO_COUNT;

export const travelOf = async (counter: Counter, selection: Selection): Promise<Travel> =>
  (await counter.travel(selection)).get(null) ?? NO_TRAVEL;
