import { addDays, daysFrom } from "../../model/calendar.ts";
import { PARTIES, SEVERITIES } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import { DAY_MS, localDay } from "../../model/time-zone.ts";
import { VERDICTS } from "../../model/verdict.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import type { Library } from "../../store/reference/library.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { changeOf } from "../measures/change.ts";
import { type Counter, countOf, type Travel, travelOf } from "../measures/counter.ts";
import { placesOf } from "../measures/hot-spots.ts";
import { rank, rankedOf } from "../measures/ranking.ts";
import type { Selection } from "../measures/selection.ts";
import { shareAssessed, tallyOf, totalOf } from "../measures/tally.ts";
import { trendOf } from "../measures/trend.ts";
import { scopeOf } from "./scope.ts";
import type { Bucket, Days, Dimension, Fleet, Kilometre, RunFilter } from "./shapes.ts";

export interface FleetOptions extends RunFilter {
  rule?: string;
  bucket?: Bucket;
  /** How many rows each list has. */
  top?: number;
  silent_days?: number;
}

const latestKnown = new WeakMap<
  Store,
  { stamp: string; runs: { vehicle: string | null; endMs: number; run: string }[] }
>();

/** Each vehicle's, the oldest first. They are kept until a run comes or goes. */
async function latestRuns(store: Store) {
  const [{ stamp }] = await store.rows<{ stamp: string }>(
    `SELECT concat(bit_xor(hash(rowid, "end"))) AS stamp FROM run_records WHERE current`,
  );
  let known = latestKnown.get(store);
  if (known?.stamp !== stamp) {
    const runs = await store.rows<NonNullable<typeof known>["runs"][number]>(
      `SELECT vehicle, epoch_ms(max("end")) AS endMs, arg_max(id, "end") AS run FROM run_records WHERE current
       GROUP BY vehicle ORDER BY endMs, vehicle`,
    );
    known = { stamp, runs };
    latestKnown.set(store, known);
  }
  return known.runs;
}

/** A vehicle that has only moved to another line is not silent, so its last run is sought everywhere. */
async function silentVehicles(
  store: Store,
  counter: Counter,
  { zone, line, vehicle }: Selection,
  days: number,
  top: number,
): Promise<Fleet["silent"]> {
  const latest = await latestRuns(store);
  if (latest.length === 0) return { days, as_of: null, total: 0, items: [] };
  // One recorder with its clock in the future must not silence the whole fleet.
  const asOfMs = Math.min(latest[latest.length - 1].endMs, Date.now());
  const chosen = await counter.travel({ zone, line, vehicle }, "vehicle");
  const silent = latest.flatMap(({ vehicle, endMs, run }) => {
    const silentDays = Math.floor((asOfMs - endMs) / DAY_MS);
    if (vehicle === null || silentDays < days || !chosen.has(vehicle)) return [];
    return { vehicle, last_seen: new Date(endMs).toISOString(), last_run: run, days: silentDays };
  });
  return { days, as_of: new Date(asOfMs).toISOString(), total: silent.length, items: silent.slice(0, top) };
}

/** The days asked for, or else the first and the last on which a chosen run began. */
export function daysShown({ zone, from, to }: Selection, { runs, firstMs, lastMs }: Travel): Days | undefined {
  if (runs === 0) return from && to ? { from, to } : undefined;
  return { from: from ?? localDay(zone, firstMs), to: to ?? localDay(zone, lastMs) };
}

const RECENT_DAYS = 30;

/** All the stored days have no period before them, so their latest are compared with those before: at most half of them. */
function daysCompared({ from: asked }: Selection, { from, to }: Days): Days {
  if (asked) return { from, to };
  const days = Math.max(1, Math.min(RECENT_DAYS, Math.floor(daysFrom(from, to) / 2)));
  return { from: addDays(to, 1 - days), to };
}

function bucketFor({ from, to }: Days): Bucket {
  const days = daysFrom(from, to);
  return days <= 62 ? "day" : days <= 370 ? "week" : "month";
}

function extentsOf({ lines }: Library, kilometres: Kilometre[]): Fleet["places"] {
  const places = [...groupBy(kilometres, ({ line }) => line)].map(([id, spots]) => {
    const { stations = [], speeds = [] } = lines.find((line) => line.id === id) ?? {};
    const pks = [...spots.flatMap((it) => [it.pk_from, it.pk_to]), ...speeds.flatMap((it) => [it.from, it.to])];
    return [id, { stations, from: pks.reduce((a, b) => Math.min(a, b)), to: pks.reduce((a, b) => Math.max(a, b)) }];
  });
  return Object.fromEntries(places);
}

export async function readFleet(store: Store, lens: Lens, options: FleetOptions = {}): Promise<Fleet> {
  const { bucket: asked, top = 20, silent_days = 7, ...filter } = options;
  const [{ library, selection }, counter] = await Promise.all([scopeOf(store, lens, filter), cachedCounter(store)]);
  const violations: Selection = { ...selection, kind: "violation" };

  async function figures(): Promise<Omit<Fleet, "silent">> {
    const travel = await travelOf(counter, selection);
    const days = daysShown(selection, travel);
    const bucket = asked ?? (days ? bucketFor(days) : "day");
    const trend = days ? await trendOf(counter, selection, days, bucket) : [];
    const verdicts = await counter.travel(selection, "verdict");
    const severities = await counter.findings(violations, "severity");
    const parties = await counter.findings(violations, "responsible");
    const places = await placesOf(counter, selection, library.lines);
    async function ranked(by: Dimension): Promise<Fleet["by"][Dimension]> {
      const rows = await rank(counter, selection, by, by === "driver" ? lens.driver : undefined);
      return {
        total: rows.length,
        standing_out: rows.filter((it) => it.stands_out).length,
        items: rows.slice(0, top).map(rankedOf),
      };
    }
    return {
      time_zone: selection.zone,
      from: days?.from ?? filter.from ?? null,
      to: days?.to ?? filter.to ?? null,
      bucket,
      total: tallyOf(travel, await countOf(counter, violations)),
      share_assessed: shareAssessed(travel),
      speed_only_runs: (await counter.travel(selection, "coverage")).get("speed_only")?.runs ?? 0,
      change: days && days.from <= days.to ? await changeOf(counter, selection, daysCompared(selection, days)) : null,
      advisories: totalOf((await countOf(counter, { ...selection, kind: "advisory" })).statuses),
      verdicts: Object.fromEntries(VERDICTS.map((it) => [it, verdicts.get(it)?.runs ?? 0])) as Fleet["verdicts"],
      waiting: Object.fromEntries(
        SEVERITIES.map((it) => [it, severities.get(it)?.statuses.unreviewed ?? 0]),
      ) as Fleet["waiting"],
      responsible: Object.fromEntries(
        PARTIES.map((it) => [it, tallyOf(travel, parties.get(it)).standing]),
      ) as Fleet["responsible"],
      trend: trend.map((it) => ({ period: it.from, to: it.to, ...tallyOf(it.travel, it.count) })),
      by: {
        rule: await ranked("rule"),
        line: await ranked("line"),
        vehicle: await ranked("vehicle"),
        driver: await ranked("driver"),
      },
      ...places,
      places: extentsOf(library, places.kilometres),
    };
  }
  const [silent, rest] = await Promise.all([silentVehicles(store, counter, selection, silent_days, top), figures()]);
  return { ...rest, silent };
}
