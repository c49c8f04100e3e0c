/** Decides which sources are judged, and in what order. It bears on when a run is stored or alerted on, never on how. */
import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { Outbox } from "./outbox.ts";
import { type Round, type Source, URGENCY } from "./source.ts";

/** A run that never idles is stored this often, so that its partition's offset moves well within retention. */
const LONGEST_OPEN_MS = 12 * 3_600_000;
/** The worker goes back to its messages after this long, in case they hold something more urgent. */
const SLICE_MS = 80;
/** Every open run is judged whole in turn, at most once a second, in a share of the worker's time: more while some never were. */
const ROUTINE = { everyMs: 1000, share: 0.25, shareAtFirst: 0.7, mostMs: 200 };

type RoundOf = (source: Source, force?: Round["force"]) => Round;

interface Closing {
  nowMs: number;
  last: boolean;
  /** How far the open runs are over their memory. */
  excessBytes: number;
  outbox: Outbox;
  roundOf: RoundOf;
}

async function judge(source: Source, round: Round): Promise<void> {
  await source.judge(round);
  if (round.live) Object.assign(source, { judgedMs: round.nowMs, unseenMs: Infinity, grown: false });
  await yieldToOthers();
}

export class Turns {
  private routineMs = ROUTINE.mostMs;
  private lookedMs = 0;
  /** What each source took after it was last packed. */
  private readonly packedBytes = new WeakMap<Source, number>();

  /** Stops once the outbox is full, and says whether it did all that was due. */
  async closeDue(open: Source[], { nowMs, last, excessBytes, outbox, roundOf }: Closing): Promise<boolean> {
    let excess = excessBytes > 0 ? this.pack(open, excessBytes) : 0;
    if (excess > 0) open.sort((a, b) => b.bytes - a.bytes);
    let finished = true;
    for (const source of open) {
      const early = excess > 0 || nowMs - source.openedMs >= LONGEST_OPEN_MS;
      if (excess > 0) excess -= source.bytes;
      if (!last && !early && source.dueMs > nowMs) continue;
      if (outbox.full || source.busy) finished &&= !outbox.full && !last;
      else if (source.holds.size > 0) await judge(source, roundOf(source, last ? "last" : early ? "early" : undefined));
    }
    return finished;
  }

  /** Glances at the most urgent runs, and then judges those that have waited longest. */
  async lookAt(live: Source[], nowMs: number, roundOf: RoundOf): Promise<void> {
    const share = live.some(({ judgedMs, grown }) => grown && judgedMs < 0) ? ROUTINE.shareAtFirst : ROUTINE.share;
    this.routineMs = Math.min(ROUTINE.mostMs, this.routineMs + (nowMs - this.lookedMs) * share);
    this.lookedMs = nowMs;
    const isReady = (source: Source): boolean => !source.busy && source.holds.size > 0 && source.grown;
    const worth = ({ urgency, unseenMs }: Source): number => urgency * (nowMs - unseenMs + SLICE_MS);
    const urgent = live.filter((it) => isReady(it) && it.urgency > URGENCY.none && it.unseenMs < Infinity);
    const untilMs = performance.now() + SLICE_MS;
    for (const source of urgent.sort((a, b) => worth(b) - worth(a))) {
      if (performance.now() > untilMs) break;
      const round = roundOf(source);
      source.unseenMs = Infinity;
      await (source.glance(round) ? judge(source, round) : yieldToOthers());
    }
    if (this.routineMs <= 0) return;
    const waiting = live.filter((it) => isReady(it) && nowMs - it.judgedMs >= ROUTINE.everyMs);
    for (const source of waiting.sort((a, b) => Math.max(0, a.judgedMs) - Math.max(0, b.judgedMs))) {
      const startMs = performance.now();
      await judge(source, roundOf(source));
      this.routineMs -= performance.now() - startMs;
      if (this.routineMs <= 0) break;
    }
  }

  /** Packs the sources that have grown most since they were last packed, and gives the excess that is left. */
  private pack(open: Source[], excessBytes: number): number {
    const loose = open.map((source) => ({ source, bytes: source.bytes - (this.packedBytes.get(source) ?? 0) }));
    let excess = excessBytes;
    for (const { source } of loose.sort((a, b) => b.bytes - a.bytes)) {
      if (excess <= 0) break;
      const before = source.bytes;
      source.pack();
      this.packedBytes.set(source, source.bytes);
      excess -= before - source.bytes;
    }
    return excess;
  }
}
