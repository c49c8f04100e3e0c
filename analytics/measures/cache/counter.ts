/** The counts from memory, for the pages. It is the only way into the cache, and a test holds it equal to SQL. */
import { perObject, remember } from "../../../model/cache.ts";
import { SEVERITIES } from "../../../model/finding.ts";
import { DECISIONS, STANDING } from "../../../model/verdict.ts";
import type { Store } from "../../../store/core/store.ts";
import { type Count, type Counter, type Grouping, type Groups, NO_COUNT, type Slice, type Travel } from "../counter.ts";
import { keySql } from "../relations.ts";
import { countsTrailing, findingConditions, travelConditions } from "../selection.ts";
import type { FindingOrder } from "../shapes.ts";
import { recordsAt, sqlCounter } from "../sql-counter.ts";
import { type Cache, cacheOf } from "./follow.ts";
import type { Words } from "./mirror.ts";
import { chooser, firstRows, groupsOf, recall, where } from "./rows.ts";

const WIDTH = DECISIONS.length;
export const STANDS = Uint8Array.from(DECISIONS, (decision) => Number(STANDING.includes(decision)));

const STANDING_BITS = STANDS.reduce((bits, stands, decision) => bits | (stands << decision), 0);

/**
 * The one pass that most of a page's time goes to. A group has eight counters: one for each of the four decisions, its runs
 * with a fallen finding and with a standing one, and the last run of each. Named constants would make it a third slower.
 */
function pass(
  rows: Uint32Array,
  codes: Words["codes"] | undefined,
  status: Uint8Array,
  run: Uint32Array,
  groups: number,
) {
  const counters = new Int32Array(groups * 8);
  const standing = STANDING_BITS | 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const at = codes === undefined ? 0 : codes[row] << 3;
    const decision = status[row];
    const own = run[row] | 0;
    // Without branches, which reviews scattered among the rows would defeat.
    const runs = at + 4 + ((standing >> decision) & 1);
    const differs = counters[runs + 2] ^ own;
    counters[at + decision]++;
    counters[runs] += (differs | (0 - differs) | 0) >>> 31;
    counters[runs + 2] = own;
  }
  return counters;
}

function countFindings({ findings, status }: Cache, rows: Uint32Array, by?: Grouping<string>): Groups<Count> {
  const { codes, values } = groupsOf(findings, rows, by);
  const counts = pass(rows, codes, status, findings.words.run_id.codes, values.length);
  const highest = new Float64Array(values.length).fill(Number.NEGATIVE_INFINITY);
  const { observed } = findings.numbers;
  for (let i = 0, end = by === "limit_source" ? rows.length : 0; codes && i < end; i++) {
    const row = rows[i];
    if (STANDS[status[row]] && observed[row] > highest[codes[row]]) highest[codes[row]] = observed[row];
  }
  const groups: Groups<Count> = new Map();
  for (let group = 0; group < values.length; group++) {
    const at = group * 8;
    let all = 0;
    for (let i = 0; i < WIDTH; i++) all += counts[at + i];
    if (all === 0) continue;
    const statuses = { ...NO_COUNT.statuses };
    for (let i = 0; i < WIDTH; i++) statuses[DECISIONS[i]] = counts[at + i];
    const most = Number.isFinite(highest[group]) ? highest[group] : null;
    groups.set(values[group], { statuses, runs: counts[at + 5], highest: most });
  }
  return groups;
}

function countTravel(
  { travel }: Cache,
  rows: Uint32Array,
  by: Grouping<string> | undefined,
  withTrailing: boolean,
  lineWeights?: Groups<number>,
): Groups<Travel> {
  const { codes, values } = groupsOf(travel, rows, by);
  const { start_ms, distance_km, assessed_km, is_trailing, assessed } = travel.numbers;
  const { run_id: run, line } = travel.words;
  const weights = Float64Array.from(line.values, (id) => lineWeights?.get(id) ?? 0);
  const sums = new Array<Travel | undefined>(values.length);
  const lastRun = new Uint32Array(values.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const group = codes ? codes[row] : 0;
    // Written out, because sums on a spread copy are several times slower.
    sums[group] ??= {
      runs: 0,
      runsAssessed: 0,
      distanceKm: 0,
      assessedKm: 0,
      weightedKm: 0,
      firstMs: start_ms[row],
      lastMs: start_ms[row],
    };
    const sum = sums[group];
    if (lastRun[group] !== run.codes[row]) {
      lastRun[group] = run.codes[row];
      sum.runs++;
      sum.runsAssessed += assessed[row];
      if (start_ms[row] < sum.firstMs) sum.firstMs = start_ms[row];
      if (start_ms[row] > sum.lastMs) sum.lastMs = start_ms[row];
    }
    if (is_trailing[row] && !withTrailing) continue;
    sum.distanceKm += distance_km[row];
    sum.assessedKm += assessed_km[row];
    sum.weightedKm += distance_km[row] * weights[line.codes[row]];
  }
  const groups: Groups<Travel> = new Map();
  for (const [group, sum] of sums.entries()) if (sum) groups.set(values[group], sum);
  return groups;
}

