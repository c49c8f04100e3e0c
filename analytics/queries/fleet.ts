import { SEVERITIES } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { bucketFor, daysOf, periodCodes, periodsOf } from "./periods.ts";
import { type Scope, scopeOf, selectFindings, selectRuns, whereWord } from "./select.ts";
import type { Bucket, Dimension, Fleet, HotSpot, RunFilter } from "./shapes.ts";
import { countBy, hotSpotsOf, NO_TRAVEL, tallyOf, travelBy } from "./tally.ts";

export interface FleetOptions extends RunFilter {
  rule?: string;
  bucket?: Bucket;
  /** How many rows each list has. */
  top?: number;
  silent_days?: number;
}

interface Selection {
  scope: Scope;
  runs: Uint32Array;
  violations: Uint32Array;
}

const byKey = (a: string | null, b: string | null): number => ((a ?? "") < (b ?? "") ? -1 : 1);

function breakdown({ scope, runs, violations }: Selection, by: Dimension, top: number): Fleet["by"][Dimension] {
  const found = scope.findings.words[by];
  const counts = countBy(scope, violations, found.codes, found.values.length + 1);
  const codes = new Map(found.values.map((value, code) => [value, code]));
  const driven = by === "rule" ? undefined : scope.runs.words[by];
  const travel = travelBy(scope, runs, driven?.codes, driven?.values.length);
  const travelOf = new Map(driven?.values.map((value, code) => [value, travel[code]]));
  const items = [...new Set([...found.values, ...travelOf.keys()])].flatMap((value) => {
    const own = travelOf.get(value) ?? NO_TRAVEL;
    const tally = tallyOf(driven ? own : travel[0], counts(codes.get(value) ?? found.values.length));
    if (own.runs === 0 && !Object.values(tally.violations).some(Boolean)) return [];
    return { key: by === "driver" ? scope.lens.driver(value) : value, ...tally };
  });
  // Ties are ordered by what this user sees, since the order of the real ids would betray them.
  items.sort((a, b) => (b.rate ?? 0) - (a.rate ?? 0) || b.standing - a.standing || byKey(a.key, b.key));
  return { total: items.length, items: items.slice(0, top) };
}

/** A vehicle that has only moved to another line is not silent, so its last run is sought everywhere. */
function silentVehicles(
  scope: Scope,
  { line, vehicle, silent_days: days = 7 }: FleetOptions,
  top: number,
): Fleet["silent"] {
  const { words, numbers, all } = scope.runs;
  const { codes, values } = words.vehicle;
  const { end } = numbers;
  const latest = new Int32Array(values.length).fill(-1);
  let asOfMs = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < all.length; i++) {
    const row = all[i];
    if (latest[codes[row]] < 0 || end[row] > end[latest[codes[row]]]) latest[codes[row]] = row;
    asOfMs = Math.max(asOfMs, end[row]);
  }
  // One recorder with its clock in the future must not silence the whole fleet.
  asOfMs = Math.min(asOfMs, Date.now());
  const chosen = new Set<number>();
  for (const row of selectRuns(scope, { line, vehicle })) if (codes[row] > 0) chosen.add(latest[codes[row]]);
  const silent = [...chosen].filter((row) => asOfMs - end[row] >= days * DAY_MS).sort((a, b) => end[a] - end[b]);
  return {
    days,
    as_of: all.length > 0 ? new Date(asOfMs).toISOString() : null,
    total: silent.length,
    items: silent.slice(0, top).map((row) => ({
      vehicle: values[codes[row]] as string,
      last_seen: new Date(end[row]).toISOString(),
      last_run: words.id.values[words.id.codes[row]] as string,
      days: Math.floor((asOfMs - end[row]) / DAY_MS),
    })),
  };
}

function trendOf(
  { scope, runs, violations }: Selection,
  options: FleetOptions,
): Pick<Fleet, "from" | "to" | "bucket" | "trend"> {
  const [runStart, findingStart] = [scope.runs.numbers.start, scope.findings.numbers.start];
  const days = [daysOf(scope.zone, runStart, runs), daysOf(scope.zone, findingStart, violations)];
  const seen = days.flatMap((ends) => ends ?? []).sort();
  const [from, to] = [options.from ?? seen[0] ?? null, options.to ?? seen.at(-1) ?? null];
  if (!from || !to) return { from, to, bucket: options.bucket ?? "day", trend: [] };
  const bucket = options.bucket ?? bucketFor(from, to);
  const periods = periodsOf(from, to, bucket);
  const travel = travelBy(scope, runs, periodCodes(scope.zone, periods, runStart, runs), periods.length);
  const counts = countBy(scope, violations, periodCodes(scope.zone, periods, findingStart, violations), periods.length);
  return { from, to, bucket, trend: periods.map((period, i) => ({ ...period, ...tallyOf(travel[i], counts(i)) })) };
}

function placesOf({ library }: Scope, hotSpots: HotSpot[]): Fleet["places"] {
  const places = [...groupBy(hotSpots, ({ line }) => line)].map(([id, spots]) => {
    const { stations = [], speeds = [] } = library.lines.find((line) => line.id === id) ?? {};
    const pks = [...spots.flatMap((it) => [it.pk_from, it.pk_to]), ...speeds.flatMap((it) => [it.from, it.to])];
    return [id, { stations, from: pks.reduce((a, b) => Math.min(a, b)), to: pks.reduce((a, b) => Math.max(a, b)) }];
  });
  return Object.fromEntries(places);
}

export async function readFleet(store: Store, lens: Lens, options: FleetOptions = {}): Promise<Fleet> {
  const scope = await scopeOf(store, lens, options.line);
  const { top = 20 } = options;
  const { kind, severity } = scope.findings.words;
  const { verdict } = scope.runs.words;
  const runs = selectRuns(scope, options);
  const findings = selectFindings(scope, options);
  const violations = whereWord(findings, kind, (it) => it === "violation");
  const selection = { scope, runs, violations };
  const hotSpots = hotSpotsOf(scope, violations);
  const ofSeverity = countBy(scope, violations, severity.codes, severity.values.length);
  const ofVerdict = travelBy(scope, runs, verdict.codes, verdict.values.length);
  const runsWith = (name: string): number => ofVerdict[verdict.values.indexOf(name)]?.runs ?? 0;
  const waiting = SEVERITIES.map((name) => [name, ofSeverity(severity.values.indexOf(name)).unreviewed]);
  return {
    time_zone: scope.zone,
    ...trendOf(selection, options),
    total: tallyOf(travelBy(scope, runs)[0], countBy(scope, violations)(0)),
    advisories: findings.length - violations.length,
    verdicts: {
      compliant: runsWith("compliant"),
      violations: runsWith("violations"),
      incomplete: runsWith("incomplete"),
    },
    waiting: Object.fromEntries(waiting),
    by: {
      rule: breakdown(selection, "rule", top),
      line: breakdown(selection, "line", top),
      vehicle: breakdown(selection, "vehicle", top),
      driver: breakdown(selection, "driver", top),
    },
    hot_spots: hotSpots,
    places: placesOf(scope, hotSpots),
    silent: silentVehicles(scope, options, top),
  };
}
