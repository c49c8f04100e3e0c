/**
 * A member of the consumer group. In this order it writes samples and originals to the shared folder, has Kafka
 * take the result, saves its ledgers and commits offsets. A kill at any point only makes it do some work again.
 */
import { pause } from "../../ingest/kafka/cluster.ts";
import { type DeadLetter, sendDeadLetters } from "../../ingest/kafka/dead-letters.ts";
import { Subscriber } from "../../ingest/kafka/subscriber.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { lossesAmong, lossOfLetters } from "./gaps.ts";
import { Intake } from "./intake.ts";
import { type Loss, sentenceOfLoss } from "./losses.ts";
import { sharedPosition } from "./positions.ts";
import { encodeResult, type Result } from "./result.ts";
import type { Session } from "./session.ts";
import type { Outbox } from "./sources/outbox.ts";
import { HEARTBEAT_MS } from "./status.ts";
import { topicWent } from "./topic-watch.ts";

const POLL_MS = 20;
/** An outbox waits this long to fill in a backlog, and the shorter time otherwise. */
const FLUSH_MS = { behind: 1000, live: 250, ending: 50 };
const OWNER_FIRST_MS = 2000;
const LOGGED_LETTERS = 10;
/** One commit may fail as the group changes. After this many in a row something is wrong. */
const FAILED_COMMITS = { unhealthy: 3, givingUp: 10 };
const COMMIT_AGAIN_MS = 1000;

class Worker {
  readonly subscriber: Subscriber;
  private readonly intake: Intake;
  /** The flush under way. The next outbox is filled meanwhile. */
  private flushing: Promise<void> = Promise.resolve();
  private flushedMs = 0;
  private reported = { atMs: 0, offsets: "", fresh: true };
  private committed = { atMs: 0, offsets: "", failures: 0 };

  constructor(private readonly session: Session) {
    const { cluster, topics, group, storeId, store, shared, position } = session;
    this.intake = new Intake(shared, topics.rows.name, session.limits, session.log);
    // A store has one owner, so after a crash the next takes its place at once.
    const member = store ? { "group.instance.id": `owner-${storeId}` } : {};
    this.subscriber = new Subscriber(
      cluster,
      topics.rows.name,
      { "group.id": group, ...member },
      {
        neededFrom(partition) {
          const known = sharedPosition(shared, position.name);
          const remade = known?.topicId && session.facts.id && known.topicId !== session.facts.id;
          return remade ? 0 : known?.partitions[partition]?.next;
        },
        onCommit: (failure) => this.noteCommit(failure),
      },
    );
    session.readTo = this.subscriber.progress.positions;
  }

  async run(): Promise<void> {
    const { session, subscriber, intake } = this;
    // One that only empties the topic has nobody to warn.
    const isLive = session.untilIdle ? () => false : subscriber.progress.isLive;
    try {
      while (!session.stopping.aborted && !session.salvage) {
        const count = await this.read();
        if (await subscriber.rebalance(() => this.release())) this.announce();
        const last = session.untilIdle && subscriber.caughtUp && count === 0;
        while (!(await intake.work(Date.now(), { last, isLive }))) await this.flush();
        const waitMs = last ? FLUSH_MS.ending : this.behind ? FLUSH_MS.behind : FLUSH_MS.live;
        if (intake.outbox.full || Date.now() - this.flushedMs >= waitMs || (last && !intake.outbox.empty))
          await this.flush();
        if (last && (await this.isDone())) break;
        if (count < 200) await pause(count === 0 || !this.behind ? POLL_MS : 0, session.stopping);
      }
      await this.salvage();
      await this.flush();
      await this.flush(true);
      await this.flushing;
    } finally {
      await this.flushing.catch(() => {});
    }
  }

  /** Open runs are left open, since their messages are in Kafka for whoever comes next, unless the topic has gone. */
  private async salvage(): Promise<void> {
    while (this.session.salvage && !(await this.intake.work(Date.now(), { last: true }))) await this.flush();
  }

  private get behind(): boolean {
    const { partitions, progress } = this.subscriber;
    return this.session.untilIdle || !partitions?.some(progress.isLive);
  }

  private async isDone(): Promise<boolean> {
    const { uncommitted } = this.session.condition;
    if (uncommitted && this.committed.failures >= FAILED_COMMITS.givingUp) {
      throw new InputError(
        uncommitted,
        phrase(
          "Check the group's access, and the brokers' log.",
          "Revise los permisos del grupo y el registro de Kafka.",
        ),
      );
    }
    await this.flushing;
    return this.intake.openSources === 0 && this.subscriber.groupIsDone(this.session.publisher.client);
  }

  private async read(): Promise<number> {
    const { metrics, state } = this.session;
    const messages = await this.subscriber.poll().catch(async (error) => {
      this.session.salvage ||= await topicWent(this.session);
      if (this.session.salvage) return [];
      throw error;
    });
    const rows = this.intake.accept(messages, Date.now());
    state.messages += messages.length;
    state.rows += rows;
    metrics.messages.inc(messages.length);
    metrics.rows.inc(rows);
    return messages.length;
  }

  private async release(): Promise<void> {
    if (this.intake.openSources > 0) this.session.salvage ||= await topicWent(this.session);
    await this.salvage();
    // The second reports what the first made durable.
    for (let times = this.subscriber.partitions ? 2 : 0; times > 0; times--) await this.flush();
    await this.flushing;
    this.intake.forget();
  }

  private announce(): void {
    const { partitions } = this.subscriber;
    this.reported = { atMs: 0, offsets: "", fresh: true };
    if (partitions) this.session.log.info("partitions-assigned", { partitions });
  }

