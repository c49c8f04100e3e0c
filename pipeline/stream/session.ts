import type { Cluster } from "../../ingest/kafka/cluster.ts";
import type { TopicFacts } from "../../ingest/kafka/protocol/topic-facts.ts";
import type { Publisher } from "../../ingest/kafka/publisher.ts";
import type { topicsOf } from "../../ingest/kafka/topics.ts";
import type { Log } from "../../model/log.ts";
import type { Store } from "../../store/core/store.ts";
import type { Condition } from "./condition.ts";
import type { Limits } from "./intake.ts";
import type { Metrics } from "./metrics.ts";
import type { SharedFolder } from "./shared-folder.ts";
import type { WorkerState } from "./status.ts";

/** What the worker and the owner of one process share, from connecting until a stop or a failure. */
export interface Session {
  cluster: Cluster;
  publisher: Publisher;
  topics: ReturnType<typeof topicsOf>;
  /** Of the topic of rows. */
  facts: TopicFacts;
  group: string;
  /** Which of the store's positions it moves. */
  position: { name: string; generation: number };
  /** How far its worker has read each partition. */
  readTo: Map<number, number>;
  /** The topic has gone, so the open runs must be stored before the session ends. */
  salvage?: boolean;
  condition: Condition;
  shared: SharedFolder;
  storeId: string;
  /** Where this process owns it. */
  store?: Store;
  limits: Limits;
  untilIdle?: boolean;
  /** Finish what is under way, and read no more. */
  stopping: AbortSignal;
  /** Wait for nothing more. */
  abandon: AbortSignal;
  /** Aborts when the owner has stored the results that it last took. */
  storing?: AbortSignal;
  log: Log;
  metrics: Metrics;
  state: Omit<WorkerState, "seen_at">;
  /** Runs that this process has stored. */
  stored: { runs: number };
  /** The ids of the open runs' findings, by source. */
  provisional: Map<string, Set<string>>;
}
