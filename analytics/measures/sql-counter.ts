/** The counts as the store gives them. This is their definition, which the cache must equal. */
import { SEVERITIES } from "../../model/finding.ts";
import { DECISIONS, type Decision, standsSql } from "../../model/verdict.ts";
import { type Reader, sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import type { Count, Counter, Grouping, Groups, Slice, StatusRecord, Travel } from "./counter.ts";
import { FINDINGS, keySql, TRAVEL } from "./relations.ts";
import { conditionsSql, countsTrailing, findingConditions, type Selection, travelConditions } from "./selection.ts";
import type { FindingOrder } from "./shapes.ts";

export const FINDINGS_WITH_STATUS = `SELECT f.*, coalesce(d.status, 'unreviewed') AS status
  FROM (${FINDINGS}) f LEFT JOIN decisions d ON d.finding_id = f.id`;

/** What lies before the first period counts in it, as does what lies after the last in that one. */
function keyOf(by: Grouping<string> | undefined): string {
  if (typeof by !== "object") return by ?? "NULL";
  const steps = by.map(([name, fromMs]) => `WHEN start_ms >= ${fromMs} THEN ${sqlText(name)}`);
  return `CASE ${steps.reverse().join(" ")} ELSE ${sqlText(by[0][0])} END`;
}

async function groups<T>(sql: Reader, key: string, values: string, from: string): Promise<Groups<T>> {
  const rows = await sql.rows<T & { key: string | null }>(`SELECT ${key} AS key, ${values} ${from} GROUP BY 1`);
  return new Map(rows.map(({ key: name, ...value }) => [name, value as T]));
}

/** The order of a list, as values that rise. */
function rankSql(order: FindingOrder, severity: string, startMs: string, id: string): string {
  const worstFirst = `-list_position([${SEVERITIES.map(sqlText)}], ${severity})`;
  return `${{ severity: `${worstFirst}, ${startMs}`, newest: `-(${startMs})`, oldest: startMs }[order]}, ${keySql(id)}`;
}

/** The rowids of a list's findings, in its order. */
export function listedSql(selection: Selection, { order, after }: Pick<Slice, "order" | "after">): string {
  const rank = rankSql(order, "severity", "start_ms", "id");
  const later = after && rankSql(order, sqlText(after.severity), String(Date.parse(after.start)), sqlText(after.id));
  return `SELECT place FROM (${selection.status ? FINDINGS_WITH_STATUS : FINDINGS})
    WHERE ${conditionsSql(findingConditions(selection))} ${later ? `AND (${rank}) > (${later})` : ""} ORDER BY ${rank}`;
}

export type PlacedRecord = FindingRecord & { place: number; key: number; state: string };

/** In the order given. The ORDER BY and LIMIT let DuckDB find the rows first, and only then read their many columns. */
export async function recordsAt(sql: Reader, places: number[]): Promise<PlacedRecord[]> {
  if (places.length === 0) return [];
  const records = await sql.rows<PlacedRecord>(
    `SELECT *, ${keySql("id")} AS key FROM (SELECT rowid AS place, * FROM finding_records
     WHERE rowid IN (${places}) ORDER BY rowid LIMIT ${places.length})`,
  );
  const byPlace = new Map(records.map((record) => [record.place, record]));
  return places.flatMap((place) => byPlace.get(place) ?? []);
}

export async function withStatus<T extends { id: string }>(
  sql: Reader,
  items: T[],
): Promise<(T & { status: Decision })[]> {
  if (items.length === 0) return [];
  const decided = await sql.rows<{ finding_id: string; status: Decision }>(
    `FROM decisions WHERE finding_id IN ${sqlTexts(items.map(({ id }) => id))}`,
  );
  const statuses = new Map(decided.map(({ finding_id, status }) => [finding_id, status]));
  return items.map((item) => ({ ...item, status: statuses.get(item.id) ?? "unreviewed" }));
}

export function sqlCounter(sql: Reader): Counter {
  return {
    findings(selection, by) {
      const statuses = DECISIONS.map((status) => `${status}: count(*) FILTER (status = '${status}')`);
      return groups<Count>(
        sql,
        keyOf(by),
        `{ ${statuses} } AS statuses, count(DISTINCT run_id) FILTER ${standsSql("status")} AS runs,
         ${by === "limit_source" ? `max(observed) FILTER ${standsSql("status")}` : "NULL"} AS highest`,
        `FROM (${FINDINGS_WITH_STATUS}) WHERE ${conditionsSql(findingConditions(selection))}`,
      );
    },

    travel(selection, by, lineWeights = new Map()) {
      const cases = [...lineWeights].map(
        ([line, weight]) =>
          `WHEN line IS NOT DISTINCT FROM ${line === null ? "NULL" : sqlText(line)} THEN ${weight}::DOUBLE`,
      );
      const km = (value: string): string =>
        `coalesce(fsum(${value}) FILTER (${countsTrailing(selection, by)} OR NOT is_trailing), 0)`;
      return groups<Travel>(
        sql,
        keyOf(by),
        `count(DISTINCT run_id) AS runs, count(DISTINCT run_id) FILTER (assessed) AS runsAssessed,
         ${km("distance_km")} AS distanceKm, ${km("assessed_km")} AS assessedKm,
         ${km(`distance_km * CASE WHEN false THEN 0 ${cases.join(" ")} ELSE 0 END`)} AS weightedKm,
         min(start_ms) AS firstMs, max(start_ms) AS lastMs`,
        `FROM (${TRAVEL}) WHERE ${conditionsSql(travelConditions(selection))}`,
      );
    },

    async list(selection, slice): Promise<StatusRecord[]> {
      const listed = await sql.rows<{ place: number }>(
        `${listedSql(selection, slice)} LIMIT ${slice.limit} OFFSET ${slice.offset ?? 0}`,
      );
      const records = await recordsAt(
        sql,
        listed.map(({ place }) => place),
      );
      return withStatus(sql, records);
    },
  };
}
