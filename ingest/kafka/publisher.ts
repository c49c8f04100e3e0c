import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Message, Producer } from "./client.ts";
import { type Cluster, disconnect } from "./cluster.ts";

/** `send` waits while more than this is on its way. */
const MOST_BYTES = 16 * 2 ** 20;
/** What a message costs beyond its value, which also bounds how many small ones wait. */
const OVERHEAD_BYTES = 1024;
const POLL_MS = 2;

/** A delivery report has no code, only librdkafka's text. */
const timedOut = (error: Error | null): boolean => /message timed out/i.test(error?.message ?? "");

const refused = ({ message: cause }: Error): InputError =>
  new InputError(
    phrase("Kafka refused a message ({cause})", "Kafka rechazó un mensaje", { cause }),
    phrase("Check the topic's limits and access.", "Compruebe los límites del tema y sus permisos."),
  );

export interface Outgoing extends Pick<Message, "key" | "value"> {
  headers?: Record<string, string>;
}

/** Goes with a message, and comes back in its delivery report. */
type Receipt = number | ((error: Error | null) => void);

/** Sends messages in order, and knows when every in-sync replica has them. */
export class Publisher {
  private unconfirmedBytes = 0;
  private failure?: Error;

  private constructor(
    private readonly cluster: Cluster,
    readonly client: Producer,
  ) {
    client.on("delivery-report", (error: Error | null, { opaque }: { opaque: Receipt }) => {
      if (typeof opaque === "function") return opaque(error);
      this.unconfirmedBytes -= opaque;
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

  async send(topic: string, message: Outgoing, signal?: AbortSignal): Promise<void> {
    await this.waitFor(MOST_BYTES, signal);
    const bytes = (message.value?.length ?? 0) + OVERHEAD_BYTES;
    this.produce(topic, message, bytes);
    this.unconfirmedBytes += bytes;
  }

  /** Resolves once each message is durable or refused. A refusal here does not fail what is sent afterwards. */
  async offer(topic: string, messages: Outgoing[], signal?: AbortSignal): Promise<(InputError | undefined)[]> {
    const errors: (Error | null)[] = [];
    let [next, waiting, bytes] = [0, 0, 0];
    for (; next < messages.length || waiting > 0; this.client.poll()) {
      for (; next < messages.length && bytes < MOST_BYTES; next++) {
        const [index, size] = [next, (messages[next].value?.length ?? 0) + OVERHEAD_BYTES];
        const receipt = (error: Error | null): void => {
          errors[index] = error;
          [waiting, bytes] = [waiting - 1, bytes - size];
        };
        [waiting, bytes] = [waiting + 1, bytes + size];
        try {
          this.produce(topic, messages[index], receipt);
        } catch (error) {
          receipt(error as Error);
        }
      }
      await sleep(POLL_MS);
      signal?.throwIfAborted();
    }
    const late = errors.find(timedOut);
    if (late) throw this.cluster.unreachable(late);
    return errors.map((error) => (error ? refused(error) : undefined));
  }

  /** Resolves once all that was sent is durable. */
  flush(signal?: AbortSignal): Promise<void> {
    return this.waitFor(0, signal);
  }

  close(): Promise<void> {
    return disconnect((done) => this.client.disconnect(0, done));
  }

  private produce(topic: string, { key, value, headers = {} }: Outgoing, receipt: Receipt): void {
    const pairs = Object.entries(headers).map(([name, text]) => ({ [name]: text }));
    this.client.produce(topic, null, value, key, null, receipt, pairs);
  }

  private async waitFor(bytes: number, signal?: AbortSignal): Promise<void> {
    for (; this.unconfirmedBytes > bytes && !this.failure; await sleep(POLL_MS)) {
      signal?.throwIfAborted();
      this.client.poll();
    }
    if (!this.failure) return;
    if (timedOut(this.failure)) throw this.cluster.unreachable(this.failure);
    throw refused(this.failure);
  }
}
