import { turns } from "../../model/turns.ts";
import type { Store } from "../../store/core/store.ts";

const queues = new WeakMap<Store, ReturnType<typeof turns>>();

/** Retention, checks and backups take turns, so that none sees files vanish under it. Other writes go on. */
export function undisturbed<T>(store: Store, work: () => Promise<T>): Promise<T> {
  const inTurn = queues.get(store) ?? turns();
  queues.set(store, inTurn);
  return inTurn(work);
}
