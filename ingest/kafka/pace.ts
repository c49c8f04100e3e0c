import { pause } from "./cluster.ts";
import type { PartMessage } from "./parts.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** How much recorded time goes in one message: a second, or what passes in a quarter of one. */
export const stepMsAt = (speed: number): number => Math.max(1000, Math.round(250 * speed));

/** Gives the messages of all the series on one clock, which starts at the earliest and runs `speed` times as fast. */
export async function* paced(
  series: Iterator<PartMessage, void>[],
  speed: number,
  signal: AbortSignal,
): AsyncGenerator<PartMessage> {
  const waiting: { message: PartMessage; rest: Iterator<PartMessage, void> }[] = [];
  const advance = (rest: Iterator<PartMessage, void>): void => {
    const { value: message } = rest.next();
    // Latest first, so that the next one due is at the end.
    if (message)
      waiting.splice(waiting.findLastIndex((it) => it.message.atMs > message.atMs) + 1, 0, { message, rest });
  };
  series.forEach(advance);
  const [startMs, firstMs] = [performance.now(), waiting.at(-1)?.message.atMs ?? 0];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const dueMs = startMs + (next.message.atMs - firstMs) / speed;
    while (!signal.aborted && dueMs > performance.now()) {
      await pause(Math.min(dueMs - performance.now(), LONGEST_TIMER_MS), signal);
    }
    if (signal.aborted) return;
    yield next.message;
    advance(next.rest);
  }
}
