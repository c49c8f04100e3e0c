/** What a filter asks of each column, for SQL and for the cache alike. */
import { instantsOf } from "../../model/calendar.ts";
import { labelKey } from "../../model/label.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { FindingFilter } from "./shapes.ts";

export interface Selection extends Omit<FindingFilter, "driver"> {
  /** The zone of `from` and `to`. */
  zone: string;
  /** Their own ids, never pseudonyms. An empty list matches nothing. */
  drivers?: string[];
  /** Only runs on which some distance was assessed. */
  analysed?: boolean;
  /** Only trains that passed over these kilometres between these instants: with a `sign`, in that direction. */
  passing?: { pks: number[]; time: [fromMs: number, toMs: number]; sign?: number };
}

export type Condition =
  /** With `asLabel`, case and leading zeros do not matter. */
  | { column: string; among: string[]; asLabel?: true }
  /** From `least` up to, but not including, `below`. */
  | { column: string; least?: number; below?: number };

export const metresOf = (pk: number): string => String(Math.round(pk * 1000) + 0);

const among = (column: string, values?: string[]): Condition[] => (values ? [{ column, among: values }] : []);
const one = (column: string, value?: string): Condition[] => among(column, value ? [value] : undefined);
const label = (column: string, value?: string): Condition[] =>
  value?.trim() ? [{ column, among: [labelKey(value)], asLabel: true }] : [];
const between = (column: string, { least, below }: { least?: number; below?: number }): Condition[] =>
  least === undefined && below === undefined ? [] : [{ column, least, below }];

function commonConditions(selection: Selection): Condition[] {
  return [
    ...one("run_id", selection.run),
    ...among("driver", selection.drivers),
    ...one("vehicle", selection.vehicle),
    ...label("train", selection.train),
    ...label("line", selection.line),
  ];
}

const period = (selection: Selection): Condition[] => between("start_ms", instantsOf(selection));

function passingConditions({ pks, time, sign = 0 }: NonNullable<Selection["passing"]>): Condition[] {
  const [fromMs, toMs] = time.map((ms) => (Number.isFinite(ms) ? ms : undefined));
  return [
    { column: "is_trailing", below: 1 },
    { column: "pk_max", least: Math.min(...pks) + 1e-6 },
    { column: "pk_min", below: Math.max(...pks) },
    ...between("end_ms", { least: fromMs }),
    ...between("start_ms", { below: toMs }),
    ...between("way", sign > 0 ? { least: 0 } : sign < 0 ? { below: 1 } : {}),
  ];
}

export function travelConditions(selection: Selection): Condition[] {
  return [
    ...commonConditions(selection),
    ...period(selection),
    ...between("assessed_km", selection.analysed ? { least: 0.001 } : {}),
    ...(selection.passing ? passingConditions(selection.passing) : []),
  ];
}

export function findingConditions(selection: Selection): Condition[] {
  const { source, target_pk, pk_from, pk_to } = selection;
  const lists = ["id", "rule", "cause", "responsible", "severity", "status"] as const;
  return [
    ...commonConditions(selection),
    // Before the period, since the cache then serves every period from one list of the violations.
    ...among("kind", selection.kind?.split(",")),
    ...period(selection),
    ...lists.flatMap((column) => among(column, selection[column]?.split(","))),
    ...one("limit_source", source),
    ...one("target_m", target_pk === undefined ? undefined : metresOf(target_pk)),
    ...between("pk_start", { least: pk_from, below: pk_to }),
  ];
}

/** A trailing unit adds no train-km, but it did run them: they count where vehicles are told apart. */
export const countsTrailing = (selection: Selection, by: unknown): boolean => by === "vehicle" || !!selection.vehicle;

/** `labelKey` in SQL. */
const labelSql = (column: string): string => `regexp_replace(lower(trim(${column})), '^0+(.)', '\\1')`;

export function conditionsSql(conditions: Condition[]): string {
  const parts = conditions.flatMap((it) => {
    if ("among" in it) return `${it.asLabel ? labelSql(it.column) : it.column} IN ${sqlTexts(it.among)}`;
    const [least, below] = [it.least, it.below].map((value) => (value === undefined ? undefined : Number(value)));
    return [
      ...(least === undefined ? [] : [`${it.column}::DOUBLE >= ${least}`]),
      ...(below === undefined ? [] : [`${it.column}::DOUBLE < ${below}`]),
    ];
  });
  return parts.join(" AND ") || "true";
}
