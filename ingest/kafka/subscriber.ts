import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import {
  type Client,
  type Consumer,
  call,
  type Message,
  type Place,
  type Settings,
  type Watermarks,
} from "./client.ts";
import { CALL_MS, type Cluster, disconnect, pause } from "./cluster.ts";
import { Progress } from "./progress.ts";

/** With librdkafka's queue, all that is read ahead of the work, however long the backlog. */
const POLL_BYTES = 8 * 2 ** 20;
const MOST_MESSAGES = 2000;
const FEWEST_MESSAGES = 8;

const SETTINGS: Settings = {
  "enable.auto.commit": false,
  "enable.auto.offset.store": false,
  "enable.partition.eof": true,
  "auto.offset.reset": "earliest",
  "partition.assignment.strategy": "roundrobin",
  "session.timeout.ms": 10_000,
  "heartbeat.interval.ms": 1000,
  // This is how a partition that was added is noticed.
  "topic.metadata.refresh.interval.ms": 3000,
  "metadata.max.age.ms": 900_000,
  "queued.max.messages.kbytes": 16_384,
  "queued.min.messages": 20_000,
  "fetch.max.bytes": POLL_BYTES,
  "fetch.queue.backoff.ms": 10,
  "fetch.wait.max.ms": 100,
};

const CHANGING_OVER = phrase(
  "The brokers are starting or changing over, which passes by itself.",
  "Los servidores de Kafka están arrancando o relevándose; se resolverá solo.",
);
const REMEDIES: [string, Sentence][] = [
  [
    "ERR__NOT_IMPLEMENTED",
    phrase(
      "If it is compressed with zstd, install libzstd's headers and then the Kafka client again.",
      "Si está comprimido con zstd, el cliente de Kafka debe instalarse de nuevo con libzstd.",
    ),
  ],
  ["ERR_NOT_COORDINATOR", CHANGING_OVER],
  ["ERR_COORDINATOR_NOT_AVAILABLE", CHANGING_OVER],
  ["ERR_COORDINATOR_LOAD_IN_PROGRESS", CHANGING_OVER],
];
const CHECK_ACCESS = phrase(
  "Check that it is there, and that this client may read it.",
  "Compruebe que existe y que este cliente puede leerlo.",
);

export interface Hooks {
  /** The offset from which the caller's own records say that it needs a partition. It wins over a later commit. */
  neededFrom?(partition: number): number | undefined;
  /** Follows every commit. */
  onCommit?(failure?: Error): void;
}

/** Reads one topic at the caller's pace, and commits only what it is told to. */
export class Subscriber {
  /** Undefined while the group is sharing them out. */
  partitions?: number[];
  readonly progress: Progress;
  /** What the group asked for: partitions to take, or undefined to give them up. */
  private readonly changes: (number[] | undefined)[] = [];
  private readonly client: Consumer;
  private messagesPerPoll = FEWEST_MESSAGES;
  private closing = false;
  private ahead?: Promise<{ messages: Message[]; ends: Place[] }>;

  constructor(
    private readonly cluster: Cluster,
    private readonly topic: string,
    group: Settings,
    private readonly hooks: Hooks = {},
  ) {
    const rebalance_cb = (error: Error, given: Place[]): void => {
      const assigned = cluster.isError(error, "ERR__ASSIGN_PARTITIONS");
      this.changes.push(assigned ? given.map(({ partition }) => partition) : undefined);
      if (this.closing) this.answerWhileClosing();
    };
    const offset_commit_cb = (error?: Error): void => hooks.onCommit?.(error ?? undefined);
    const settings = cluster.clientSettings({ ...SETTINGS, ...group, rebalance_cb, offset_commit_cb });
    this.client = new cluster.kafka.KafkaConsumer(...settings);
    this.client.setDefaultConsumeTimeout(0);
    this.progress = new Progress((partition) => this.client.getWatermarkOffsets(topic, partition));
  }

  /** Shares the partitions with the group's other members, or else takes them all. */
  async open(share: boolean): Promise<void> {
    await this.cluster.connect(this.client);
    if (share) this.client.subscribe([this.topic]);
    else await this.resume(await this.cluster.partitionsOf(this.client, this.topic));
  }

  /** Takes these partitions at these offsets, or else all from their start, whatever the group has committed. Gives their ends. */
  async openAt(starts?: Map<number, number>): Promise<Map<number, number>> {
    await this.cluster.connect(this.client);
    const ends = await this.cluster.endsOf(this.client, this.topic);
    const wanted = [...ends.keys()].filter((partition) => starts?.has(partition) ?? true);
    this.assign(wanted.map((partition) => ({ partition, offset: starts?.get(partition) ?? 0 })));
    return ends;
  }

  /** The first offset of each partition that has a message from this time on. It needs no `open`. */
  async offsetsFrom(timeMs: number): Promise<Map<number, number>> {
    const { cluster, client, topic } = this;
    await cluster.connect(client);
    const asked = (await cluster.partitionsOf(client, topic)).map((partition) => ({
      topic,
      partition,
      offset: timeMs,
    }));
    const found = await call<Place[]>((done) => client.offsetsForTimes(asked, CALL_MS, done));
    return new Map(found.filter(({ offset }) => offset >= 0).map(({ partition, offset }) => [partition, offset]));
  }

  /** Every partition of this member was read to its end. */
  get caughtUp(): boolean {
    return this.partitions?.every((partition) => this.progress.isAtEnd(partition)) ?? false;
  }

