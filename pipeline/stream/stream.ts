/** Runs a worker, and the owner where this process has the store, and starts them again after a failure. */
import { once } from "node:events";
import { hostname } from "node:os";
import { Cluster, pause } from "../../ingest/kafka/cluster.ts";
import { Publisher } from "../../ingest/kafka/publisher.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { createMetrics } from "./metrics.ts";
import { receiveResults } from "./owner.ts";
import type { Session } from "./session.ts";
import { SharedFolder, type SharedReference } from "./shared-folder.ts";
import { work } from "./worker.ts";

export interface StreamOptions extends Omit<SharedReference, "library"> {
  brokers: string;
  topic: string;
  kafkaConfig?: string;
  group?: string;
  idleMs: number;
  memoryBytes: number;
  drainMs: number;
  /** The store, or for a worker its folder. */
  store: Store | string;
  /** End once all that the topic holds is stored. Brokers that do not answer within `patienceMs` are then an error. */
  untilIdle?: { patienceMs: number };
  log: Log;
}

export interface Health {
  ok: boolean;
  /** What is wrong, when it is not. */
  problem?: string;
}

export interface Totals {
  messages: number;
  rows: number;
  runs: number;
  deadLetters: number;
  /** False when a stop ran out of time. Nothing is lost by that. */
  drained: boolean;
}

export interface RunningStream {
  health(): Health;
  /** In Prometheus's text format. */
  metrics(): Promise<string>;
  /** Drains within the deadline, and never rejects. Call it before closing the store. */
  stop(): Promise<void>;
  /** It rejects only with `untilIdle`. */
  done: Promise<Totals>;
}

const RETRY_MS = 3000;
const TRIES_UNTIL_IDLE = 3;

/** Keeps the workers' copy of the reference data up to date. Gives the function that stops doing so. */
async function shareReference(store: Store, shared: SharedFolder, { choices, profile, log }: StreamOptions) {
  let library = await readLibrary(store);
  await shared.share({ library, choices, profile });
  let sharing = Promise.resolve();
  const share = async (): Promise<void> => {
    const latest = await readLibrary(store);
    if (latest !== library) await shared.share({ library: latest, choices, profile });
    library = latest;
  };
  const onChange = (): void => {
    sharing = sharing.then(share).catch((error) => log.error("reference-not-shared", { message: messageOf(error) }));
  };
  store.events.on("change", onChange);
  return (): Promise<void> => {
    store.events.off("change", onChange);
    return sharing;
  };
}

/** Aborts with the first of `signals`, or when told to. */
function following(...signals: AbortSignal[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) controller.abort();
    signal.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
  }
  return controller;
}

async function runSession(given: Session): Promise<void> {
  const abandon = following(given.abandon);
  const stopping = following(given.stopping, abandon.signal);
  const workerEnded = new AbortController();
  const session = { ...given, stopping: stopping.signal, abandon: abandon.signal };
  const { cluster, publisher, topics, store } = session;
  let failure: unknown;
  const fail = (error: unknown): void => {
    failure ??= error;
    abandon.abort();
  };
  const watching = cluster.watch(publisher.client, topics.rows.name, abandon.signal);
  await Promise.all([
    work(session)
      .catch(fail)
      .finally(() => workerEnded.abort()),
    store && receiveResults(session, store, workerEnded.signal).catch(fail),
  ]);
  abandon.abort();
  await watching;
  if (failure) throw failure;
}

export async function runStream(options: StreamOptions): Promise<RunningStream> {
  const { topic, log, untilIdle } = options;
  const store = typeof options.store === "string" ? undefined : options.store;
  const shared = new SharedFolder(store?.folder ?? (options.store as string));
  const cluster = new Cluster(options.brokers, options.kafkaConfig, log);
  const stopSharing = store && (await shareReference(store, shared, options));
  const [stopping, abandon, metrics, topics] = [
    new AbortController(),
    new AbortController(),
    createMetrics(),
    topicsOf(topic),
  ];
  const counts = { lag: 0, messages: 0, rows: 0, dead_letters: 0, last_dead_letter: null };
  const state = {
    id: `${hostname()}/${process.pid}`,
    topic,
    partitions: [],
    ...counts,
    started_at: new Date().toISOString(),
  };
  const stored = { runs: 0 };
  let problem: string | undefined = "It is starting";

  async function attempt(publisher: Publisher, storeId: string): Promise<void> {
    await cluster.ensureTopics(publisher.client, Object.values(topics));
    const group = options.group ?? `baliza-${storeId}-${topic}`;
    log.info("stream-started", { brokers: cluster.brokers, topic, group, role: store ? "owner" : "worker" });
    problem = undefined;
    const parts = { cluster, publisher, topics, group, shared, storeId, store, log, metrics, state, stored };
    const signals = { stopping: stopping.signal, abandon: abandon.signal };
    await runSession({ ...parts, ...signals, provisional: new Map(), limits: options, untilIdle: Boolean(untilIdle) });
  }

  async function supervise(): Promise<void> {
    for (let tries = 1; !stopping.signal.aborted; tries++) {
      let publisher: Publisher | undefined;
      try {
        const storeId = shared.id();
        if (!storeId) {
          const remedy =
            "Start `baliza consume` or `baliza serve --brokers` on it, and check that --store is its folder.";
          throw new InputError("no owner has streamed into this store", remedy, { file: shared.store });
        }
        publisher = await Publisher.open(cluster, stopping.signal, untilIdle?.patienceMs);
        return await attempt(publisher, storeId);
      } catch (error) {
        if (stopping.signal.aborted && (error as Error).name === "AbortError") return;
        if (untilIdle && (tries === TRIES_UNTIL_IDLE || (cluster.problem && !publisher))) throw error;
        problem = cluster.redact(messageOf(error));
        log.error("stream-failed", { message: problem, retry_in_s: RETRY_MS / 1000 });
      } finally {
        await publisher?.close();
      }
      await pause(RETRY_MS, stopping.signal);
    }
  }

  const done = Promise.race([supervise(), once(abandon.signal, "abort")])
    .finally(stopSharing)
    .then((): Totals => {
      const { messages, rows, dead_letters: deadLetters } = state;
      problem = "It has stopped";
      return { messages, rows, runs: stored.runs, deadLetters, drained: !abandon.signal.aborted };
    });
  const health = (): Health => {
    const cause = cluster.problem ?? problem;
    return cause ? { ok: false, problem: cause } : { ok: true };
  };
  return {
    done,
    health,
    metrics() {
      metrics.up.set(Number(health().ok));
      return metrics.registry.metrics();
    },
    async stop() {
      stopping.abort();
      const deadline = setTimeout(() => abandon.abort(), options.drainMs);
      await done.catch(() => {});
      clearTimeout(deadline);
      if (abandon.signal.aborted) log.warn("drain-cut-short", { message: "What was not stored will be read again." });
      else log.info("stream-stopped");
    },
  };
}
