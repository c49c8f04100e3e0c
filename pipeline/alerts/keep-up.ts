import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Store } from "../../store/core/store.ts";

export interface Service {
  stop(): Promise<void>;
}

/** Runs `work` after each change to the store, with `restMs` between two turns, and at least every `everyMs`. */
export function keepUp(
  store: Store,
  log: Log,
  { event, restMs, everyMs }: { event: string; restMs: number; everyMs: number },
  work: (signal: AbortSignal) => Promise<void>,
): Service {
  const stopping = new AbortController();
  const { signal } = stopping;
  let dueMs = 0;
  const soon = (): void => {
    dueMs = 0;
  };
  store.events.on("change", soon);
  const running = (async () => {
    for (; !signal.aborted; await sleep(restMs, undefined, { signal }).catch(() => {})) {
      if (performance.now() < dueMs) continue;
      dueMs = performance.now() + everyMs;
      await work(signal).catch((error) => signal.aborted || log.error(event, { problem: messageOf(error) }));
    }
  })();
  return {
    stop() {
      store.events.off("change", soon);
      stopping.abort();
      return running;
    },
  };
}