  /** The messages that have come. When there are none, it rests for `restMs`. */
  async poll(restMs = 0): Promise<Message[]> {
    const fetching = this.ahead ?? this.fetch();
    this.ahead = undefined;
    const { messages, ends } = await fetching.catch((error) => this.refuse(error));
    // In a backlog, the next are taken from librdkafka's queue while the caller works on these.
    this.ahead =
      messages.length >= this.messagesPerPoll && messages.length > FEWEST_MESSAGES ? this.fetch() : undefined;
    this.ahead?.catch(() => {});
    const largest = this.progress.note(messages, ends);
    if (messages.length > 0) {
      this.messagesPerPoll = Math.max(FEWEST_MESSAGES, Math.min(MOST_MESSAGES, Math.floor(POLL_BYTES / largest)));
    } else if (restMs > 0) await pause(restMs);
    return messages;
  }

  /** Does what the group has asked since the last call. It waits for `release` before partitions go elsewhere. */
  async rebalance(release: () => Promise<void>): Promise<boolean> {
    const changed = this.changes.length > 0;
    for (; this.changes.length > 0; this.changes.shift()) {
      await this.dropAhead();
      await release();
      if (this.changes[0]) await this.resume(this.changes[0]);
      else this.assign(undefined);
    }
    return changed;
  }

  /** It does not wait. A commit that is lost means only that some messages are read again. */
  commit(offsets: Map<number, number>): void {
    if (offsets.size === 0) return;
    this.client.commit([...offsets].map(([partition, offset]) => ({ topic: this.topic, partition, offset })));
  }

  /**
   * Asks the brokers whether the group has committed all that the topic holds. False while they are away.
   * It asks through `idle`, since this client's own questions would each wait behind a fetch.
   */
  async groupIsDone(idle: Client): Promise<boolean> {
    try {
      const marks = await this.cluster.watermarksOf(idle, this.topic);
      const committed = await this.committed([...marks.keys()]);
      const isDone = ([partition, { lowOffset, highOffset }]: [number, Watermarks]): boolean =>
        Math.max(committed.get(partition) ?? -1, lowOffset) >= highOffset;
      return marks.size > 0 && [...marks].every(isDone);
    } catch {
      return false;
    }
  }

  /** Likewise, whether this client has read all that the topic holds. */
  async hasAll(idle: Client): Promise<boolean> {
    const ends = await this.cluster.endsOf(idle, this.topic).catch(() => undefined);
    return [...(ends ?? [[0, Infinity]])].every(
      ([partition, end]) => end <= (this.progress.positions.get(partition) ?? 0),
    );
  }

  async close(): Promise<void> {
    await this.dropAhead();
    this.closing = true;
    this.answerWhileClosing();
    return disconnect((done) => this.client.disconnect(done));
  }

  private async fetch(): Promise<{ messages: Message[]; ends: Place[] }> {
    const ends: Place[] = [];
    const onEnd = (end: Place): number => ends.push(end);
    this.client.on("partition.eof", onEnd);
    const fetching = call<Message[]>((done) => this.client.consume(this.messagesPerPoll, done));
    return { messages: await fetching.finally(() => this.client.off("partition.eof", onEnd)), ends };
  }

  /** They were never counted as read, so whoever has their partitions next gets them again. */
  private async dropAhead(): Promise<void> {
    await this.ahead?.catch(() => {});
    this.ahead = undefined;
  }

  private async committed(partitions: number[]): Promise<Map<number, number>> {
    if (partitions.length === 0) return new Map();
    const asked = partitions.map((partition) => ({ topic: this.topic, partition }));
    const found = await call<Partial<Place>[]>((done) => this.client.committed(asked, 5 * CALL_MS, done));
    return new Map((found as Place[]).filter(({ offset }) => offset >= 0).map((it) => [it.partition, it.offset]));
  }

  private async resume(partitions: number[]): Promise<void> {
    const committed = await this.committed(partitions).catch((error) => this.refuse(error));
    const known = partitions.map((partition) =>
      [committed.get(partition), this.hooks.neededFrom?.(partition)].filter((offset) => offset !== undefined),
    );
    this.assign(
      partitions.map((partition, i) => ({ partition, offset: known[i].length > 0 ? Math.min(...known[i]) : 0 })),
    );
    for (const [i, partition] of partitions.entries()) {
      if (known[i].length > 0) this.progress.expect(partition, Math.max(...known[i]));
    }
  }

  private answerWhileClosing(): void {
    try {
      for (const change of this.changes.splice(0)) this.assign(change && []);
    } catch {
      // Once it is disconnecting, the client gives its partitions up by itself.
    }
  }

  private assign(starts: Place[] | undefined): void {
    // librdkafka's name for wherever a partition now begins.
    const place = ({ partition, offset }: Place) => ({
      topic: this.topic,
      partition,
      offset: offset > 0 ? offset : -2,
    });
    if (starts) this.client.assign(starts.map(place));
    else this.client.unassign();
    this.partitions = starts?.map(({ partition }) => partition);
    this.progress.clear();
  }

  private refuse(error: Error): never {
    const remedy = REMEDIES.find(([code]) => this.cluster.isError(error, code))?.[1] ?? CHECK_ACCESS;
    const values = { topic: this.topic, cause: error.message };
    throw new InputError(
      phrase("The topic {topic} cannot be read ({cause})", "No se puede leer el tema {topic}", values),
      remedy,
    );
  }
}
