/**
 * A source is the rows that are assembled together: a file, a recording, or one vehicle's live events. What is
 * stored follows from the set of its rows alone. End markers, idling and memory decide only when it is stored.
 */
import { InputError, messageOf } from "../../../model/errors.ts";
import { phrase, type Sentence } from "../../../model/phrase.ts";
import type { Judging } from "../shared-folder.ts";
import type { Outbox } from "./outbox.ts";

/** What a source needs when its turn comes. */
export interface Round {
  judging: Judging;
  outbox: Outbox;
  nowMs: number;
  /** Store everything, open or not: `early` while more rows may be on their way, and `last` when the topic has no more. */
  force?: "early" | "last";
  /** Its messages are being read as they are sent. In a backlog, open runs are not judged. */
  live: boolean;
  /** Memory that may go to keeping what was loaded, for the next round. */
  spareBytes: number;
  /** An original of the store, or undefined once it has been removed. */
  load(sha256: string): Promise<Buffer | undefined>;
}

/** How much a look at an open run's latest rows is worth, for each moment that they wait. */
export const URGENCY = { none: 0, eventful: 1, overLimit: 20 };

export abstract class Source {
  /** For each partition, the first offset that is not yet stored. Empty when nothing is open. */
  readonly holds = new Map<number, number>();
  /** The time of the earliest row that is not yet stored for good. */
  fromMs = Infinity;
  /** When it first held something. */
  openedMs = Infinity;
  /** It has closed runs, and waits for them to be durable before it is judged again or forgotten. */
  busy = false;
  /** Since when it has had rows that nothing has looked at, and when it was last judged whole. */
  unseenMs = Infinity;
  judgedMs = -Infinity;
  /** It has rows that came after it was last judged whole. */
  grown = false;

  constructor(readonly id: string) {}

  /** About how much memory it holds. */
  abstract get bytes(): number;

  /** When some of its runs may be ready to close. */
  abstract get dueMs(): number;

  get urgency(): number {
    return URGENCY.none;
  }

  /** Judges all that it holds. Closed runs and the state of the open ones go in the outbox. */
  abstract judge(round: Round): Promise<void>;

  /** Looks at its latest rows, and says whether to judge it whole. */
  glance(_round: Round): boolean {
    return true;
  }

  /** Takes less memory, if it can. */
  pack(): void {}

  /** Call it once what it closed is durable. */
  abstract confirm(): Promise<void>;

  protected hold(partition: number, offset: number, nowMs: number): void {
    if (offset < (this.holds.get(partition) ?? Infinity)) this.holds.set(partition, offset);
    if (nowMs < this.openedMs) this.openedMs = nowMs;
  }

  protected release(): void {
    this.holds.clear();
    this.openedMs = this.fromMs = Infinity;
  }
}

export function reasonOf(error: unknown): Sentence {
  if (error instanceof InputError) return error.sentence;
  const cause = messageOf(error);
  return phrase("Baliza failed on it ({cause}). Please report it.", "Baliza falló al leerlo. Por favor, notifíquelo.", {
    cause,
  });
}
