/** Reaching the brokers, and saying clearly why not. */
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { asSentence, phrase, type Sentence } from "../../model/phrase.ts";
import { type Client, call, type Kafka, loadClient, type Metadata, type Settings, type Watermarks } from "./client.ts";
import { withBroker } from "./protocol/connection.ts";
import { factsOf, type TopicFacts } from "./protocol/topic-facts.ts";
import { readKafkaSettings, redactor } from "./settings.ts";

/** Each call that waits takes one of Node's few pool threads, so none waits for long. */
export const CALL_MS = 3000;
const REPEAT_WARNING_MS = 30_000;
const DISCONNECT_MS = 5000;
const TOPIC_SETTING = /^(auto\.offset\.reset|partitioner|(message|delivery|request)\.timeout\.ms|compression\.level)$/;

export interface NewTopic {
  name: string;
  partitions: number;
  config?: Record<string, string>;
}

/** Waits, but no longer once `signal` aborts. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}

/** A client whose broker is away may take long to close, and is then left behind. */
export async function disconnect(start: (done: () => void) => void): Promise<void> {
  const closed = new AbortController();
  start(() => closed.abort());
  await pause(DISCONNECT_MS, closed.signal);
}

/** For a command that speaks to a person, in place of a log. */
export function telling(tell: (message: string) => void): Log {
  const say = (_event: string, fields?: object): void => tell((fields as { message: string }).message);
  return { info: say, warn: say, error: say };
}

export class Cluster {
  readonly kafka: Kafka = loadClient();
  readonly redact: (text: string) => string;
  /** Why the brokers cannot be reached, while they cannot. */
  problem?: Sentence;
  private readonly own: Record<string, string>;
  private cause?: string;
  private warnedMs = 0;

