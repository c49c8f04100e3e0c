/** One driver's history, repeats and habits. */
import { addDays, daysFrom } from "../../model/calendar.ts";
import { startOfDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { type Counter, countOf, travelOf } from "../measures/counter.ts";
import { chargedTo } from "../measures/ranking.ts";
import { readKilometres } from "../measures/relations.ts";
import type { Selection } from "../measures/selection.ts";
import { tallyOf } from "../measures/tally.ts";
import { trendOf } from "../measures/trend.ts";
import { daysShown } from "../queries/fleet.ts";
import { scopeOf } from "../queries/scope.ts";
import type { Days } from "../queries/shapes.ts";
import { allDrivers } from "./drivers.ts";
import { compareHabits } from "./habits.ts";
import type { DriverPage, DriverQuery, Repeat } from "./shapes.ts";

/** Our default: how somebody drove longer ago says little of today. */
const HABIT_DAYS = 180;

async function repeatsOf(counter: Counter, own: Selection): Promise<Repeat[]> {
  const repeats: Repeat[] = [];
  for (const kind of ["violation", "advisory"] as const) {
    const rules = [...(await counter.findings({ ...own, kind }, "rule"))].sort(([, a], [, b]) => b.runs - a.runs);
    for (const [rule, { runs }] of rules) {
      if (rule === null || runs < 2) continue;
      const places = [...(await counter.findings({ ...own, kind, rule }, "kilometre"))].flatMap(([key, count]) => {
        if (key === null || count.runs < 2) return [];
        const { kms, line } = readKilometres(key, 1);
        return { line, pk_from: kms[0], pk_to: kms[0] + 1, runs: count.runs };
      });
      repeats.push({ rule, kind, runs, places: places.sort((a, b) => b.runs - a.runs || a.pk_from - b.pk_from) });
    }
  }
  return repeats;
}

/** The latest of the days on which the driver ran. Others' runs of some later days are compared too. */
function habitWindow(zone: string, driven: Days) {
  const from = [driven.from, addDays(driven.to, 1 - HABIT_DAYS)].sort()[1];
  const after = (days: number): number => startOfDay(zone, addDays(driven.to, days));
  return {
    from,
    fromMs: after(1 - HABIT_DAYS),
    ownFromMs: startOfDay(zone, from),
    toMs: after(1),
    othersToMs: after(31),
  };
}

export async function readDriver(
  store: Store,
  lens: Lens,
  id: string,
  query: DriverQuery = {},
): Promise<DriverPage | undefined> {
  const { from, to } = query;
  const [counter, { selection }] = await Promise.all([
    cachedCounter(store),
    scopeOf(store, lens, { from, to, driver: id }),
  ]);
  const { zone, drivers: [driver] = [] } = selection;
  if (driver === undefined) return undefined;
  const own = chargedTo("driver", selection);
  const travel = await travelOf(counter, own);
  const driven = daysShown({ zone }, travel);
  const window = driven && habitWindow(zone, driven);
  const compared = (await counter.travel({ zone, from, to }, "driver")).size;
  const [habits, [{ waiting }], all] = await Promise.all([
    window ? compareHabits(store, driver, window, compared) : [],
    store.rows<{ waiting: number }>("SELECT count(*) AS waiting FROM runs_without_habits"),
    allDrivers(store, lens, counter, query),
  ]);
  const sampled = all.drivers.find((it) => it.driver === id);
  if (!sampled) return undefined;

  const fleet = chargedTo("driver", all.selection);
  const days = daysShown(selection, travel);
  const bucket = days && daysFrom(days.from, days.to) <= 120 ? "week" : "month";
  const history = days ? await trendOf(counter, own, days, bucket) : [];
  return {
    ...all.shown(sampled),
    time_zone: zone,
    fleet: tallyOf(await travelOf(counter, fleet), await countOf(counter, fleet)),
    bucket,
    history: history.map((it) => ({ period: it.from, to: it.to, ...tallyOf(it.travel, it.count) })),
    repeats: await repeatsOf(counter, own),
    habits,
    habits_from: window?.from ?? null,
    habits_to: driven?.to ?? null,
    runs_to_measure: waiting,
  };
}
