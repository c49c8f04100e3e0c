/** One vehicle's live events. */

import { placeAfter } from "../../../ingest/draft/columns.ts";
import { type Arrival, columnsOf } from "../../../ingest/kafka/events/columns.ts";
import type { Entry } from "../../../ingest/kafka/events/entry.ts";
import {
  concatEvents,
  type Events,
  earliestAfter,
  eventsBetween,
  inOrder,
  MARK,
  markOf,
  sliceEvents,
} from "../../../ingest/kafka/events/events.ts";
import type { CheckedRun } from "../../judging/check.ts";
import { Ledger, type StoredPeriod } from "../ledgers.ts";
import type { Sending } from "../result.ts";
import type { SharedFolder } from "../shared-folder.ts";
import { check, keepPiece, periodOf, sendingsOf } from "./closing.ts";
import { windowAt } from "./feed-window.ts";
import { HeldEvents } from "./held-events.ts";
import { Lookout } from "./lookout.ts";
import { isPlaced, lastWithin, type Piece, piecesOf, tailOf } from "./pieces.ts";
import { Shown } from "./shown.ts";
import { type Round, Source } from "./source.ts";

/** How long late events of a stored run wait for company. */
const LATE_MS = 2000;
/** How long a run stays open once the vehicle's events are about another. */
const LEFT_BEHIND_MS = 30_000;
/** After a sign that the events have gone on to another run, how soon they are looked into; and a leap in time that is one. */
const SOON_MS = 500;
const LEAP_MS = 600_000;
/** A glance takes in the events of this long, and a run of no more than twice as many is simply judged whole. */
const GLANCE_MS = 120_000;
const FEW_EVENTS = 240;

export class FeedSource extends Source {
  private readonly ledger: Ledger<"vehicle">;
  private readonly held = new HeldEvents();
  private readonly lookout = new Lookout();
  /** What it has closed and the ledger does not yet have. */
  private closed: Events[] = [];
  /** The stored periods that the last round needed, by their originals. */
  private loaded = new Map<string, Events>();
  private loadedBytes = 0;
  private readonly shown = new Shown();
  private turns = 0;
  /** The events up to this turn were followed by an end marker. */
  private endedTurn = 0;
  private last = { timeMs: Number.NaN, train: "", run: "", late: false, partition: -1 };
  private storedToMs: number;
  /** When the run of the latest event closes if no more come, and when any other does. */
  private quietMs = Infinity;
  private otherMs = Infinity;

  constructor(
    shared: SharedFolder,
    readonly vehicle: string,
    private readonly idleMs: number,
  ) {
    super(`vehicle ${vehicle}`);
    this.ledger = new Ledger(shared, "vehicle", this.id);
    this.storedToMs = this.periods.at(-1)?.to ?? -Infinity;
  }

  private get periods(): StoredPeriod[] {
    return this.ledger.value ?? [];
  }

  get bytes(): number {
    return this.held.bytes + this.loadedBytes;
  }

  get dueMs(): number {
    return Math.min(this.quietMs, this.otherMs);
  }

  override get urgency(): number {
    return this.lookout.urgency;
  }

  add(entry: Entry, arrival: Arrival): void {
    if (!Number.isNaN(entry.timeMs)) this.addEvent(entry, arrival);
    if (!entry.end) return;
    this.endedTurn = this.turns;
    if (this.held.length > 0) this.otherMs = 0;
  }

  private addEvent(entry: Entry, arrival: Arrival): void {
    const { timeMs, train, run } = entry;
    const { partition, receivedMs } = arrival;
    const { last } = this;
    this.held.columns.add(entry, arrival, ++this.turns);
    this.lookout.see(entry);
    if (partition !== last.partition) this.hold(partition, arrival.offset, receivedMs);
    const late = timeMs <= this.storedToMs;
    const renamed = (train !== "" && train !== last.train) || (run !== "" && run !== last.run);
    if ((renamed || late !== last.late || Math.abs(timeMs - last.timeMs) > LEAP_MS) && this.held.length > 1) {
      this.otherMs = Math.min(this.otherMs, receivedMs + SOON_MS);
    }
    this.quietMs = receivedMs + (late && LATE_MS < this.idleMs ? LATE_MS : this.idleMs);
    if (timeMs < this.fromMs) this.fromMs = timeMs;
    if (receivedMs < this.unseenMs) this.unseenMs = receivedMs;
    this.grown = true;
    if (train !== "") last.train = train;
    if (run !== "") last.run = run;
    last.timeMs = timeMs;
    last.late = late;
    last.partition = partition;
  }

