/** Who was last analysed when, against the roster. */
import { addDays } from "../../model/calendar.ts";
import { localDay, startOfDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { type Counter, NO_COUNT, NO_TRAVEL, travelOf } from "../measures/counter.ts";
import { type Contender, compare, rankedOf } from "../measures/ranking.ts";
import { scopeOf } from "../queries/scope.ts";
import type { Paging } from "../queries/shapes.ts";
import { type Driver, type DriverList, type DriverQuery, SAMPLING_STATES, type SamplingState } from "./shapes.ts";

/** Our default. Regulation 1078/2012 leaves it to each operator's own plan. */
const ANALYSE_WITHIN_DAYS = 180;

const IDLE: Contender = { key: null, travel: NO_TRAVEL, count: NO_COUNT, expected: null, stands_out: false };

/** Simulated runs never reach today, so there the latest of them stands for it. */
async function todayOf(store: Store, counter: Counter, zone: string): Promise<string> {
  const latest = (await readSetting(store, "simulated")) ? await travelOf(counter, { zone }) : undefined;
  return localDay(zone, latest?.runs ? latest.lastMs : Date.now());
}

/** Every driver of the roster or of a run, as this user sees them. */
export async function allDrivers(store: Store, lens: Lens, counter: Counter, query: DriverQuery) {
  const { from, to, days = ANALYSE_WITHIN_DAYS } = query;
  const { library, selection } = await scopeOf(store, lens, { from, to });
  const { zone } = selection;
  const as_of = query.as_of ?? (await todayOf(store, counter, zone));
  const roster = new Set(library.roster.map(({ driver }) => driver));
  const compared = new Map((await compare(counter, selection, "driver")).map((it) => [it.key, it]));
  const analysed = await counter.travel({ zone, to: as_of, analysed: true }, "driver");
  const known = from || to ? await counter.travel({ zone }, "driver") : compared;
  const overdueBeforeMs = startOfDay(zone, addDays(as_of, -days));

  const drivers: Sampled[] = [];
  for (const id of new Set([...roster, ...known.keys(), ...compared.keys()])) {
    if (id === null) continue;
    const [on_roster, lastMs] = [roster.has(id), analysed.get(id)?.lastMs];
    const late = lastMs === undefined ? "never" : lastMs < overdueBeforeMs ? "overdue" : undefined;
    const state = !late ? "current" : roster.size > 0 && !on_roster ? "left" : late;
    drivers.push({ driver: lens.driver(id), on_roster, state, lastMs, figures: compared.get(id) ?? IDLE });
  }
  /** Only the drivers that are shown get their dates and rates, which take a while to work out. */
  function shown({ lastMs: ms, figures, ...driver }: Sampled): Driver {
    const { key, ...ranked } = rankedOf(figures);
    const last_analysed = ms === undefined ? null : new Date(ms).toISOString();
    return { ...driver, last_analysed, due: ms === undefined ? null : addDays(localDay(zone, ms), days), ...ranked };
  }
  return { drivers, shown, selection, days, as_of, roster: roster.size > 0 };
}

interface Sampled extends Pick<Driver, "driver" | "on_roster" | "state"> {
  lastMs: number | undefined;
  figures: Contender;
}

/** Those that stand out first, then those never analysed, then the longest overdue, and the rest by name: it is no league table. */
const urgencyOf = ({ state, figures }: Sampled): number => (figures.stands_out ? -1 : SAMPLING_STATES.indexOf(state));
function byUrgency(a: Sampled, b: Sampled): number {
  const longer = a.state === "overdue" && b.state === "overdue" ? Number(a.lastMs) - Number(b.lastMs) : 0;
  return urgencyOf(a) - urgencyOf(b) || longer || (a.driver < b.driver ? -1 : 1);
}

export async function listDrivers(
  store: Store,
  lens: Lens,
  options: DriverQuery & Paging & { state?: string; search?: string } = {},
): Promise<DriverList> {
  const { state, search = "", limit = 1000, offset = 0 } = options;
  const { drivers, shown, selection, ...plan } = await allDrivers(store, lens, await cachedCounter(store), options);
  const found = drivers.filter(({ driver }) => driver.toLowerCase().includes(search.toLowerCase()));
  const chosen = found.filter((it) => state?.split(",").includes(it.state) ?? true).sort(byUrgency);
  const countOf = (wanted: SamplingState): number => found.filter((it) => it.state === wanted).length;
  return {
    time_zone: selection.zone,
    ...plan,
    states: Object.fromEntries(SAMPLING_STATES.map((it) => [it, countOf(it)])) as DriverList["states"],
    standing_out: found.filter(({ figures }) => figures.stands_out).length,
    total: chosen.length,
    items: chosen.slice(offset, offset + limit).map(shown),
  };
}
