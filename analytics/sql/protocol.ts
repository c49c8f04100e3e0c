/** What a query's process and its parent say to each other. */
import type { Sentence } from "../../model/phrase.ts";
import type { Snapshot } from "./snapshot.ts";
import type { ViewName } from "./views.ts";

export const FORMATS = ["csv", "json", "parquet", "arrow"] as const;
export type Format = (typeof FORMATS)[number];

export interface QueryLimits {
  seconds: number;
  memoryMb: number;
  rows: number;
  /** Of a CSV, JSON or Arrow result. */
  resultMb: number;
}

export interface Job {
  sql: string;
  format: Format;
  /** Where the result goes. */
  file: string;
  limits: QueryLimits;
}

export interface ResultSummary {
  columns: { name: string; type: string }[];
  rowCount: number;
  /** There were more rows than the limits let through. */
  truncated: boolean;
}

export type ToSandbox = Job | Snapshot;
export type FromSandbox =
  { needs: ViewName[] } | { done: ResultSummary } | { failed: Sentence; remedy: Sentence } | { outOfMemory: true };