  constructor(
    readonly brokers: string,
    settingsFile: string | undefined,
    private readonly log: Log,
  ) {
    if (!brokers.split(",").every((broker) => /^\s*(\w+:\/\/)?([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?\s*$/i.test(broker))) {
      throw new InputError(
        phrase("--brokers is not a list of brokers", "--brokers no es una lista de servidores"),
        phrase("Write it as host:port,host:port.", "Escríbala como equipo:puerto,equipo:puerto."),
      );
    }
    this.own = settingsFile ? readKafkaSettings(settingsFile) : {};
    this.redact = redactor(this.own);
    try {
      new this.kafka.Producer(this.settings());
    } catch (error) {
      const remedy = phrase("Use librdkafka's names and values.", "Use los nombres y valores de librdkafka.");
      throw new InputError(asSentence(this.redact(messageOf(error))), remedy, { file: settingsFile });
    }
  }

  settings(defaults: Settings = {}): Settings {
    const common = {
      "client.id": "baliza",
      "reconnect.backoff.max.ms": 2000,
      "socket.nagle.disable": true,
      // A topic that the broker made for us would have its settings, and would hide that ours was deleted.
      "allow.auto.create.topics": false,
    };
    return { ...common, ...defaults, ...this.own, "bootstrap.servers": this.brokers };
  }

  /** node-rdkafka silently drops a topic's settings unless they come apart, as its second argument. */
  clientSettings(defaults: Settings): [Settings, Settings] {
    const all = this.settings(defaults);
    return [all, Object.fromEntries(Object.entries(all).filter(([name]) => TOPIC_SETTING.test(name)))];
  }

  isError(error: unknown, name: string): boolean {
    return (error as { code?: number } | undefined)?.code === this.kafka.CODES.ERRORS[name];
  }

  /** One try. */
  async connect<C extends Client>(client: C): Promise<C> {
    client.on("event.log", ({ fac, message }: { fac: string; message: string }) => {
      // A failed call says only "transport failure". The reason, such as a wrong password, comes here.
      if (fac === "FAIL") this.cause = message.replace(/^\[thrd:.*?\]: | \(after \d+ms.*/g, "");
      if (this.own.debug) this.log.info("librdkafka", { message: this.redact(message) });
    });
    await call((done) => client.connect({ timeout: CALL_MS }, done));
    return client;
  }

  /** Tries until the brokers answer, `signal` aborts or `patienceMs` runs out. */
  async reach<C extends Client>(make: () => C, signal: AbortSignal, patienceMs = Infinity): Promise<C> {
    for (const startMs = Date.now(); ; await pause(500, signal)) {
      signal.throwIfAborted();
      try {
        const client = await this.connect(make());
        this.answered();
        return client;
      } catch (error) {
        this.silent(error);
        if (Date.now() - startMs >= patienceMs) throw this.unreachable(error);
      }
    }
  }

  unreachable(error: unknown): InputError {
    return new InputError(
      phrase("Kafka at {brokers} cannot be reached ({cause})", "No se puede conectar con Kafka en {brokers}", {
        brokers: this.brokers,
        cause: this.redact(this.cause ?? messageOf(error)),
      }),
      phrase(
        "Check --brokers and --kafka-config, or start a local one with `baliza broker`.",
        "Compruebe su dirección y los ajustes de conexión.",
      ),
    );
  }

  /** Gives the answer, or undefined while the brokers are away, and keeps `problem` up to date. librdkafka reconnects by itself. */
  async probe<T>(asking: Promise<T>): Promise<T | undefined> {
    try {
      const answer = await asking;
      this.answered();
      return answer;
    } catch (error) {
      this.silent(error);
      return undefined;
    }
  }

  /** None for a topic that is not there. */
  async partitionsOf(client: Client, topic: string): Promise<number[]> {
    const { topics } = await call<Metadata>((done) => client.getMetadata({ topic, timeout: CALL_MS }, done));
    return topics.find(({ name }) => name === topic)?.partitions.map(({ id }) => id) ?? [];
  }

  /** The offsets at which each partition starts and ends. */
  async watermarksOf(client: Client, topic: string): Promise<Map<number, Watermarks>> {
    const found = new Map<number, Watermarks>();
    for (const partition of await this.partitionsOf(client, topic)) {
      found.set(partition, await call((done) => client.queryWatermarkOffsets(topic, partition, CALL_MS, done)));
    }
    return found;
  }

  async endsOf(client: Client, topic: string): Promise<Map<number, number>> {
    return new Map([...(await this.watermarksOf(client, topic))].map(([partition, it]) => [partition, it.highOffset]));
  }

  /** It never fails: what the brokers do not tell is left out. */
  async factsOf(topic: string): Promise<TopicFacts> {
    let untold = "";
    for (const broker of this.brokers.split(",")) {
      try {
        return await withBroker(broker, this.own, (ask) => factsOf(ask, topic));
      } catch (error) {
        untold = this.redact(messageOf(error));
      }
    }
    return { untold };
  }

  /** Makes the topics that are missing, with the broker's own replication factor. */
  async ensureTopics(client: Client, wanted: NewTopic[]): Promise<void> {
    const { topics } = await call<Metadata>((done) => client.getMetadata({ timeout: CALL_MS }, done));
    for (const { name, partitions, config } of wanted.filter((it) => !topics.some(({ name }) => name === it.name))) {
      const admin = this.kafka.AdminClient.create(this.settings({ log_level: 0 }));
      const topic = { topic: name, num_partitions: partitions, replication_factor: -1, config: config ?? {} };
      const refusal = await call((done) => admin.createTopic(topic, CALL_MS, done as () => void)).then(
        () => "the broker does not list it",
        messageOf,
      );
      admin.disconnect();
      for (let tries = 50; (await this.partitionsOf(client, name)).length === 0; await pause(100)) {
        if (--tries > 0) continue;
        throw new InputError(
          phrase("The topic {name} cannot be made ({refusal})", "No se puede crear el tema {name}", { name, refusal }),
          phrase("Have it made, and allow access to it.", "Pida que lo creen y que den acceso a él."),
        );
      }
    }
  }

  private answered(): void {
    if (this.problem) this.log.info("broker-reached", { message: `Kafka at ${this.brokers} answers.` });
    this.problem = this.cause = undefined;
  }

  private silent(error: unknown): void {
    const repeat = this.problem !== undefined && Date.now() - this.warnedMs < REPEAT_WARNING_MS;
    this.problem = this.unreachable(error).parts.problem;
    if (repeat) return;
    this.warnedMs = Date.now();
    this.log.warn("broker-unreachable", { message: `${this.problem.en}. Trying again.` });
  }
}
