import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { compactSamples } from "../../store/samples/compact.ts";
import { carryFleetFindings } from "../judging/carry-over.ts";
import { type FleetChanges, judgeFleet } from "../judging/judge-fleet.ts";

/** Runs the rules over several runs on whatever has changed since they last ran. */
export async function settleFleet(tx: Transaction): Promise<FleetChanges> {
  const changes = await judgeFleet(tx);
  await carryFleetFindings(tx, changes.withdrawn, changes.added);
  return changes;
}

/** The work that follows one or many commits. It is safe to repeat, and resumes after a crash. */
export async function settle(store: Store): Promise<FleetChanges> {
  const unsettled = await store.rows("FROM unsettled_runs LIMIT 1");
  const changes = unsettled.length > 0 ? await store.write("baliza", settleFleet) : { added: [], withdrawn: [] };
  await compactSamples(store);
  return changes;
}
