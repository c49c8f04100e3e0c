/** What the stream is doing now. It names a driver only by pseudonym, so anyone who may see runs may see it. */
import type { Finding, Verdict } from "../../model/finding.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { type Alert, readAlerts } from "../alerts/alert.ts";
import { readLosses, type StoredLoss } from "./losses.ts";

/** A run that is still arriving. Its verdict and findings are provisional, and are in no count or report. */
export interface OpenRun {
  name: string | null;
  train: string | null;
  vehicle: string | null;
  line: string | null;
  start: string;
  /** The time of its latest row. */
  end: string;
  /** The time of the latest row that its verdict and findings take in. It is not stored. */
  judged_to?: string;
  /** The latest that are known. */
  pk: number | null;
  speed: number | null;
  samples: number;
  verdict: Verdict;
  violations: number;
  advisories: number;
  /** The latest hundred. They keep their ids when the run closes. */
  findings: Finding[];
  updated_at: string;
}

/** One process of the consumer group. Its counts run from `started_at`. */
export interface WorkerState {
  id: string;
  topic: string;
  partitions: number[];
  /** Messages of its partitions that it has yet to read. */
  lag: number;
  messages: number;
  rows: number;
  dead_letters: number;
  /** Why the latest was refused. */
  last_dead_letter: string | null;
  last_dead_letter_es?: string | null;
  started_at: string;
  seen_at: string;
}

export interface StreamStatus {
  /** `never` when this store has taken nothing from a stream; `stopped` when no worker has been heard of lately. */
  state: "never" | "stopped" | "running";
  lag: number;
  workers: WorkerState[];
  /** Those with violations first. */
  open_runs: OpenRun[];
  /** The latest of each, newest first. */
  losses: StoredLoss[];
  alerts: Alert[];
}

export const HEARTBEAT_MS = 10_000;
const SILENT_MS = 3 * HEARTBEAT_MS;

export async function readStreamStatus(store: Reader, nowMs: number = Date.now()): Promise<StreamStatus> {
  const [workers, open, [{ used }], losses, alerts] = await Promise.all([
    store.rows<WorkerState>("FROM stream_workers WHERE seen_at > $since::TIMESTAMP ORDER BY id", {
      since: new Date(nowMs - SILENT_MS).toISOString(),
    }),
    store.rows<Omit<OpenRun, "findings"> & { findings: string }>(
      "SELECT * EXCLUDE (source) FROM open_runs ORDER BY violations DESC, vehicle, start",
    ),
    store.rows<{ used: boolean }>("SELECT EXISTS (FROM stream_spans) OR EXISTS (FROM open_runs) AS used"),
    readLosses(store),
    readAlerts(
      store,
      "(finding ->> 'kind') = 'violation' AND changed_at > $since::TIMESTAMP ORDER BY changed_at DESC, id LIMIT 50",
      {
        since: new Date(nowMs - DAY_MS).toISOString(),
      },
    ),
  ]);
  return {
    state: workers.length > 0 ? "running" : used ? "stopped" : "never",
    lag: workers.reduce((sum, { lag }) => sum + lag, 0),
    workers,
    losses,
    alerts,
    open_runs: open.map((run) => ({ ...run, findings: JSON.parse(run.findings) })),
  };
}
