import { compactSamples } from "../samples/compact.ts";
import type { Store } from "../store/store.ts";

/** The work that follows one or many commits. It is safe to repeat, and resumes after a crash. */
export async function settle(store: Store): Promise<void> {
  await compactSamples(store);
}
