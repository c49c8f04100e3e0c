/** What a period's recordings could not show. */
import type { Reader } from "../../store/core/duckdb.ts";
import { TRAVEL } from "../measures/relations.ts";
import { conditionsSql, type Selection, travelConditions } from "../measures/selection.ts";

const chosenTravel = (selection: Selection): string =>
  `(${TRAVEL}) WHERE ${conditionsSql(travelConditions(selection))}`;

/** For each rule, and for each cause of overspeed, the runs on which it lacked some data. */
export async function runsLackingData(sql: Reader, selection: Selection) {
  const lacking = await sql.rows<{ rule: string | null; cause: string | null; runs: number }>(
    `WITH lists AS (
       SELECT from_json(d.body, '[{"rule": "VARCHAR", "cause": "VARCHAR"}]') AS items, runs FROM documents d JOIN (
         SELECT not_assessed AS id, count(*) AS runs FROM judgements
         WHERE current AND run_id IN (SELECT run_id FROM ${chosenTravel(selection)}) GROUP BY 1) USING (id))
     SELECT rule, cause, sum(runs) AS runs FROM (
       SELECT unnest(list_distinct([it.rule FOR it IN items])) AS rule, NULL AS cause, runs FROM lists
       UNION ALL SELECT NULL, unnest(list_distinct([it.cause FOR it IN items IF it.rule = 'overspeed'])), runs FROM lists)
     GROUP BY 1, 2 ORDER BY 1, 2`,
  );
  return {
    rules: new Map(lacking.flatMap(({ rule, runs }) => (rule ? [[rule, runs]] : []))),
    limits: new Map(lacking.flatMap(({ cause, runs }) => (cause ? [[cause, runs]] : []))),
  };
}

/** Runs that began while another recording of their train was under way, and are not known as coupled to it. A minute is left for the clocks. */
export async function overlappingRuns(sql: Reader, selection: Selection): Promise<number> {
  const [{ runs }] = await sql.rows<{ runs: number }>(
    `SELECT count(DISTINCT run_id) AS runs FROM (
       FROM (SELECT DISTINCT run_id, line, coalesce(train, vehicle) AS who, start_ms, end_ms
             FROM ${chosenTravel(selection)} AND NOT is_trailing AND coalesce(train, vehicle) IS NOT NULL)
       QUALIFY start_ms + 60000 < max(end_ms) OVER (
         PARTITION BY line, who ORDER BY start_ms, run_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))`,
  );
  return runs;
}
