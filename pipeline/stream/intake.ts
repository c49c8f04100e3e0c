/** Sorts a worker's messages into sources, and gives each its turn. It knows nothing of the broker. */
import { asBuffer } from "../../ingest/input.ts";
import { decodePart, isArrow, withVehicle } from "../../ingest/kafka/arrow-message.ts";
import type { Message } from "../../ingest/kafka/client.ts";
import type { Arrival } from "../../ingest/kafka/events/columns.ts";
import { decodeEvents } from "../../ingest/kafka/events/decode.ts";
import type { Entry } from "../../ingest/kafka/events/entry.ts";
import { inTheFuture, NotJson } from "../../ingest/kafka/events/parse.ts";
import { decodeFilePart, isFile } from "../../ingest/kafka/file-message.ts";
import { sha256 } from "../../model/digest.ts";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Sentence } from "../../model/phrase.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { readOriginal } from "../../store/originals.ts";
import { Ledger } from "./ledgers.ts";
import type { Holding } from "./result.ts";
import type { SharedFolder } from "./shared-folder.ts";
import { FeedSource } from "./sources/feed-source.ts";
import { FileSource } from "./sources/file-source.ts";
import { Outbox } from "./sources/outbox.ts";
import { RecordingSource } from "./sources/recording-source.ts";
import { type Round, reasonOf, type Source } from "./sources/source.ts";
import { Turns } from "./sources/turns.ts";

export interface Limits {
  idleMs: number;
  memoryBytes: number;
}

export interface Moment {
  /** The topic has no more, so every run closes. */
  last?: boolean;
  isLive?(partition: number): boolean;
}

export class Intake {
  outbox = new Outbox();
  private readonly sources = new Map<string, Source>();
  private readonly feeds = new Map<string, FeedSource>();
  private readonly refused = new Map<number, Ledger<"refused">>();
  /** The holdings that the owner has been told of. */
  private readonly told = new Map<string, string>();
  private readonly turns = new Turns();
  /** Of the message that is being read. */
  private readonly arrival: Arrival = { partition: 0, offset: 0, sentMs: 0, receivedMs: 0 };
  private rows = 0;

  constructor(
    private readonly shared: SharedFolder,
    private readonly topic: string,
    private readonly limits: Limits,
    private readonly log: Log,
  ) {}

