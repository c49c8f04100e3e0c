import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../model/errors.ts";
import type { Message, Producer } from "./client.ts";
import { type Cluster, disconnect } from "./cluster.ts";

/** `send` waits while more than this is on its way. */
const MOST_BYTES = 16 * 2 ** 20;
/** What a message costs beyond its value, which also bounds how many small ones wait. */
const OVERHEAD_BYTES = 1024;
const POLL_MS = 2;

export interface Outgoing extends Pick<Message, "key" | "value"> {
  headers?: Record<string, string>;
}

/** Sends messages in order, and knows when every in-sync replica has them. */
export class Publisher {
  private unconfirmedBytes = 0;
  private failure?: Error;

  private constructor(
    private readonly cluster: Cluster,
    readonly client: Producer,
  ) {
    client.on("delivery-report", (error: Error | null, report: { opaque: number }) => {
      this.unconfirmedBytes -= report.opaque;
      this.failure ??= error ?? undefined;
    });
  }

  /** `patienceMs` is how long the brokers may be away, at the start or for one message. */
  static async open(cluster: Cluster, signal: AbortSignal, patienceMs?: number): Promise<Publisher> {
    const settings = cluster.clientSettings({
      dr_cb: true,
      "enable.idempotence": true,
      "compression.codec": "lz4",
      // Java's choice of partition for a key, so that a vehicle stays in one whoever publishes it.
      partitioner: "murmur2_random",
      "message.timeout.ms": patienceMs ?? 300_000,
    });
    return new Publisher(
      cluster,
      await cluster.reach(() => new cluster.kafka.Producer(...settings), signal, patienceMs),
    );
  }

  async send(topic: string, { key, value, headers = {} }: Outgoing, signal?: AbortSignal): Promise<void> {
    await this.waitFor(MOST_BYTES, signal);
    const bytes = (value?.length ?? 0) + OVERHEAD_BYTES;
    const pairs = Object.entries(headers).map(([name, text]) => ({ [name]: text }));
    this.client.produce(topic, null, value, key, null, bytes, pairs);
    this.unconfirmedBytes += bytes;
  }

  /** Resolves once all that was sent is durable. */
  flush(signal?: AbortSignal): Promise<void> {
    return this.waitFor(0, signal);
  }

  close(): Promise<void> {
    return disconnect((done) => this.client.disconnect(0, done));
  }

  private async waitFor(bytes: number, signal?: AbortSignal): Promise<void> {
    for (; this.unconfirmedBytes > bytes && !this.failure; await sleep(POLL_MS)) {
      signal?.throwIfAborted();
      this.client.poll();
    }
    if (!this.failure) return;
    if (this.cluster.isError(this.failure, "ERR__MSG_TIMED_OUT")) throw this.cluster.unreachable(this.failure);
    throw new InputError(`Kafka refused a message (${this.failure.message})`, "Check the topic's limits and access.");
  }
}
