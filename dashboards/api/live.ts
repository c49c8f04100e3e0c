import type { RunPage } from "../../analytics/queries/shapes.ts";
import type { Finding, Verdict } from "../../model/finding.ts";
import type { Sentence } from "../../model/phrase.ts";

export interface OpenRun {
  id: string;
  train: string | null;
  vehicle: string | null;
  line: string | null;
  start: string;
  end: string;
  samples: number;
  pk: number | null;
  speed: number | null;
  /** Provisional, as are the findings. */
  verdict: Verdict;
  findings: RunPage["findings"];
}

/** Messages that the store will never get. */
export interface StreamLoss {
  id: string;
  found_at: string;
  /** Null when their number is not known. */
  messages: number | null;
  /** The stored runs that it may have cut. */
  runs: string[];
  sentence: Sentence;
}

export interface StreamAlert {
  id: string;
  state: "provisional" | "final" | "retracted";
  at: string;
  vehicle: string | null;
  train: string | null;
  /** Null until its run is stored. */
  run_id: string | null;
  finding: Finding;
}

export interface StreamState {
  /** `off` when the server was given no brokers. */
  state: "off" | "connecting" | "running" | "unreachable";
  problem: string | null;
  problem_es: string | null;
  /** What does not stop the stream, and should be mended. */
  warnings: Sentence[];
  /** The latest 50 of each, newest first. The alerts are those of violations. */
  losses: StreamLoss[];
  alerts: StreamAlert[];
  topic: string | null;
  workers: number;
  lag: number | null;
  rows: number;
  dead_letters: number;
  /** Why the latest was refused. Null for a viewer. */
  last_dead_letter: string | null;
  last_dead_letter_es: string | null;
  /** When an open run last grew. */
  last_message: string | null;
  open_runs: OpenRun[];
}

/** The events of `GET /api/events`, which is for an `EventSource`. */
export interface LiveEvents {
  /** On connecting, and whenever it differs. */
  stream: StreamState;
  /** Something was stored, so what a page shows may be old. At most one a second. */
  change: { at: string };
}

export interface LiveRoutes {
  "GET /api/stream": { response: StreamState };
  /** Server-sent `LiveEvents`. */
  "GET /api/events": { response: Blob };
}