  get bytes(): number {
    return [...this.sources.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get openSources(): number {
    return this.open().length;
  }

  get unjudgedSources(): number {
    return this.open().filter(({ judgedMs }) => judgedMs < 0).length;
  }

  /** Gives the number of rows in the messages. One that cannot be read becomes a dead letter. */
  accept(messages: Message[], nowMs: number): number {
    // A recorder's clock may be out by a time zone or two, and no further.
    const latestMs = Date.now() + DAY_MS;
    this.rows = 0;
    for (const message of messages) {
      try {
        if (message.headers && isFile(message)) this.acceptFile(message, nowMs);
        else if (message.value && isArrow(message.value)) this.acceptPart(message, message.value, nowMs, latestMs);
        else this.acceptEvents(message, nowMs, latestMs);
      } catch (error) {
        // A disk that fails is no fault of the message.
        if (error instanceof Error && "syscall" in error) throw error;
        this.refuse(message, reasonOf(error));
      }
    }
    return this.rows;
  }

  /** Closes the runs that are due, and then looks at open ones for a while. False when the outbox must go first. */
  async work(nowMs: number, { last = false, isLive = () => true }: Moment = {}): Promise<boolean> {
    const open = this.open();
    const { outbox, load, limits } = this;
    const spareBytes = (limits.memoryBytes - this.bytes) / open.length;
    const live = (source: Source): boolean => !last && [...source.holds.keys()].some(isLive);
    const judging = this.shared.judging();
    if (outbox.closed.size === 0) outbox.basis = judging.basis;
    const roundOf = (source: Source, force?: Round["force"]): Round => ({
      judging,
      outbox,
      nowMs,
      spareBytes,
      load,
      force,
      live: live(source),
    });
    const excessBytes = this.bytes - limits.memoryBytes;
    if (!(await this.turns.closeDue(open, { nowMs, last, excessBytes, outbox, roundOf }))) return false;
    await this.turns.lookAt(open.filter(live), nowMs, roundOf);
    for (const source of this.feeds.values()) source.showProgress({ outbox, nowMs });
    return true;
  }

  /** Hands the outbox over, with what has changed in the worker's holdings. */
  take(): Outbox {
    const { outbox } = this;
    this.outbox = new Outbox();
    for (const source of this.sources.values()) {
      const { id, holds, fromMs } = source;
      const holding: Holding = { source: id, partitions: [...holds.keys()], from: fromMs };
      const state = holds.size > 0 && fromMs < Infinity ? `${fromMs} ${holding.partitions}` : undefined;
      if (state !== this.told.get(id)) outbox.holdings.push(state ? holding : { ...holding, partitions: [], from: 0 });
      if (state) this.told.set(id, state);
      else this.told.delete(id);
      if (holds.size > 0 || source.busy) continue;
      this.sources.delete(id);
      if (source instanceof FeedSource) this.feeds.delete(source.vehicle);
    }
    return outbox;
  }

  /** Of these offsets, which were reached before the last `take`, those that are not held back by an open run. */
  storedTo(positions: Map<number, number>): Map<number, number> {
    const offsets = new Map(positions);
    for (const { holds } of this.sources.values()) {
      for (const [partition, offset] of holds) {
        if (offset < (offsets.get(partition) ?? -1)) offsets.set(partition, offset);
      }
    }
    return offsets;
  }

  /** Call it once the outbox's result is durable, so that a ledger never tells of runs that the store will not get. */
  async confirm(outbox: Outbox): Promise<void> {
    const sources = [...outbox.closed].map(async (source) => {
      await source.confirm();
      source.busy = false;
    });
    const refusals = [...outbox.refused].map(([ledger, value]) => Object.assign(ledger, { value }).save());
    await Promise.all([...sources, ...refusals]);
  }

  /** When partitions change hands. What was open is read again from the committed offsets. */
  forget(): void {
    for (const known of [this.sources, this.feeds, this.refused, this.told]) known.clear();
  }

  private open(): Source[] {
    return [...this.sources.values()].filter(({ holds }) => holds.size > 0);
  }

  private readonly load = (digest: string): Promise<Buffer | undefined> =>
    readOriginal(this.shared.store, digest).then(asBuffer, (error) => {
      this.log.warn("original-missing", {
        message: `Late rows are judged without the earlier ones: ${messageOf(error)}`,
      });
      return undefined;
    });

  private source<S extends Source>(id: string, make: () => S): S {
    if (!this.sources.has(id)) this.sources.set(id, make());
    return this.sources.get(id) as S;
  }

  private acceptFile(message: Message, nowMs: number, unread?: Sentence): void {
    const part = decodeFilePart(message);
    const id = `file ${JSON.stringify([part.vehicle, part.sha256, part.parts])}`;
    this.source(id, () => new FileSource(id, this.limits.idleMs, unread)).add(part, message, nowMs);
  }

  private acceptPart(message: Message, value: Buffer, nowMs: number, latestMs: number): void {
    const sent = decodePart(value);
    const { recording, last, part: number, settings } = sent.header;
    const offsetMs = (settings.clock_offset ?? 0) * 1000;
    const { time } = sent.samples;
    if (time.length > 0 && time.every((ms) => ms + offsetMs > latestMs)) throw inTheFuture(time[0] + offsetMs);
    const part = withVehicle(sent, message.key);
    const alone = recording === undefined || (number === 0 && last);
    const key = String(message.key ?? "");
    const id = alone
      ? `message ${sha256(value)}${part === sent ? "" : ` ${key}`}`
      : `recording ${JSON.stringify([key, recording])}`;
    const make = () => new RecordingSource(id, this.limits.idleMs, alone ? undefined : this.shared);
    this.source(id, make).add(part, message, part === sent, nowMs);
    this.rows += part.samples.length;
  }

  private acceptEvents(message: Message, nowMs: number, latestMs: number): void {
    const { arrival } = this;
    const { key, value } = message;
    arrival.partition = message.partition;
    arrival.offset = message.offset;
    arrival.sentMs = message.timestamp !== undefined && message.timestamp > 0 ? message.timestamp : nowMs;
    arrival.receivedMs = nowMs;
    try {
      decodeEvents(
        value ?? Buffer.alloc(0),
        typeof key === "string" ? Buffer.from(key) : (key ?? undefined),
        latestMs,
        this.takeEntry,
      );
    } catch (error) {
      // What has several lines or is not text, and does not even start as JSON, may be a recorder's file.
      const head = value?.toString("latin1", 0, 4096) ?? "";
      if (!(error instanceof NotJson) || /^\s*[[{]/.test(head) || !/[^ -~]./s.test(head)) throw error;
      this.acceptFile(message, nowMs, error.sentence);
    }
  }

  private readonly takeEntry = (entry: Entry): void => {
    let feed = this.feeds.get(entry.vehicle);
    if (feed === undefined) {
      feed = new FeedSource(this.shared, entry.vehicle, this.limits.idleMs);
      this.feeds.set(entry.vehicle, feed);
      this.sources.set(feed.id, feed);
    }
    feed.add(entry, this.arrival);
    if (!Number.isNaN(entry.timeMs)) this.rows++;
  };

  /** An open run holds its partition's offset back, so the message may have been refused before a restart. */
  private refuse(message: Message, reason: Sentence): void {
    const { partition, offset, timestamp = 0 } = message;
    const ledger =
      this.refused.get(partition) ?? new Ledger(this.shared, "refused", `refused ${this.topic} ${partition}`);
    this.refused.set(partition, ledger);
    if (ledger.value && offset <= ledger.value.offset && timestamp <= ledger.value.timestamp) return;
    this.outbox.deadLetters.push({ ...message, reason });
    this.outbox.refused.set(ledger, { offset, timestamp });
  }
}
