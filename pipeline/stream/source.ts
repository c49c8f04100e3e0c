/**
 * A source is the rows that are assembled together: one recording, or one vehicle's live events. What is stored
 * follows from the set of its rows alone. End markers, idling and memory decide only when it is stored.
 */
import type { Place } from "../../ingest/kafka/client.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import type { Outbox } from "./outbox.ts";
import type { Judging } from "./shared-folder.ts";

export interface Round {
  judging: Judging;
  outbox: Outbox;
  nowMs: number;
  idleMs: number;
  /** Store everything, open or not. */
  force: boolean;
  /** The worker is reading a backlog. */
  behind: boolean;
  /** Memory that may go to keeping what was loaded, for the next review. */
  spareBytes: number;
  /** An original of the store, or undefined once it has been removed. */
  load(sha256: string): Promise<Buffer | undefined>;
}

/** Where and when something was read. Its offset is not committed until it is stored. */
export interface Arrival extends Place {
  receivedMs: number;
}

export abstract class Source {
  /** About how much memory it holds. */
  bytes = 0;
  /** For each partition, the first offset that is not yet stored. Empty when nothing is open. */
  readonly holds = new Map<number, number>();
  /** When it first held something, and when it should next be reviewed. */
  openedMs = Infinity;
  dueMs = Infinity;
  /** New rows do not bring a review before this, so that provisional findings never take all the time. */
  restUntilMs: number;

  constructor(
    readonly id: string,
    nowMs: number,
  ) {
    this.restUntilMs = nowMs + 500;
  }

  /** Judges what it holds. Closed runs and the state of the open ones go in the outbox. */
  abstract review(review: Round): Promise<void>;

  protected hold({ partition, offset, receivedMs }: Arrival, bytes: number): void {
    this.holds.set(partition, Math.min(offset, this.holds.get(partition) ?? offset));
    this.openedMs = Math.min(this.openedMs, receivedMs);
    this.bytes += bytes;
  }

  protected release(): void {
    this.holds.clear();
    this.openedMs = this.dueMs = Infinity;
    this.bytes = 0;
  }
}

export function reasonOf(error: unknown): string {
  return error instanceof InputError ? error.message : `Baliza failed on it (${messageOf(error)}). Please report it.`;
}
