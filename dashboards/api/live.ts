import type { RunPage } from "../../analytics/queries/shapes.ts";
import type { Verdict } from "../../model/finding.ts";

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

export interface StreamState {
  /** `off` when the server was given no brokers. */
  state: "off" | "connecting" | "running" | "unreachable";
  problem: string | null;
  topic: string | null;
  workers: number;
  lag: number | null;
  rows: number;
  dead_letters: number;
  /** Why the latest was refused. Null for a viewer. */
  last_dead_letter: string | null;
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
