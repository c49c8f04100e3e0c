/** Choosing, grouping and ordering the rows of a mirror. */
import { perObject, remember } from "../../../model/cache.ts";
import { labelKey } from "../../../model/label.ts";
import type { Grouping } from "../counter.ts";
import type { Condition } from "../selection.ts";
import type { Words } from "./mirror.ts";

export interface Columns {
  numbers: Record<string, Float64Array>;
  words: Record<string, Words>;
}

/** The rows that pass, in their order. Several times faster than a typed array's own `filter`. */
export function where(rows: Uint32Array, passes: (row: number) => unknown): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (passes(rows[i])) kept[count++] = rows[i];
  return kept.subarray(0, count);
}

function withCode(rows: Uint32Array, codes: Words["codes"], wanted: Uint8Array): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    kept[count] = rows[i];
    count += wanted[codes[rows[i]]];
  }
  return kept.subarray(0, count);
}

function between(rows: Uint32Array, values: Float64Array, least: number, below: number): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++)
    if (values[rows[i]] >= least && values[rows[i]] < below) kept[count++] = rows[i];
  return kept.subarray(0, count);
}

const ZONE_ROWS = 1024;
const zones = new WeakMap<Uint32Array, { from: number; low: number; high: number }[]>();

/** Rows lie nearly in order of time, so the stretches at either end that hold none of a period are left out unread. */
function nearPeriod(rows: Uint32Array, startMs: Float64Array, least: number, below: number): Uint32Array {
  const wanted = remember(zones, rows, () =>
    Array.from({ length: Math.ceil(rows.length / ZONE_ROWS) }, (_, zone) => {
      const from = zone * ZONE_ROWS;
      let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (let i = from, to = Math.min(rows.length, from + ZONE_ROWS); i < to; i++) {
        if (startMs[rows[i]] < low) low = startMs[rows[i]];
        if (startMs[rows[i]] > high) high = startMs[rows[i]];
      }
      return { from, low, high };
    }),
  ).filter(({ low, high }) => high >= least && low < below);
  return rows.subarray(wanted[0]?.from ?? rows.length, (wanted.at(-1)?.from ?? 0) + ZONE_ROWS);
}

/** All the rows by a column's code. A change to the mirror gives it new arrays, and so ends this too. */
const byCode = new WeakMap<Words["codes"], { starts: Uint32Array; rows: Uint32Array }>();

function allWithCode(all: Uint32Array, { codes, values }: Words, code: number): Uint32Array {
  const { starts, rows } = remember(byCode, codes, () => {
    const next = new Uint32Array(values.length + 1);
    for (let i = 0; i < all.length; i++) next[codes[all[i]] + 1]++;
    for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
    const sorted = { starts: next.slice(), rows: new Uint32Array(all.length) };
    for (let i = 0; i < all.length; i++) sorted.rows[next[codes[all[i]]]++] = all[i];
    return sorted;
  });
  return rows.subarray(starts[code] ?? all.length, starts[code + 1]);
}

function rowsPassing(
  { numbers, words }: Columns,
  all: Uint32Array,
  rows: Uint32Array,
  condition: Condition,
): Uint32Array {
  if (!("among" in condition)) {
    const { column, least = Number.NEGATIVE_INFINITY, below = Number.POSITIVE_INFINITY } = condition;
    const values = numbers[column];
    return between(column === "start_ms" ? nearPeriod(rows, values, least, below) : rows, values, least, below);
  }
  const { column, among, asLabel } = condition;
  const { codes, values } = words[column];
  const wanted = new Uint8Array(values.length);
  for (let code = 0; code < values.length; code++) {
    const word = values[code];
    if (word !== null && among.includes(asLabel ? labelKey(word) : word)) wanted[code] = 1;
  }
  const only = wanted.indexOf(1);
  // A review changes a status in place, so that column cannot be kept in order.
  const ordered = rows === all && column !== "status" && only >= 0 && only === wanted.lastIndexOf(1);
  return ordered ? allWithCode(all, words[column], only) : withCode(rows, codes, wanted);
}

const MOST_KEPT = 32;

/** `remember` for large values: it keeps only the few that were last used. */
export function recall<T>(kept: Map<string, T>, key: string, make: () => T): T {
  const value = kept.get(key) ?? make();
  kept.delete(key);
  if (kept.set(key, value).size > MOST_KEPT) kept.delete(kept.keys().next().value as string);
  return value;
}

/** A change to the mirror gives it new rows, and so ends these. */
const chosenRows = perObject((_: Uint32Array) => new Map<string, Uint32Array>());

/** Answers ask several things of the same rows, so each step of choosing them is remembered, unless a review may alter it. */
export function chooser(columns: Columns, all: Uint32Array): (conditions: Condition[]) => Uint32Array {
  const [lasting, passing] = [chosenRows(all), new Map<string, Uint32Array>()];
  return (conditions) =>
    conditions.reduce((rows, condition, i) => {
      const steps = conditions.slice(0, i + 1);
      const chosen = steps.some(({ column }) => column === "status") ? passing : lasting;
      return recall(chosen, JSON.stringify(steps), () => rowsPassing(columns, all, rows, condition));
    }, all);
}

/** Each row's group. Without `codes`, all are in the first. */
export function groupsOf(
  { numbers, words }: Columns,
  rows: Uint32Array,
  by: Grouping<string> | undefined,
): Pick<Words, "values"> & Partial<Words> {
  if (typeof by !== "object") return by ? words[by] : { values: [null] };
  const start = numbers.start_ms;
  const edges = Float64Array.from(by, ([, fromMs]) => fromMs);
  const codes = new Uint32Array(start.length);
  const last = edges.length - 1;
  const perMs = last > 0 ? last / (edges[last] - edges[0]) : 0;
  for (let i = 0; i < rows.length; i++) {
    const ms = start[rows[i]];
    // Periods are nearly even, so a guess is at most a step or two out.
    let code = Math.max(0, Math.min(last, Math.floor((ms - edges[0]) * perMs)));
    while (code > 0 && ms < edges[code]) code--;
    while (code < last && ms >= edges[code + 1]) code++;
    codes[rows[i]] = code;
  }
  return { codes, values: by.map(([name]) => name) };
}

/** The `count` rows of lowest rank, in order. `keys` break ties, so that pages never overlap. */
export function firstRows(
  rows: Uint32Array,
  count: number,
  rank: (row: number) => number,
  keys: Float64Array,
): number[] {
  // No row above the count-th lowest of a sample can be among the first, which spares sorting nearly all.
  const stride = Math.max(1, Math.floor(Math.sqrt(rows.length / (count + 1))));
  const sample = Float64Array.from({ length: rows.length / stride }, (_, i) => rank(rows[i * stride])).sort();
  const bound = sample[count] ?? Number.POSITIVE_INFINITY;
  return Array.from(where(rows, (row) => rank(row) <= bound))
    .sort((a, b) => rank(a) - rank(b) || keys[a] - keys[b])
    .slice(0, count);
}
