/** The flags of the Kafka commands, and the stream that `consume` and `serve` run. */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Cluster } from "../ingest/kafka/cluster.ts";
import type { Publisher } from "../ingest/kafka/publisher.ts";
import type { Log } from "../model/log.ts";
import type { RunningStream, StreamOptions } from "../pipeline/stream/stream.ts";
import type { Store } from "../store/core/store.ts";
import { type Context, wholeNumber } from "./command.ts";

/** For the store to close, after a stop has run out of time. */
const LAST_GRACE_MS = 3000;
const BETWEEN_COLLECTIONS_BYTES = 160 * 2 ** 20;

type Path = (value: string) => string;

export interface BrokerFlags {
  brokers?: string;
  topic: string;
  kafkaConfig?: string;
}

export interface StreamFlags extends BrokerFlags {
  group?: string;
  idle: number;
  memory: number;
  drain: number;
}

function topicName(value: string): string {
  if (/^\w[\w.-]{0,199}$/.test(value)) return value;
  throw new InvalidArgumentError("Use letters, digits, dots, dashes and underscores.");
}

export function brokerOptions(command: Command, path: Path, required: boolean): Command {
  return command
    .addOption(new Option("--brokers <list>", "Kafka brokers, as host:port,host:port").makeOptionMandatory(required))
    .option("--topic <name>", "the topic of recordings and events", topicName, "baliza")
    .option("--kafka-config <file>", "librdkafka settings, such as TLS and SASL, one name=value a line", path);
}

export function streamOptions(command: Command, path: Path, required = false): Command {
  return brokerOptions(command, path, required)
    .option("--group <name>", "consumer group; a new name replays the topic (default: one for each store)")
    .option("--idle <seconds>", "store an open run after this long with no message", wholeNumber(1, 43_200), 300)
    .option("--memory <MB>", "store open runs early rather than hold more than this", wholeNumber(1, 65_536), 512)
    .option("--drain <seconds>", "how long a stop may take", wholeNumber(1, 3600), 20);
}

export function patienceOption(command: Command, help: string): Command {
  return command.option("--broker-timeout <seconds>", help, wholeNumber(1, 86_400), 60);
}

/** For a command that asks the brokers something, and ends. */
export async function withBrokers<T>(
  { err, signal }: Context,
  { brokers = "", kafkaConfig, brokerTimeout }: BrokerFlags & { brokerTimeout: number },
  work: (cluster: Cluster, publisher: Publisher) => Promise<T>,
): Promise<T> {
  const [{ Cluster, telling }, { Publisher }] = await Promise.all([
    import("../ingest/kafka/cluster.ts"),
    import("../ingest/kafka/publisher.ts"),
  ]);
  const cluster = new Cluster(
    brokers,
    kafkaConfig,
    telling((message) => err.write(`baliza: ${message}\n`)),
  );
  const publisher = await Publisher.open(cluster, signal, brokerTimeout * 1000);
  return work(cluster, publisher).finally(() => publisher.close());
}

/**
 * V8 collects when the heap and its buffers have grown by a share of the heap. Ours is small and its buffers are not,
 * so it would collect all the time, while a server's large heap would grow fourfold. A fixed amount suits both.
 */
function paceCollections(): void {
  const pace = (): void => {
    const percent = (100 * BETWEEN_COLLECTIONS_BYTES) / getHeapStatistics().used_heap_size;
    setFlagsFromString(`--heap-growing-percent=${Math.round(Math.min(400, Math.max(30, percent)))}`);
  };
  pace();
  setInterval(pace, 5000).unref();
}

/**
 * Consumes into a store that this process owns or, given a store's folder, as a worker for its owner.
 * It returns at once, and retries a broker that does not answer.
 */
export async function startStream(
  store: Store | string,
  { brokers = "", topic, kafkaConfig, group, idle, memory, drain }: StreamFlags,
  log: Log,
  { choices, profile, untilIdle }: Pick<StreamOptions, "choices" | "profile" | "untilIdle"> = {},
): Promise<RunningStream> {
  paceCollections();
  const { runStream } = await import("../pipeline/stream/stream.ts");
  const limits = { idleMs: idle * 1000, memoryBytes: memory * 2 ** 20, drainMs: drain * 1000 };
  const stream = await runStream({
    brokers,
    topic,
    kafkaConfig,
    group,
    ...limits,
    choices,
    profile,
    untilIdle,
    store,
    log,
  });
  return {
    ...stream,
    async stop() {
      await stream.stop();
      // A client that still waits for its broker would keep the process alive, and even `process.exit` waits for it.
      const drained = await stream.done.then((totals) => totals.drained).catch(() => true);
      if (!drained) setTimeout(() => process.kill(process.pid, "SIGKILL"), LAST_GRACE_MS).unref();
    },
  };
}
