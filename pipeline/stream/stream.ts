/** Runs a worker, and the owner where this process has the store, and starts them again after a failure. */
import { once } from "node:events";
import { hostname } from "node:os";
import { Cluster, pause } from "../../ingest/kafka/cluster.ts";
import { Publisher } from "../../ingest/kafka/publisher.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { sentenceOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { inBoth, phrase } from "../../model/phrase.ts";
import type { Store } from "../../store/core/store.ts";
import { followStoredFindings } from "../alerts/final.ts";
import { Condition, type Health } from "./condition.ts";
import { createMetrics } from "./metrics.ts";
import { receiveResults, tellLosses } from "./owner/owner.ts";
import { checkPosition } from "./owner/reach.ts";
import { claimIdentity, groupName, positionName, sharedPosition } from "./positions.ts";
import type { Session } from "./session.ts";
import { shareReference } from "./share-reference.ts";
import { noOwner, SharedFolder, type SharedReference } from "./shared-folder.ts";
import { checkTopics, watchTopic } from "./topic-watch.ts";
import { work } from "./worker.ts";

export interface StreamOptions extends Pick<SharedReference, "choices" | "profile"> {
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

/** Aborts with the first of `signals`, or when told to. */
function following(...signals: AbortSignal[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) controller.abort();
    signal.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
  }
  return controller;
}

/** Says whether another session must follow at once. */
async function runSession(given: Omit<Session, "group">, options: StreamOptions): Promise<boolean> {
  const abandon = following(given.abandon);
  const stopping = following(given.stopping, abandon.signal);
  const workerEnded = new AbortController();
  const { cluster, shared, storeId, store, log, position } = given;
  const group = groupName(shared, storeId, options.topic, options.group);
  const session: Session = { ...given, group, stopping: stopping.signal, abandon: abandon.signal };
  let [failure, again]: [unknown, boolean] = [undefined, false];
  const fail = (error: unknown): void => {
    failure ??= error;
    abandon.abort();
  };

  async function runWorker(): Promise<void> {
    const loss = store && (await checkPosition(session, store));
    if (store) await tellLosses(loss ? [loss] : [], session, store);
    position.generation = sharedPosition(shared, position.name)?.generation ?? 0;
    log.info("stream-started", {
      brokers: cluster.brokers,
      topic: options.topic,
      group,
      role: store ? "owner" : "worker",
    });
    session.condition.stopped = undefined;
    const watching = watchTopic(session, stopping.signal).then((change) => {
      again = change !== undefined;
      session.salvage ||= change === "topic";
      stopping.abort();
    }, fail);
    await work(session).finally(() => stopping.abort());
    await watching;
  }

  const owner = store && receiveResults(session, store, workerEnded.signal);
  const worker = Promise.resolve(owner?.ready).then(() => (stopping.signal.aborted ? undefined : runWorker()));
  await Promise.all([worker.catch(fail).finally(() => workerEnded.abort()), owner?.done.catch(fail)]);
  abandon.abort();
  if (failure) throw failure;
  if (again || session.salvage) log.info("stream-restarting", { because: session.salvage ? "topic" : "position" });
  return again || Boolean(session.salvage);
}

export async function runStream(options: StreamOptions): Promise<RunningStream> {
  const { topic, log, untilIdle } = options;
  const store = typeof options.store === "string" ? undefined : options.store;
  const shared = new SharedFolder(store?.folder ?? (options.store as string));
  const cluster = new Cluster(options.brokers, options.kafkaConfig, log);
  const stopSharing = store && (await shareReference(store, shared, options));
  if (store && (await claimIdentity(store, shared))) {
    log.info("store-is-a-copy", {
      message:
        "This store was restored, copied or moved. It goes on from its own position, in a consumer group of its own.",
    });
  }
  // Alerts begin with what is stored from now on.
  if (store) await followStoredFindings(store);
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
  const condition = new Condition(log);
  condition.stopped = phrase("It is starting", "Está arrancando");

  async function attempt(publisher: Publisher, storeId: string): Promise<boolean> {
    await cluster.ensureTopics(publisher.client, [topics.rows, topics.results, topics.deadLetters]);
    const facts = await checkTopics({ cluster, topics, condition });
    if (facts.untold) {
      log.warn("topic-unchecked", {
        message: `The topic's settings cannot be read (${facts.untold}). Check that it is not compacted.`,
      });
    }
    const parts = { cluster, publisher, topics, facts, shared, storeId, store, log, metrics, condition, state, stored };
    const position = { name: positionName(topic, options.group), generation: 0 };
    const own = {
      position,
      readTo: new Map(),
      provisional: new Map(),
      stopping: stopping.signal,
      abandon: abandon.signal,
    };
    return runSession({ ...parts, ...own, limits: options, untilIdle: Boolean(untilIdle) }, options);
  }

  async function supervise(): Promise<void> {
    for (let tries = 1; !stopping.signal.aborted; tries++) {
      let publisher: Publisher | undefined;
      try {
        const storeId = shared.id();
        if (!storeId) throw noOwner(shared);
        publisher = await Publisher.open(cluster, stopping.signal, untilIdle?.patienceMs);
        if (await attempt(publisher, storeId)) continue;
        return;
      } catch (error) {
        if (stopping.signal.aborted && (error as Error).name === "AbortError") return;
        if (untilIdle && (tries >= TRIES_UNTIL_IDLE || (cluster.problem && !publisher))) throw error;
        condition.stopped = inBoth((language) => cluster.redact(sentenceOf(error)[language]));
        log.error("stream-failed", { message: condition.stopped.en, retry_in_s: RETRY_MS / 1000 });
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
      condition.stopped = phrase("It has stopped", "Se ha detenido");
      return { messages, rows, runs: stored.runs, deadLetters, drained: !abandon.signal.aborted };
    });
  const health = (): Health => condition.health(cluster.problem);
  return {
    done,
    health,
    metrics() {
      metrics.up.set(Number(health().ok));
      metrics.warnings.set(health().warnings?.length ?? 0);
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
