/** Choosing, grouping and ordering the rows of a mirror. */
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

export function rowsPassing({ numbers, words }: Columns, rows: Uint32Array, condition: Condition): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  if ("among" in condition) {
    const { codes, values } = words[condition.column];
    const wanted = new Uint8Array(values.length);
    for (let code = 0; code < values.length; code++) {
      const word = values[code];
      if (word !== null && condition.among.includes(condition.asLabel ? labelKey(word) : word)) wanted[code] = 1;
    }
    for (let i = 0; i < rows.length; i++) {
      kept[count] = rows[i];
      count += wanted[codes[rows[i]]];
    }
  } else {
    const { column, least = Number.NEGATIVE_INFINITY, below = Number.POSITIVE_INFINITY } = condition;
    const values = numbers[column];
    for (let i = 0; i < rows.length; i++)
      if (values[rows[i]] >= least && values[rows[i]] < below) kept[count++] = rows[i];
  }
  return kept.subarray(0, count);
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
