import type { Store } from "../../store/core/store.ts";
import { compactSamples } from "../../store/samples/compact.ts";
import { type FleetChanges, judgeFleet } from "../judging/judge-fleet.ts";

/** The work that follows one or many commits. It is safe to repeat, and resumes after a crash. */
export async function settle(store: Store): Promise<FleetChanges> {
  const unsettled = await store.rows("FROM unsettled_runs LIMIT 1");
  const changes = unsettled.length > 0 ? await store.write("baliza", judgeFleet) : { added: [], withdrawn: [] };
  await compactSamples(store);
  return changes;
}