  override pack(): void {
    const { time } = this.held.columns.samples();
    this.held.pack(time.length - placeAfter(time, this.last.timeMs - GLANCE_MS), this.periods.at(-1)?.tail);
    this.loaded.clear();
    this.loadedBytes = 0;
  }

  override glance(round: Round): boolean {
    const latest = inOrder(this.held.columns.view());
    const continues = this.fromMs <= this.storedToMs;
    if ((this.held.length <= FEW_EVENTS && !continues) || this.last.late || !isPlaced(latest)) return true;
    const { time } = latest.samples;
    const from = placeAfter(time, time[time.length - 1] - GLANCE_MS);
    const past = this.held.packedTail ?? this.periods.at(-1)?.tail;
    const before = from > 0 ? tailOf(sliceEvents(latest, 0, from), [], past) : past;
    const runs = piecesOf(sliceEvents(latest, from), before, round.judging).pieces.flatMap((it) => check(it, round));
    const run = runs.at(-1)?.run;
    const news = this.lookout.isNews(runs, run?.samples.time[0] ?? 0, run?.samples.time.at(-1) ?? 0);
    if (!news) this.lookout.looked(runs.at(-1), time[time.length - 1]);
    return news;
  }

  showProgress({ outbox, nowMs }: Pick<Round, "outbox" | "nowMs">): void {
    const runs =
      this.grown && !this.busy && this.shown.isStale(nowMs) && this.shown.moved(this.held.columns.samples(), nowMs);
    if (runs) outbox.open.set(this.id, runs);
  }

  async judge(round: Round): Promise<void> {
    this.ledger.refresh();
    const earlier = this.loaded;
    this.loaded = new Map();
    const load = async ({ original, rows }: StoredPeriod): Promise<Events> => {
      const known = this.loaded.get(original) ?? earlier.get(original);
      const events = known ?? columnsOf((await round.load(original)) ?? Buffer.alloc(0), rows).view();
      this.loaded.set(original, events);
      return events;
    };
    // Nothing is added meanwhile: a worker reads messages only between rounds.
    let pending = this.held.all();
    const open = new Map<string, CheckedRun>();
    this.quietMs = this.otherMs = Infinity;
    let toMs = -Infinity;
    for (let nextMs = earliestAfter(pending, toMs); nextMs < Infinity; nextMs = earliestAfter(pending, toMs)) {
      const pieces = await windowAt(nextMs, { periods: this.periods, pending, load }, round.judging);
      const closeTimes = pieces.map((piece) => this.closeTime(piece, pending, round));
      const closing = round.force ? pieces.length : this.closable(pieces, closeTimes, round.nowMs);
      pending = this.close(pieces.slice(0, closing), closeTimes, pending, round);
      for (const piece of pieces.slice(closing).filter((it) => !this.isStored(it))) {
        this.fromMs = Math.min(this.fromMs, piece.from);
        for (const checked of round.live ? check(piece, round) : []) open.set(checked.run.id, checked);
      }
      for (const [index, ms] of closeTimes.entries()) {
        if (index < closing || ms <= round.nowMs) continue;
        const { from, to } = pieces[index];
        if (from <= this.last.timeMs && this.last.timeMs <= to) this.quietMs = ms;
        else this.otherMs = Math.min(this.otherMs, ms);
      }
      toMs = pieces[pieces.length - 1].to;
    }
    if (this.busy) this.held.replace(pending);
    this.storedToMs = this.periods.at(-1)?.to ?? -Infinity;
    this.show([...open.values()], toMs, round);
    const bytes = [...this.loaded.values()].reduce((sum, { text }) => sum + 2 * text.length, 0);
    this.loadedBytes = !this.busy && bytes <= round.spareBytes ? bytes : 0;
    if (this.loadedBytes === 0) this.loaded.clear();
  }

