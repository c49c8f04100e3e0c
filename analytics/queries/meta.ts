/** What every page needs: the store's lines, rules, vehicles and drivers. */
import { describeRulebook, RULE_SUMMARIES } from "../../rules/catalogue.ts";
import type { Lens } from "../../store/access/lens.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { travelOf } from "../measures/counter.ts";
import { daysShown } from "./fleet.ts";
import { scopeOf } from "./scope.ts";
import type { StoreMeta } from "./shapes.ts";

export async function readMeta(store: Store, lens: Lens): Promise<StoreMeta> {
  const simulated = Boolean(await readSetting(store, "simulated"));
  const [{ library, selection }, counter] = await Promise.all([scopeOf(store, lens), cachedCounter(store)]);
  const travel = await travelOf(counter, selection);
  const { from = null, to = null } = daysShown(selection, travel) ?? {};
  const valuesOf = async (column: "vehicle" | "driver"): Promise<string[]> =>
    [...(await counter.travel(selection, column)).keys()].filter((value) => value !== null);
  const rules = [...library.rulebooks.flatMap((file) => describeRulebook(file).rules), ...RULE_SUMMARIES];
  return {
    simulated,
    operator_name: (await readSetting<string>(store, "operator_name")) ?? null,
    time_zone: selection.zone,
    lines: library.lines.map(({ id, name = null, timezone = "UTC" }) => ({ id, name, time_zone: timezone })),
    rules: [...new Map(rules.map(({ id, title, explanation }) => [id, { id, title, explanation }])).values()],
    vehicles: (await valuesOf("vehicle")).sort(),
    drivers: (await valuesOf("driver")).map(lens.driver).sort(),
    runs: travel.runs,
    from,
    to,
  };
}
