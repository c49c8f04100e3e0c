/**
 * A run that is read again, or that late rows reach, may get another id or become several, and its findings may start
 * at other times. The table `successions` links each to what took its place, so that whatever names an id can follow.
 */
import type { Reader } from "./core/duckdb.ts";

export type Versioned = "run" | "finding";

function follow(kind: Versioned, ids: string, from: string, to: string): string {
  return `WITH RECURSIVE lineage(id, version) AS (
      SELECT id, id FROM (${ids}) given(id)
      UNION SELECT l.id, s.${to} FROM lineage l JOIN successions s ON s.kind = '${kind}' AND s.${from} = l.version)
    FROM lineage`;
}

/** SQL for pairs of `id` and `version`: each id of the query `ids` with itself, and with all that took its place. */
export const laterVersions = (kind: Versioned, ids: string): string => follow(kind, ids, "earlier", "later");

/** Likewise, with all whose place it took. */
export const earlierVersions = (kind: Versioned, ids: string): string => follow(kind, ids, "later", "earlier");

const COUNTING = {
  run: "SELECT id FROM run_records WHERE current",
  finding: "SELECT id FROM finding_records WHERE state = 'current'",
};

/** Likewise, with the versions that count today. An id has none once its event is no longer found. */
export const currentVersions = (kind: Versioned, ids: string): string =>
  `FROM (${laterVersions(kind, ids)}) WHERE version IN (${COUNTING[kind]})`;

/** The ids that count today in the place of these. */
export async function currentIds(sql: Reader, kind: Versioned, ids: readonly string[]): Promise<string[]> {
  const rows = await sql.rows<{ version: string }>(
    `SELECT DISTINCT version FROM (${currentVersions(kind, "SELECT unnest($ids)")}) ORDER BY version`,
    { ids },
  );
  return rows.map(({ version }) => version);
}