  async confirm(): Promise<void> {
    const saved = await this.ledger.save();
    // Another worker has stored some of this vehicle's events meanwhile, so these are judged again with them.
    if (!saved) this.held.replace(concatEvents([...this.closed, this.held.all()]));
    if (!saved) this.otherMs = 0;
    this.closed = [];
    this.release();
    this.last.partition = -1;
    const pending = this.held.all();
    for (let i = 0; i < pending.samples.length; i++) {
      this.hold(
        markOf(pending, i, MARK.partition),
        markOf(pending, i, MARK.offset),
        markOf(pending, i, MARK.receivedMs),
      );
    }
    this.fromMs = earliestAfter(pending, -Infinity);
  }

  private show(runs: CheckedRun[], toMs: number, { outbox, live, nowMs }: Round): void {
    if (!live && !this.busy) return;
    outbox.open.set(this.id, this.shown.judged(runs, toMs, nowMs));
    this.lookout.looked(runs.at(-1), toMs);
  }

  private isStored(piece: Piece): boolean {
    const { from, to, rows, runs } = periodOf(piece);
    return this.periods.some(
      (it) => it.from === from && it.to === to && it.rows === rows && `${it.runs}` === `${runs}`,
    );
  }

  private closeTime(piece: Piece, pending: Events, { live }: Round): number {
    const latest = lastWithin(piece, pending);
    const turn = markOf(pending, latest, MARK.turn);
    if (latest < 0 || turn <= this.endedTurn) return 0;
    const late = this.periods.some(({ from, to }) => from <= piece.from && piece.to <= to);
    const waitMs = late ? LATE_MS : turn < this.turns ? (live ? LEFT_BEHIND_MS : 0) : this.idleMs;
    return markOf(pending, latest, MARK.receivedMs) + Math.min(waitMs, this.idleMs);
  }

  /** How many of the first pieces can close. A stored period is replaced whole or not at all. */
  private closable(pieces: Piece[], closeTimes: number[], nowMs: number): number {
    let count = [...closeTimes, Infinity].findIndex((ms) => ms > nowMs);
    const splits = ({ to }: Piece): boolean => this.periods.some((period) => period.from <= to && to < period.to);
    while (count > 0 && count < pieces.length && splits(pieces[count - 1])) count--;
    return count;
  }

  /** Gives the events that are still pending. */
  private close(given: Piece[], closeTimes: number[], pending: Events, round: Round): Events {
    const first = given.findIndex((it) => !this.isStored(it) || lastWithin(it, pending) >= 0);
    if (first < 0) return pending;
    const sendings: Sending[] = [];
    const periods = given.slice(first).map((piece, index) => {
      const fresh = eventsBetween(pending, piece.from, piece.to);
      sendings.push(...sendingsOf(fresh, piece, closeTimes[first + index] <= round.nowMs));
      const period = keepPiece(this.vehicle, piece, fresh, round);
      // It is not on disk yet, and the next window may need it.
      this.loaded.set(period.original, piece.events);
      return period;
    });
    const [{ from }, { to }] = [periods[0], periods[periods.length - 1]];
    const [before, after] = [this.periods.filter((it) => it.to < from), this.periods.filter((it) => it.from > to)];
    this.ledger.value = [...before, ...periods, ...after];
    const spans = periods.map(({ from, to, rows, runs }) => ({ from, to, rows, runs }));
    const early = round.force === "early" && sendings.some(({ ended }) => !ended);
    round.outbox.close(this, { spans, sendings, early });
    this.closed.push(eventsBetween(pending, from, to));
    return eventsBetween(pending, from, to, false);
  }
}
