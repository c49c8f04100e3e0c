/** What every page needs: the store's lines, rules, vehicles and drivers. */
import { describeRulebook, RULE_SUMMARIES } from "../../rules/catalogue.ts";
import type { Lens } from "../../store/access/lens.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Words } from "./mirror.ts";
import { daysOf } from "./periods.ts";
import { scopeOf } from "./select.ts";
import type { StoreMeta } from "./shapes.ts";

function wordsIn(rows: Uint32Array, { codes, values }: Words): string[] {
  const used = new Uint8Array(values.length);
  for (let i = 0; i < rows.length; i++) used[codes[rows[i]]] = 1;
  return values.filter((value, code): value is string => value !== null && used[code] === 1);
}

export async function readMeta(store: Store, lens: Lens): Promise<StoreMeta> {
  const simulated = Boolean(await readSetting(store, "simulated"));
  const { runs, library, zone } = await scopeOf(store, lens);
  const [from = null, to = null] = daysOf(zone, runs.numbers.start, runs.all) ?? [];
  const rules = [...library.rulebooks.flatMap((file) => describeRulebook(file).rules), ...RULE_SUMMARIES];
  return {
    simulated,
    time_zone: zone,
    lines: library.lines.map(({ id, name = null, timezone = "UTC" }) => ({ id, name, time_zone: timezone })),
    rules: [...new Map(rules.map(({ id, title, explanation }) => [id, { id, title, explanation }])).values()],
    vehicles: wordsIn(runs.all, runs.words.vehicle).sort(),
    drivers: wordsIn(runs.all, runs.words.driver).map(lens.driver).sort(),
    runs: runs.all.length,
    from,
    to,
  };
}
