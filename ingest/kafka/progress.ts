/** How far each partition has been read, and which offsets were passed without a message. */
import type { Message, Place, Watermarks } from "./client.ts";

export interface Gap {
  partition: number;
  /** The offsets from `from` up to `to` had no message. */
  from: number;
  to: number;
  /** They lie before the partition's start, as after Kafka's retention. Otherwise they are a hole in it. */
  expired: boolean;
  /** The timestamps of the messages on either side, where those are known. */
  afterMs?: number;
  beforeMs?: number;
}

/** A partition that was at its end this lately is being read as it is written. */
const LIVE_MS = 5000;

export class Progress {
  /** The next offset to read in each partition, and the timestamp of the last message read. */
  readonly positions = new Map<number, number>();
  readonly sentMs = new Map<number, number>();
  /** The caller empties it. */
  readonly gaps: Gap[] = [];
  private readonly expected = new Map<number, number>();
  private readonly finished = new Set<number>();
  private readonly finishedMs = new Map<number, number>();

  /** `watermarks` gives what the last fetch said. */
  constructor(private readonly watermarks: (partition: number) => Watermarks) {}

  clear(): void {
    for (const known of [this.positions, this.sentMs, this.expected, this.finished, this.finishedMs]) known.clear();
  }

  /** All before this offset was read at some time. With none, a partition's own start is no gap. */
  expect(partition: number, offset: number): void {
    this.expected.set(partition, offset);
  }

  isAtEnd = (partition: number): boolean => this.finished.has(partition);

  isLive = (partition: number): boolean =>
    this.finished.has(partition) || performance.now() - (this.finishedMs.get(partition) ?? -Infinity) < LIVE_MS;

  /** Messages not yet read, by partition. */
  lag(): Map<number, number> {
    const behind = ([partition, offset]: [number, number]): [number, number] => [
      partition,
      Math.max(0, this.watermarks(partition).highOffset - offset),
    ];
    return new Map([...this.positions].map(behind));
  }

  /** Gives the size of the largest message. */
  note(messages: Message[], ends: Place[]): number {
    let largest = 1;
    for (let from = 0, i = 0; i < messages.length; i++) {
      const { partition, offset, value, timestamp } = messages[i];
      if (value !== null && value.length > largest) largest = value.length;
      const next = messages[i + 1];
      if (next !== undefined && next.partition === partition && next.offset === offset + 1) continue;
      this.reach(partition, messages[from].offset, offset + 1, messages[from].timestamp);
      if (timestamp !== undefined) this.sentMs.set(partition, timestamp);
      this.finished.delete(partition);
      from = i + 1;
    }
    // The end may lie past the last message: a transaction's markers take offsets too.
    for (const { partition, offset } of ends) {
      this.finishedMs.set(partition, performance.now());
      if (offset < (this.positions.get(partition) ?? 0)) continue;
      this.reach(partition, offset, offset);
      this.finished.add(partition);
    }
    return largest;
  }

  /** The offsets from `first` up to `next` have been read. */
  private reach(partition: number, first: number, next: number, beforeMs?: number): void {
    const expected = this.expected.get(partition);
    if (first > (expected ?? 0)) {
      const start = Math.max(0, Math.min(first, this.watermarks(partition).lowOffset));
      const [from, sides] = [expected ?? start, { partition, afterMs: this.sentMs.get(partition), beforeMs }];
      if (from < start) this.gaps.push({ ...sides, from, to: start, expired: true });
      if (start < first) this.gaps.push({ ...sides, from: Math.max(from, start), to: first, expired: false });
    }
    this.positions.set(partition, next);
    this.expected.set(partition, Math.max(next, expected ?? 0));
  }
}
