import { InputError } from "../../model/errors.ts";
import { type Client, type Consumer, call, type Message, type Place, type Settings } from "./client.ts";
import { CALL_MS, type Cluster, disconnect } from "./cluster.ts";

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
  "queued.max.messages.kbytes": 16_384,
  "queued.min.messages": 20_000,
  "fetch.max.bytes": POLL_BYTES,
  "fetch.queue.backoff.ms": 10,
  "fetch.wait.max.ms": 100,
};

const CHANGING_OVER = "The brokers are starting or changing over, which passes by itself.";
const REMEDIES = [
  ["ERR__NOT_IMPLEMENTED", "If it is compressed with zstd, install libzstd's headers and then the Kafka client again."],
  ["ERR_NOT_COORDINATOR", CHANGING_OVER],
  ["ERR_COORDINATOR_NOT_AVAILABLE", CHANGING_OVER],
  ["ERR_COORDINATOR_LOAD_IN_PROGRESS", CHANGING_OVER],
];

/** Reads one topic at the caller's pace, and commits only what it is told to. */
export class Subscriber {
  /** Undefined while the group is sharing them out. */
  partitions?: number[];
  /** The next offset to read in each partition. */
  readonly positions = new Map<number, number>();
  private readonly finished = new Set<number>();
  /** What the group asked for: partitions to take, or undefined to give them up. */
  private readonly changes: (number[] | undefined)[] = [];
  private readonly client: Consumer;
  private messagesPerPoll = FEWEST_MESSAGES;
  private closing = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly topic: string,
    group: Settings,
  ) {
    const rebalance_cb = (error: Error, given: Place[]): void => {
      const assigned = cluster.isError(error, "ERR__ASSIGN_PARTITIONS");
      this.changes.push(assigned ? given.map(({ partition }) => partition) : undefined);
      if (this.closing) this.answerWhileClosing();
    };
    this.client = new cluster.kafka.KafkaConsumer(...cluster.clientSettings({ ...SETTINGS, ...group, rebalance_cb }));
    this.client.setDefaultConsumeTimeout(0);
  }

  /** Shares the partitions with the group's other members, or else takes them all. */
  async open(share: boolean): Promise<void> {
    await this.cluster.connect(this.client);
    if (share) this.client.subscribe([this.topic]);
    else this.assign(await this.cluster.partitionsOf(this.client, this.topic));
  }

  /** Every partition of this member was read to its end. */
  get caughtUp(): boolean {
    return this.partitions?.every((partition) => this.finished.has(partition)) ?? false;
  }

  /** Messages not yet read, by partition. */
  lag(): Map<number, number> {
    const behind = ([partition, offset]: [number, number]): [number, number] => [
      partition,
      Math.max(0, this.client.getWatermarkOffsets(this.topic, partition).highOffset - offset),
    ];
    return new Map([...this.positions].map(behind));
  }

  /** The messages that have come, without waiting for any. */
  async poll(): Promise<Message[]> {
    const ends: Place[] = [];
    const onEnd = (end: Place): number => ends.push(end);
    this.client.on("partition.eof", onEnd);
    const messages = await call<Message[]>((done) => this.client.consume(this.messagesPerPoll, done))
      .catch((error) => this.refuse(error))
      .finally(() => this.client.off("partition.eof", onEnd));
    let largest = 1;
    for (const { partition, offset, value } of messages) {
      this.positions.set(partition, offset + 1);
      this.finished.delete(partition);
      largest = Math.max(largest, value?.length ?? 0);
    }
    // The end may lie past the last message: a transaction's markers take offsets too.
    for (const { partition, offset } of ends.filter((end) => end.offset >= (this.positions.get(end.partition) ?? 0))) {
      this.positions.set(partition, offset);
      this.finished.add(partition);
    }
    if (messages.length > 0) {
      this.messagesPerPoll = Math.max(FEWEST_MESSAGES, Math.min(MOST_MESSAGES, Math.floor(POLL_BYTES / largest)));
    }
    return messages;
  }

  /** Does what the group has asked since the last call. It waits for `release` before partitions go elsewhere. */
  async rebalance(release: () => Promise<void>): Promise<boolean> {
    const changed = this.changes.length > 0;
    for (; this.changes.length > 0; this.changes.shift()) {
      await release();
      this.assign(this.changes[0]);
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
    const { client, topic } = this;
    try {
      const all = (await this.cluster.partitionsOf(idle, topic)).map((partition) => ({ topic, partition }));
      const committed = await call<{ partition: number; offset?: number }[]>((done) =>
        client.committed(all, CALL_MS, done),
      );
      for (const { partition, offset = -1 } of committed) {
        const { lowOffset, highOffset } = await call<ReturnType<Consumer["getWatermarkOffsets"]>>((done) =>
          idle.queryWatermarkOffsets(topic, partition, CALL_MS, done),
        );
        if (Math.max(offset, lowOffset) < highOffset) return false;
      }
      return all.length > 0;
    } catch {
      return false;
    }
  }

  close(): Promise<void> {
    this.closing = true;
    this.answerWhileClosing();
    return disconnect((done) => this.client.disconnect(done));
  }

  private answerWhileClosing(): void {
    try {
      for (const change of this.changes.splice(0)) this.assign(change && []);
    } catch {
      // Once it is disconnecting, the client gives its partitions up by itself.
    }
  }

  private assign(partitions: number[] | undefined): void {
    if (partitions) this.client.assign(partitions.map((partition) => ({ topic: this.topic, partition })));
    else this.client.unassign();
    this.partitions = partitions;
    this.positions.clear();
    this.finished.clear();
  }

  private refuse(error: Error): never {
    const remedy =
      REMEDIES.find(([code]) => this.cluster.isError(error, code))?.[1] ??
      "Check that it is there, and that this client may read it.";
    throw new InputError(`The topic ${this.topic} cannot be read (${error.message})`, remedy);
  }
}
