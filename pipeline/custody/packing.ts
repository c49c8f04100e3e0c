import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import type { Store } from "../../store/core/store.ts";
import { packOriginals } from "../../store/packing/packing.ts";

const EVERY_MS = 10_000;

/** Packs new originals every few seconds, while a server or a stream has the store. */
export function startPacking(store: Store, log: Log): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const { signal } = stopping;
  async function keepPacking(): Promise<void> {
    for (let restMs = EVERY_MS; await sleep(restMs, true, { signal }).catch(() => false); ) {
      try {
        await packOriginals(store, { how: "aside", signal });
        restMs = EVERY_MS;
      } catch (error) {
        log.error("packing_failed", { problem: messageOf(error) });
        restMs = HOUR_MS;
      }
    }
  }
  const packing = keepPacking();
  return {
    async stop() {
      stopping.abort();
      await packing;
    },
  };
}
