/**
 * A member of the consumer group. In this order it writes samples and originals to the shared folder, has Kafka
 * take the result, saves its ledgers and commits offsets. A kill at any point only makes it do some work again.
 */
import { pause } from "../../ingest/kafka/cluster.ts";
import type { Outgoing } from "../../ingest/kafka/publisher.ts";
import { Subscriber } from "../../ingest/kafka/subscriber.ts";
import { MAX_MESSAGE_BYTES } from "../../ingest/kafka/topics.ts";
import { Intake } from "./intake.ts";
import type { DeadLetter } from "./outbox.ts";
import { encodeResult } from "./result.ts";
import type { Session } from "./session.ts";
import { HEARTBEAT_MS } from "./status.ts";

const POLL_MS = 25;
/** An outbox waits this long to fill while messages keep coming, and the shorter time once they stop. */
const FLUSH_MS = { behind: 1000, caughtUp: 250 };
const OWNER_FIRST_MS = 2000;
const MOST_KEY_BYTES = 1024;
const LOGGED_LETTERS = 10;

function outgoing({ key, value, reason, partition, offset }: DeadLetter, topic: string): Outgoing {
  const headers: Record<string, string> = { reason, topic, partition: String(partition), offset: String(offset) };
  if (value && value.length > MAX_MESSAGE_BYTES) headers.cut_from_bytes = String(value.length);
  return { key: key?.slice(0, MOST_KEY_BYTES), value: value?.subarray(0, MAX_MESSAGE_BYTES) ?? null, headers };
}

class Worker {
  private readonly intake: Intake;
  /** The flush under way. The next outbox is filled meanwhile. */
  private flushing: Promise<void> = Promise.resolve();
  private flushedMs = 0;
  private reportedMs = 0;
  private committed = "";

  constructor(
    private readonly session: Session,
    private readonly subscriber: Subscriber,
  ) {
    this.intake = new Intake(session.shared, session.topics.rows.name, session.limits, session.log);
  }

  async run(): Promise<void> {
    const { session, subscriber, intake } = this;
    try {
      while (!session.stopping.aborted) {
        const count = await this.read();
        if (await subscriber.rebalance(() => this.release())) this.announce();
        const { caughtUp } = subscriber;
        const ending = session.untilIdle && caughtUp && count === 0;
        while (!(await intake.review(Date.now(), { all: ending, behind: !caughtUp }))) await this.flush();
        const waitMs = caughtUp ? FLUSH_MS.caughtUp : FLUSH_MS.behind;
        if (ending || intake.full || Date.now() - this.flushedMs >= waitMs) await this.flush();
        if (ending && (await this.flushing.then(() => subscriber.groupIsDone(session.publisher.client)))) break;
        if (count === 0) await pause(POLL_MS, session.stopping);
      }
      // Open runs stay open: their messages are in Kafka, uncommitted, for whoever takes the partition next.
      await this.flush(true);
      await this.flushing;
    } finally {
      await this.flushing.catch(() => {});
    }
  }

  private async read(): Promise<number> {
    const { metrics, state } = this.session;
    const messages = await this.subscriber.poll();
    const nowMs = Date.now();
    const rows = messages.reduce((sum, message) => sum + this.intake.accept(message, nowMs), 0);
    state.messages += messages.length;
    state.rows += rows;
    metrics.messages.inc(messages.length);
    metrics.rows.inc(rows);
    return messages.length;
  }

  private async release(): Promise<void> {
    if (this.subscriber.partitions) await this.flush();
    await this.flushing;
    this.intake.forget();
  }

  private announce(): void {
    const { partitions } = this.subscriber;
    this.reportedMs = 0;
    if (partitions) this.session.log.info("partitions-assigned", { partitions });
  }

  private measure(): void {
    const { metrics, state } = this.session;
    const lag = this.subscriber.lag();
    metrics.lag.reset();
    for (const [partition, messages] of lag) metrics.lag.set({ partition }, messages);
    metrics.heldBytes.set(this.intake.bytes);
    metrics.openSources.set(this.intake.openSources);
    state.partitions = this.subscriber.partitions ?? [];
    state.lag = [...lag.values()].reduce((sum, messages) => sum + messages, 0);
  }

  /** Waits for the flush before, which is the backpressure, and starts the next. */
  private async flush(last = false): Promise<void> {
    await this.flushing;
    // The owner shares this thread, and would otherwise store little until a backlog had all been read.
    if (this.session.storing) await pause(OWNER_FIRST_MS, this.session.storing);
    const { publisher, shared, topics, state, abandon } = this.session;
    const { outbox, offsets } = this.intake.take(this.subscriber.positions);
    const lagged = state.lag > 0;
    this.measure();
    this.flushedMs = Date.now();
    const report = last || !outbox.empty || (lagged && state.lag === 0) || Date.now() - this.reportedMs >= HEARTBEAT_MS;
    if (report) this.reportedMs = Date.now();
    const send = async (): Promise<void> => {
      const written = await outbox.write(shared);
      await this.sendDeadLetters(outbox.deadLetters);
      const worker = { ...state, seen_at: new Date().toISOString() };
      const value = await encodeResult({ ...written, worker, last }, shared);
      await publisher.send(topics.results.name, { key: this.session.storeId, value }, abandon);
      await publisher.flush(abandon);
    };
    this.flushing = (report ? send() : Promise.resolve()).then(async () => {
      await this.intake.confirm(outbox);
      // Each report commits again, in case the brokers were away for the last.
      if (report || this.committed !== `${[...offsets]}`) this.subscriber.commit(offsets);
      this.committed = `${[...offsets]}`;
    });
    // Its failure is met at the next flush.
    this.flushing.catch(() => {});
  }

  private async sendDeadLetters(letters: DeadLetter[]): Promise<void> {
    const { publisher, topics, log, metrics, state, abandon } = this.session;
    for (const [index, letter] of letters.entries()) {
      await publisher.send(topics.deadLetters.name, outgoing(letter, topics.rows.name), abandon);
      const { partition, offset, reason } = letter;
      if (index < LOGGED_LETTERS) log.warn("dead-letter", { partition, offset, reason });
      state.last_dead_letter = reason;
    }
    if (letters.length > LOGGED_LETTERS) log.warn("more-dead-letters", { count: letters.length - LOGGED_LETTERS });
    state.dead_letters += letters.length;
    metrics.deadLetters.inc(letters.length);
  }
}

/** Works until it is told to stop or, with `untilIdle`, until the group has stored all that the topic holds. */
export async function work(session: Session): Promise<void> {
  const { cluster, topics, group, storeId, store } = session;
  // A store has one owner, so after a crash the next takes its place at once.
  const member = store ? { "group.instance.id": `owner-${storeId}` } : {};
  const subscriber = new Subscriber(cluster, topics.rows.name, { "group.id": group, ...member });
  try {
    await subscriber.open(true);
    await new Worker(session, subscriber).run();
  } finally {
    await subscriber.close();
  }
}
