/** Sorts a worker's messages into sources, and reviews those that are due. It knows nothing of the broker. */
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { asBuffer } from "../../ingest/input.ts";
import { decodePart, isArrow } from "../../ingest/kafka/arrow-message.ts";
import type { Message } from "../../ingest/kafka/client.ts";
import { decodeEvents } from "../../ingest/kafka/event-message.ts";
import { sha256 } from "../../model/digest.ts";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { readOriginal } from "../../store/originals.ts";
import { FeedSource } from "./feed-source.ts";
import { type Ledger, openLedger } from "./ledgers.ts";
import { Outbox, type Refused } from "./outbox.ts";
import { RecordingSource } from "./recording-source.ts";
import type { SharedFolder } from "./shared-folder.ts";
import { reasonOf, type Source } from "./source.ts";

/** One outbox is one Parquet file and one commit. */
const OUTBOX_BYTES = 24 * 2 ** 20;
const OUTBOX_SOURCES = 500;
/** A run that never idles is stored this often, so that its partition's offset moves well within retention. */
const LONGEST_OPEN_MS = 12 * 3_600_000;
const REVIEW_EVERY_MS = 1000;

export interface Limits {
  idleMs: number;
  memoryBytes: number;
}

export class Intake {
  outbox = new Outbox();
  private readonly sources = new Map<string, Source>();
  /** Reviewed, and not yet durable. They wait for that before they are reviewed again or forgotten. */
  private readonly busy = new Set<string>();
  private readonly refused = new Map<number, Ledger<Refused>>();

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
    return [...this.sources.values()].filter(({ holds }) => holds.size > 0).length;
  }

  /** Nothing more should be read until the outbox has gone. */
  get full(): boolean {
    return this.outbox.bytes >= OUTBOX_BYTES || this.outbox.open.size >= OUTBOX_SOURCES;
  }

  /** Gives the number of rows in the message. One that cannot be read becomes a dead letter. */
  accept(message: Message, nowMs: number): number {
    const value = message.value ?? Buffer.alloc(0);
    try {
      return isArrow(value) ? this.acceptPart(message, value, nowMs) : this.acceptEvents(message, value, nowMs);
    } catch (error) {
      // A disk that fails is no fault of the message.
      if (error instanceof Error && "syscall" in error) throw error;
      this.refuse(message, reasonOf(error));
      return 0;
    }
  }

  /** Stops once the outbox is full, and says whether it did all that was due. */
  async review(nowMs: number, { all = false, behind = false } = {}): Promise<boolean> {
    const open = [...this.sources.values()].filter(({ holds }) => holds.size > 0);
    const heldBytes = this.bytes;
    let excess = heldBytes - this.limits.memoryBytes;
    if (excess > 0) open.sort((a, b) => b.bytes - a.bytes);
    let finished = true;
    for (const source of open) {
      const force = all || excess > 0 || nowMs - source.openedMs >= LONGEST_OPEN_MS;
      excess -= source.bytes;
      if (!force && source.dueMs > nowMs) continue;
      if (this.full || this.busy.has(source.id)) {
        finished &&= !this.full && !force;
        continue;
      }
      const startMs = performance.now();
      const { outbox, load, limits } = this;
      const room = { idleMs: limits.idleMs, spareBytes: (limits.memoryBytes - heldBytes) / open.length };
      await source.review({ ...room, judging: this.shared.judging(), outbox, nowMs, force, behind, load });
      source.restUntilMs = nowMs + Math.max(REVIEW_EVERY_MS, 2 * open.length * (performance.now() - startMs));
      this.busy.add(source.id);
      await yieldToOthers();
    }
    return finished;
  }

  /** Hands the outbox over, with the offsets that may be committed once it is durable. */
  take(positions: Map<number, number>): { outbox: Outbox; offsets: Map<number, number> } {
    const { outbox } = this;
    this.outbox = new Outbox();
    const offsets = new Map(positions);
    for (const { holds } of this.sources.values()) {
      for (const [partition, offset] of holds)
        offsets.set(partition, Math.min(offset, offsets.get(partition) ?? offset));
    }
    return { outbox, offsets };
  }

  /** Call it once the outbox's result is durable. */
  async confirm(outbox: Outbox): Promise<void> {
    for (const [ledger, last] of outbox.refused) outbox.ledgers.add(Object.assign(ledger, { value: last }));
    await Promise.all([...outbox.ledgers].map((ledger) => ledger.save()));
    for (const id of outbox.open.keys()) this.busy.delete(id);
    for (const [id, { holds }] of this.sources) if (holds.size === 0 && !this.busy.has(id)) this.sources.delete(id);
  }

  /** When partitions change hands. What was open is read again from the committed offsets. */
  forget(): void {
    for (const known of [this.sources, this.busy, this.refused]) known.clear();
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

  private acceptPart(message: Message, value: Buffer, nowMs: number): number {
    const part = decodePart(value);
    const { recording, last, part: number } = part.header;
    const alone = recording === undefined || (number === 0 && last);
    const id = alone
      ? `message ${sha256(value)}`
      : `recording ${JSON.stringify([String(message.key ?? ""), recording])}`;
    this.source(id, () => new RecordingSource(id, nowMs, alone ? undefined : openLedger(this.shared, id))).add(
      part,
      message,
      nowMs,
    );
    return part.samples.length;
  }

  private acceptEvents({ key, partition, offset }: Message, value: Buffer, nowMs: number): number {
    const arrival = { partition, offset, receivedMs: nowMs };
    let rows = 0;
    for (const entry of decodeEvents(value, key?.toString())) {
      const id = `vehicle ${entry.vehicle}`;
      this.source(id, () => new FeedSource(id, nowMs, entry.vehicle, openLedger(this.shared, id))).add(entry, arrival);
      if (entry.event) rows++;
    }
    return rows;
  }

  /** An open run holds its partition's offset back, so the message may have been refused before a restart. */
  private refuse(message: Message, reason: string): void {
    const { partition, offset, timestamp = 0 } = message;
    const last = this.refused.get(partition) ?? openLedger(this.shared, `refused ${this.topic} ${partition}`);
    this.refused.set(partition, last);
    if (last.value && offset <= last.value.offset && timestamp <= last.value.timestamp) return;
    this.outbox.deadLetters.push({ ...message, reason });
    this.outbox.refused.set(last, { offset, timestamp });
  }
}
