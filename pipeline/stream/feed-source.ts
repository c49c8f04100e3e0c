/** One vehicle's live events. */
import { decodeEvents, type Entry, type FeedEvent } from "../../ingest/kafka/event-message.ts";
import { type CheckedRun, checkRun } from "../judging/check.ts";
import { type Piece, serviceOf, windowAt, within } from "./feed-window.ts";
import type { Ledger } from "./ledgers.ts";
import type { Period, StoredPeriod } from "./result.ts";
import { type Arrival, type Round, reasonOf, Source } from "./source.ts";

interface Pending extends FeedEvent {
  arrival: Arrival;
  /** Counts the source's events as they come. */
  turn: number;
}

/** How long late events of a stored run wait for company. */
const LATE_MS = 2000;
/** How long a run stays open once the vehicle's events are about another. */
const LEFT_BEHIND_MS = 30_000;

/** Its text, and the objects read from it. */
const bytesOf = ({ text }: FeedEvent): number => 2 * text.length + 400;

function spanOf({ events, runs }: Piece): Period {
  const [from, to] = [events[0].timeMs, events[events.length - 1].timeMs];
  return { from, to, rows: events.length, runs: runs.map(({ id }) => id) };
}

function check(piece: Piece, { judging }: Round): CheckedRun[] {
  try {
    return piece.runs.map((run) => checkRun(run, judging.resolver));
  } catch (error) {
    Object.assign(piece, { runs: [], problem: reasonOf(error) });
    return [];
  }
}

export class FeedSource extends Source {
  private pending: Pending[] = [];
  private turns = 0;
  /** The events up to this turn were followed by an end marker. */
  private endedTurn = 0;
  /** The stored spans that the last review needed, by their originals. */
  private loaded = new Map<string, FeedEvent[]>();

  constructor(
    id: string,
    nowMs: number,
    private readonly vehicle: string,
    private readonly ledger: Ledger<StoredPeriod[]>,
  ) {
    super(id, nowMs);
  }

  private get spans(): StoredPeriod[] {
    return this.ledger.value ?? [];
  }

  add({ event, end }: Entry, arrival: Arrival): void {
    if (event) {
      this.pending.push(Object.assign(event, { arrival, turn: ++this.turns }));
      this.hold(arrival, bytesOf(event));
    }
    if (end) this.endedTurn = this.turns;
    if (this.pending.length > 0) this.dueMs = Math.min(this.dueMs, end ? 0 : this.restUntilMs);
  }

  async review(review: Round): Promise<void> {
    const earlier = this.loaded;
    this.loaded = new Map();
    const load = async ({ original }: StoredPeriod): Promise<FeedEvent[]> => {
      const events = this.loaded.get(original) ?? earlier.get(original) ?? eventsIn(await review.load(original));
      this.loaded.set(original, events);
      return events;
    };
    const open = new Map<string, CheckedRun>();
    let dueMs = Infinity;
    for (let doneMs = -Infinity; ; ) {
      const nextMs = this.pending.reduce(
        (least, { timeMs }) => (timeMs > doneMs && timeMs < least ? timeMs : least),
        Infinity,
      );
      if (nextMs === Infinity) break;
      const pieces = await windowAt(nextMs, { spans: this.spans, pending: this.pending, load }, review.judging);
      const closeTimes = pieces.map((piece) => this.closeTime(piece, review));
      const closing = this.closable(pieces, closeTimes, review.nowMs);
      this.close(pieces.slice(0, closing), review);
      for (const piece of pieces.slice(closing).filter((it) => !this.isStored(it))) {
        for (const checked of check(piece, review)) open.set(checked.run.id, checked);
      }
      dueMs = Math.min(dueMs, ...closeTimes.filter((ms) => ms > review.nowMs));
      doneMs = spanOf(pieces[pieces.length - 1]).to;
    }
    review.outbox.show(this.id, [...open.values()]);
    this.release();
    for (const event of this.pending) this.hold(event.arrival, bytesOf(event));
    const loadedBytes = [...this.loaded.values()].reduce(
      (sum, it) => sum + (it.length && it.length * bytesOf(it[0])),
      0,
    );
    const unchanged = this.pending.length > 0 && !review.outbox.ledgers.has(this.ledger);
    if (unchanged && loadedBytes <= review.spareBytes) this.bytes += loadedBytes;
    else this.loaded.clear();
    this.dueMs = dueMs;
  }

  private isStored(piece: Piece): boolean {
    const { from, to, rows, runs } = spanOf(piece);
    return this.spans.some((it) => it.from === from && it.to === to && it.rows === rows && `${it.runs}` === `${runs}`);
  }

  private closeTime(piece: Piece, { force, behind, idleMs }: Round): number {
    const latest = this.pending.findLast((event) => within(piece, event));
    if (!latest || force || latest.turn <= this.endedTurn) return 0;
    const { from, to } = spanOf(piece);
    const late = this.spans.some((span) => span.from <= from && to <= span.to);
    const leftBehind = latest.turn < this.turns;
    const waitMs = late ? LATE_MS : leftBehind ? (behind ? 0 : LEFT_BEHIND_MS) : idleMs;
    return latest.arrival.receivedMs + Math.min(waitMs, idleMs);
  }

  /** How many of the first pieces can close. A stored span is replaced whole or not at all. */
  private closable(pieces: Piece[], closeTimes: number[], nowMs: number): number {
    let count = [...closeTimes, Infinity].findIndex((ms) => ms > nowMs);
    const splits = ({ to }: Period): boolean => this.spans.some((span) => span.from <= to && to < span.to);
    while (count > 0 && count < pieces.length && splits(spanOf(pieces[count - 1]))) count--;
    return count;
  }

  private close(given: Piece[], review: Round): void {
    const { outbox } = review;
    const first = given.findIndex((it) => !this.isStored(it) || this.pending.some((event) => within(it, event)));
    if (first < 0) return;
    const spans = given.slice(first).map((piece): StoredPeriod => {
      const runs = check(piece, review);
      const { events, problem, tail } = piece;
      for (const { arrival, text } of problem ? this.pending.filter((event) => within(piece, event)) : []) {
        outbox.deadLetters.push({ ...arrival, key: this.vehicle, value: Buffer.from(text), reason: problem as string });
      }
      const name = `${this.vehicle} ${new Date(events[0].timeMs).toISOString()}.jsonl`;
      const bytes = Buffer.from(`${events.map(({ text }) => text).join("\n")}\n`);
      const original = outbox.keep({ name, bytes, rows: events.length }, runs);
      // It is not on disk yet, and the next window may need it.
      this.loaded.set(original, events);
      return { ...spanOf(piece), original, services: piece.runs.map(serviceOf), tail };
    });
    const [{ from }, { to }] = [spans[0], spans[spans.length - 1]];
    const [before, after] = [this.spans.filter((it) => it.to < from), this.spans.filter((it) => it.from > to)];
    this.ledger.value = [...before, ...spans, ...after];
    this.pending = this.pending.filter(({ timeMs }) => timeMs < from || timeMs > to);
    outbox.covers.push({ source: this.id, spans: spans.map(({ from, to, rows, runs }) => ({ from, to, rows, runs })) });
    outbox.ledgers.add(this.ledger);
  }
}

function eventsIn(original: Buffer | undefined): FeedEvent[] {
  return original ? decodeEvents(original).flatMap(({ event }) => event ?? []) : [];
}
