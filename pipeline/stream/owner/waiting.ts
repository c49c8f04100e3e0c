/**
 * A vehicle's events may come through several partitions, and so reach several workers. A run that one of them has
 * closed waits, before its findings are announced, until no other rows of it can be on their way.
 */
import type { Store } from "../../../store/core/store.ts";
import { readPositions } from "../positions.ts";
import type { Session } from "../session.ts";

/** Another worker cannot tell whether its rows carry the run on, so any that start this soon after it may. */
const MAY_CARRY_ON_MS = 30 * 60_000;

const FREE = `NOT released AND stored_at <= $at::TIMESTAMP AND not_before <= $now::TIMESTAMP AND NOT EXISTS (
  FROM stream_holdings h WHERE h.source = w.source AND h."from" <= w."to" + if(h.worker = w.worker, 0, ${MAY_CARRY_ON_MS}))`;

export class Waiting {
  /** Where each partition ended at some moment. Once all are read that far, whatever was sent before it is known. */
  private mark?: { at: string; ends: Map<number, number> };

  constructor(
    private readonly session: Session,
    private readonly store: Store,
  ) {}

  async release(): Promise<void> {
    const { session, store } = this;
    const now = new Date().toISOString();
    if ((await store.rows(`FROM stream_waiting w WHERE ${FREE} LIMIT 1`, { at: now, now })).length === 0) return;
    const ask = () => session.cluster.endsOf(session.publisher.client, session.topics.rows.name);
    const ends = this.mark?.ends ?? (await ask().catch(() => undefined));
    if (!ends) return;
    this.mark ??= { at: now, ends };
    const read = (await readPositions(store))[session.position.name]?.partitions ?? {};
    if ([...ends].some(([partition, end]) => end > (read[partition]?.read ?? 0))) return;
    const { at } = this.mark;
    this.mark = undefined;
    await store.write("stream", (tx) =>
      tx.run(`UPDATE stream_waiting w SET released = true WHERE ${FREE}`, { at, now }),
    );
    if (at !== now) await this.release();
  }
}