/** More milliseconds than lie between any two recorded instants. */
const ERA_MS = 2 ** 49;

/** A finding's rank is its severity's era, and then its start. */
const eraOf = (order: FindingOrder, severity: unknown): number =>
  order === "severity" ? -ERA_MS * (SEVERITIES as readonly unknown[]).indexOf(severity) : 0;

function sliceOf({ findings }: Cache, rows: Uint32Array, slice: Slice, afterKey: number): number[] {
  const { order, limit, offset = 0, after } = slice;
  const { start_ms, key } = findings.numbers;
  const { codes, values } = findings.words.severity;
  const [eras, sign] = [values.map((severity) => eraOf(order, severity)), order === "newest" ? -1 : 1];
  const rank = (row: number): number => eras[codes[row]] + sign * start_ms[row];
  const afterRank = after ? eraOf(order, after.severity) + sign * Date.parse(after.start) : 0;
  const later = after ? where(rows, (row) => (rank(row) - afterRank || key[row] - afterKey) > 0) : rows;
  return firstRows(later, offset + limit, rank, key).slice(offset);
}

const travelCounts = perObject((_: Uint32Array) => new Map<string, Groups<Travel>>());

/** For one answer: it counts the store as it is now. */
export async function cachedCounter(store: Store): Promise<Counter> {
  const cache = await cacheOf(store);
  const { findings, status } = cache;
  const withStatus = { ...findings, words: { ...findings.words, status: { codes: status, values: [...DECISIONS] } } };
  const [chooseFindings, chooseTravel] = [
    chooser(withStatus, cache.findingRows),
    chooser(cache.travel, cache.travelRows),
  ];
  // Several measures of one answer ask for the same counts. Those of travel outlast it, since no review alters them.
  const [counted, travelled] = [new Map<string, Groups<Count>>(), travelCounts(cache.travelRows)];
  return {
    async findings(selection, by) {
      // The cache holds no ids of findings.
      if (selection.id) return sqlCounter(store).findings(selection, by);
      const conditions = findingConditions(selection);
      return remember(counted, JSON.stringify([conditions, by]), () =>
        countFindings(cache, chooseFindings(conditions), by),
      );
    },

    async travel(selection, by, weights) {
      const [conditions, trailing] = [travelConditions(selection), countsTrailing(selection, by)];
      return recall(travelled, JSON.stringify([conditions, by, trailing, [...(weights ?? [])]]), () =>
        countTravel(cache, chooseTravel(conditions), by, trailing, weights),
      );
    },

    async list(selection, slice) {
      // Only a filter on the state of review is too slow in SQL, which must join every finding to its reviews.
      if (!selection.status || selection.id) return sqlCounter(store).list(selection, slice);
      const [after] = slice.after
        ? await store.rows<{ key: number }>(`SELECT ${keySql("$id::VARCHAR")} AS key`, { id: slice.after.id })
        : [];
      const rows = sliceOf(cache, chooseFindings(findingConditions(selection)), slice, after?.key);
      const { place, key } = findings.numbers;
      const records = await recordsAt(
        store,
        rows.map((row) => place[row]),
      );
      if (rows.every((row, i) => records[i]?.key === key[row])) {
        return records.map((record, i) => ({ ...record, status: DECISIONS[status[rows[i]]] }));
      }
      // Rowids shift when DuckDB reclaims the room of deleted rows, and no log says so.
      await cacheOf(store, { distrust: true });
      return sqlCounter(store).list(selection, slice);
    },
  };
}
