/** From a filter to the rows of the index that pass it. */

import { addDays } from "../../model/calendar.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { startOfDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import { DECISIONS } from "../../store/reviews.ts";
import { type FleetIndex, indexOf } from "./fleet-index.ts";
import { type Mirror, type Words, where } from "./mirror.ts";
import type { FindingFilter, FindingOrder, RunFilter } from "./shapes.ts";

/** One user's view of the fleet, for one answer. */
export interface Scope extends FleetIndex {
  library: Library;
  lens: Lens;
  /** That of the filter's line, else that of most lines. */
  zone: string;
}

export function zoneOf({ lines }: Library, line?: string | null): string {
  const named = lines.find(({ id }) => line && labelKey(id) === labelKey(line));
  const zones = [...groupBy(named ? [named] : lines, ({ timezone }) => timezone ?? "UTC")];
  return zones.sort((a, b) => b[1].length - a[1].length)[0]?.[0] ?? "UTC";
}

export async function scopeOf(store: Store, lens: Lens, line?: string): Promise<Scope> {
  const library = await readLibrary(store);
  return { ...(await indexOf(store)), library, lens, zone: zoneOf(library, line) };
}

/** From the first instant of `from` up to the first of the day after `to`. */
export function instantsOf(zone: string, { from, to }: RunFilter): [fromMs: number, toMs: number] {
  return [
    from ? startOfDay(zone, from) : Number.NEGATIVE_INFINITY,
    to ? startOfDay(zone, addDays(to, 1)) : Number.POSITIVE_INFINITY,
  ];
}

function whereCode(rows: Uint32Array, codes: Uint32Array | Uint8Array, wanted: Uint8Array): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    kept[count] = rows[i];
    count += wanted[codes[rows[i]]];
  }
  return kept.subarray(0, count);
}

export function whereWord(rows: Uint32Array, { codes, values }: Words, passes: (word: string) => boolean): Uint32Array {
  return whereCode(
    rows,
    codes,
    Uint8Array.from(values, (word) => Number(word !== null && passes(word))),
  );
}

function whereBetween(rows: Uint32Array, values: Float64Array, from: number, to: number): Uint32Array {
  const all = from === Number.NEGATIVE_INFINITY && to === Number.POSITIVE_INFINITY;
  return all ? rows : where(rows, (row) => values[row] >= from && values[row] < to);
}

type Common = Mirror<"start", "line" | "train" | "vehicle" | "driver">;

function selectCommon({ lens, zone }: Scope, { all, words, numbers }: Common, filter: RunFilter): Uint32Array {
  let rows = all;
  // A viewer's filter is compared with pseudonyms alone, so a guess at a real id finds nothing.
  if (filter.driver) rows = whereWord(rows, words.driver, (driver) => lens.driver(driver) === filter.driver);
  if (filter.vehicle) rows = whereWord(rows, words.vehicle, (vehicle) => vehicle === filter.vehicle);
  for (const name of ["train", "line"] as const) {
    const wanted = labelKey(filter[name] ?? "");
    if (wanted) rows = whereWord(rows, words[name], (word) => labelKey(word) === wanted);
  }
  return whereBetween(rows, numbers.start, ...instantsOf(zone, filter));
}

export function selectRuns(scope: Scope, filter: RunFilter & { verdict?: string }): Uint32Array {
  const rows = selectCommon(scope, scope.runs, filter);
  return filter.verdict ? whereWord(rows, scope.runs.words.verdict, (verdict) => verdict === filter.verdict) : rows;
}

/** -1 when it is not a current run. */
export function selectRun({ runs }: Scope, id: string): number {
  const { codes, values } = runs.words.id;
  const code = values.indexOf(id);
  return where(runs.all, (row) => codes[row] === code)[0] ?? -1;
}

export function whereStatus({ status }: Scope, rows: Uint32Array, statuses: string | undefined): Uint32Array {
  if (!statuses) return rows;
  return whereCode(
    rows,
    status,
    Uint8Array.from(DECISIONS, (it) => Number(statuses.split(",").includes(it))),
  );
}

export function selectFindings(scope: Scope, filter: FindingFilter): Uint32Array {
  const { words, numbers } = scope.findings;
  const { pk_from = Number.NEGATIVE_INFINITY, pk_to = Number.POSITIVE_INFINITY, source, run, target_pk } = filter;
  let rows = selectCommon(scope, scope.findings, filter);
  for (const name of ["rule", "cause", "kind", "responsible", "severity"] as const) {
    const wanted = filter[name]?.split(",");
    if (wanted) rows = whereWord(rows, words[name], (word) => wanted.includes(word));
  }
  if (source) rows = whereWord(rows, words.limit_source, (word) => word === source);
  if (run) {
    const key = scope.runs.numbers.key[selectRun(scope, run)];
    rows = where(rows, (row) => numbers.run[row] === key);
  }
  if (target_pk !== undefined) rows = where(rows, (row) => metreOf(numbers.targetPk[row]) === metreOf(target_pk));
  return whereStatus(scope, whereBetween(rows, numbers.pk, pk_from, pk_to), filter.status);
}

export const metreOf = (pk: number): number => Math.round(pk * 1000);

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

/** More milliseconds than lie between any two recorded instants. */
const ERA_MS = 2 ** 49;

export function rankOf({ findings }: Scope, order: FindingOrder): (row: number) => number {
  const { start } = findings.numbers;
  const { codes, values } = findings.words.severity;
  const eras = values.map((severity) => -ERA_MS * (SEVERITIES as readonly unknown[]).indexOf(severity));
  const ranks = {
    severity: (row: number) => eras[codes[row]] + start[row],
    newest: (row: number) => -start[row],
    oldest: (row: number) => start[row],
  };
  return ranks[order];
}

export function firstFindings(scope: Scope, rows: Uint32Array, count: number, order: FindingOrder): number[] {
  return firstRows(rows, count, rankOf(scope, order), scope.findings.numbers.key);
}