  private measure(): void {
    const { metrics, state } = this.session;
    const lag = this.subscriber.progress.lag();
    metrics.lag.reset();
    for (const [partition, messages] of lag) metrics.lag.set({ partition }, messages);
    metrics.heldBytes.set(this.intake.bytes);
    metrics.openSources.set(this.intake.openSources);
    metrics.unjudgedSources.set(this.intake.unjudgedSources);
    state.partitions = this.subscriber.partitions ?? [];
    state.lag = [...lag.values()].reduce((sum, messages) => sum + messages, 0);
  }

  /** Waits for the flush before, which is the backpressure, and starts the next. */
  private async flush(last = false): Promise<void> {
    await this.flushing;
    const { session, intake } = this;
    // The owner shares this thread, and would otherwise store little until a backlog had all been read.
    if (session.storing && intake.outbox.full) await pause(OWNER_FIRST_MS, session.storing);
    const { progress } = this.subscriber;
    const [outbox, read] = [intake.take(), new Map(progress.positions)];
    const losses = lossesAmong(progress.gaps.splice(0), session.topics.rows.name, session.facts.compacted);
    const offsets = [...intake.storedTo(read)].map(([partition, next]) => ({
      ...{ partition, next, read: read.get(partition) as number },
      sentMs: progress.sentMs.get(partition),
    }));
    this.measure();
    const [nowMs, { fresh }] = [Date.now(), this.reported];
    const moved = JSON.stringify(offsets) !== this.reported.offsets;
    const report = last || moved || !outbox.empty || losses.length > 0 || nowMs - this.reported.atMs >= HEARTBEAT_MS;
    this.flushedMs = nowMs;
    if (report) this.reported = { atMs: nowMs, offsets: JSON.stringify(offsets), fresh: false };
    const reach = { ...session.position, topic: session.topics.rows.name, fresh, offsets };
    const sending = report ? this.send(outbox, { reach, losses, last }) : Promise.resolve();
    this.flushing = sending.then(async () => {
      await intake.confirm(outbox);
      this.commit(intake.storedTo(read));
    });
    // Its failure is met at the next flush.
    this.flushing.catch(() => {});
  }

  private async send(outbox: Outbox, more: Pick<Result, "reach" | "last"> & { losses: Loss[] }): Promise<void> {
    const { publisher, shared, topics, state, abandon, storeId: key, log } = this.session;
    const { partitions } = state;
    const written = await outbox.write(shared);
    more.losses.push(...(await this.sendDeadLetters(outbox.deadLetters)));
    for (const loss of more.losses) log.error("messages-lost", { ...loss, message: sentenceOfLoss(loss).en });
    const result = { ...written, ...more, worker: { ...state, partitions, seen_at: new Date().toISOString() } };
    // A topic that refuses the result may take the name of its file.
    for (const byFile of [false, true]) {
      const value = await encodeResult(result, shared, byFile);
      const [refusal] = await publisher.offer(topics.results.name, [{ key, value }], abandon);
      if (!refusal) return;
      if (byFile) throw refusal;
    }
  }

  private commit(offsets: Map<number, number>): void {
    const { committed, session } = this;
    // It commits again now and then, in case the brokers were away for the last.
    const againMs = committed.failures > 0 ? COMMIT_AGAIN_MS : HEARTBEAT_MS;
    if (session.salvage || (committed.offsets === `${[...offsets]}` && Date.now() - committed.atMs < againMs)) return;
    Object.assign(committed, { atMs: Date.now(), offsets: `${[...offsets]}` });
    this.subscriber.commit(offsets);
  }

  private noteCommit(failure?: Error): void {
    const { log, metrics, condition, group } = this.session;
    this.committed.failures = failure ? this.committed.failures + 1 : 0;
    if (!failure) {
      condition.uncommitted = undefined;
      return;
    }
    const problem = phrase(
      "Kafka does not take the offsets of the group {group} ({cause})",
      "Kafka no acepta la posición de lectura del grupo {group}",
      { group, cause: failure.message },
    );
    metrics.failedCommits.inc();
    if (this.committed.failures <= FAILED_COMMITS.unhealthy) log.warn("commit-failed", { message: problem.en });
    if (this.committed.failures >= FAILED_COMMITS.unhealthy) condition.uncommitted = problem;
  }

  private async sendDeadLetters(letters: DeadLetter[]): Promise<Loss[]> {
    if (letters.length === 0) return [];
    const { publisher, topics, log, metrics, state, abandon } = this.session;
    const lost = await sendDeadLetters(publisher, topics.rows.name, letters, abandon);
    for (const { partition, offset, reason } of letters.slice(0, LOGGED_LETTERS)) {
      log.warn("dead-letter", { partition, offset, reason: reason.en });
    }
    if (letters.length > LOGGED_LETTERS) log.warn("more-dead-letters", { count: letters.length - LOGGED_LETTERS });
    const { reason } = letters[letters.length - 1];
    Object.assign(state, { last_dead_letter: reason.en, last_dead_letter_es: reason.es });
    state.dead_letters += letters.length;
    metrics.deadLetters.inc(letters.length);
    return lossOfLetters(lost, topics.rows.name);
  }
}

/** Works until it is told to stop or, with `untilIdle`, until the group has stored all that the topic holds. */
export async function work(session: Session): Promise<void> {
  const worker = new Worker(session);
  try {
    await worker.subscriber.open(true);
    await worker.run();
  } finally {
    await worker.subscriber.close();
  }
}
