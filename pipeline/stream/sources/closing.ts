/** What is stored of a piece of a vehicle's events. */
import { type Events, lineOf, linesOf, MARK, markOf } from "../../../ingest/kafka/events/events.ts";
import { type CheckedRun, checkRun } from "../../judging/check.ts";
import type { StoredPeriod } from "../ledgers.ts";
import type { Period, Sending } from "../result.ts";
import { serviceOf } from "./feed-window.ts";
import type { Piece } from "./pieces.ts";
import { type Round, reasonOf } from "./source.ts";

/** The name under which a period's events are stored. */
export const EVENTS_NAME = / \d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z\.jsonl$/;

export const periodOf = ({ from, to, events, runs }: Piece): Period => ({
  from,
  to,
  rows: events.samples.length,
  runs: runs.map(({ id }) => id),
});

/** A piece that cannot be judged is left with its problem, and no runs. */
export function check(piece: Piece, { judging }: Round): CheckedRun[] {
  try {
    return piece.runs.map((run) => checkRun(run, judging.resolver));
  } catch (error) {
    Object.assign(piece, { runs: [], problem: reasonOf(error) });
    return [];
  }
}

export function sendingsOf(events: Events, { from, to }: Piece, ended: boolean): Sending[] {
  const found: Sending[] = [];
  for (let i = 0, last: Sending | undefined; i < events.samples.length; i++) {
    const partition = markOf(events, i, MARK.partition);
    const sentMs = markOf(events, i, MARK.sentMs);
    if (last?.partition !== partition) last = found.find((it) => it.partition === partition);
    last ??= found[found.push({ from, to, partition, firstMs: sentMs, lastMs: sentMs, ended }) - 1];
    if (sentMs < last.firstMs) last.firstMs = sentMs;
    if (sentMs > last.lastMs) last.lastMs = sentMs;
  }
  return found;
}

/** Puts a piece in the outbox. `fresh` are those of its events that were not stored before. */
export function keepPiece(vehicle: string, piece: Piece, fresh: Events, round: Round): StoredPeriod {
  const runs = check(piece, round);
  const { events, problem: reason, tail } = piece;
  for (let i = 0; reason && i < fresh.samples.length; i++) {
    const [partition, offset] = [markOf(fresh, i, MARK.partition), markOf(fresh, i, MARK.offset)];
    round.outbox.deadLetters.push({
      partition,
      offset,
      key: vehicle,
      value: lineOf(fresh, i).subarray(0, -1),
      reason,
    });
  }
  const name = `${vehicle} ${new Date(piece.from).toISOString()}.jsonl`;
  const original = round.outbox.keep({ name, bytes: linesOf(events), rows: events.samples.length }, runs);
  return { ...periodOf(piece), original, services: piece.runs.map(serviceOf), tail };
}
