import { join } from "node:path";
import { standsSql, verdictSql } from "../model/verdict.ts";
import { literalPath, sqlText, sqlTexts } from "./core/duckdb.ts";
import { samplesFolder } from "./core/files.ts";
import { ACROSS_RUNS } from "./core/records.ts";
import { sampleSelectList } from "./samples/layout.ts";

/** Units that were driven from the cab of another stored run. Their kilometres are that run's. */
export const TRAILING_RUNS = `(SELECT run_id, min(leading_run_id) AS leading_run_id FROM trailing_runs
  WHERE leading_run_id IN (SELECT id FROM run_records WHERE current) GROUP BY run_id)`;

/** The findings of the rules over several runs, counted by run. */
export const FLEET_FINDINGS = `(
  SELECT run_id, count(*) FILTER (kind = 'violation') AS violations, count(*) FILTER (kind = 'advisory') AS advisories
  FROM finding_records WHERE judgement = ${ACROSS_RUNS} AND state = 'current' GROUP BY run_id)`;

/** The relation `runs`. DuckDB cannot carry a filter into its counts, so the `ids` of a few runs are put there by hand. */
export function runsSql(ids?: string[]): string {
  const among = (column: string): string => (ids ? `AND ${column} IN ${sqlTexts(ids)}` : "");
  const judged = "j.violations + coalesce(a.violations, 0)";
  // A trailing unit counts only its own findings. The rest repeat those of the cab that drove it, and stand or fall with them.
  const counted = (column: string, usual: string): string => `if(t.run_id IS NULL, ${usual}, coalesce(k.${column}, 0))`;
  const left = `${judged} - coalesce(c.cleared, 0)`;
  const stands = standsSql("coalesce(arg_max(v.decision, v.seq), 'unreviewed')");
  return `
SELECT r.id, r.name, r.train, r.vehicle, r.driver, j.line, r.start, r."end",
  r.pk_start, r.pk_end, r.pk_min, r.pk_max, r.max_speed, r.samples, j.distance_km, j.assessed_km,
  ${verdictSql("j", judged)} AS verdict, ${counted("violations", judged)}::INTEGER AS violations,
  ${counted("advisories", "j.advisories + coalesce(a.advisories, 0)")}::INTEGER AS advisories,
  j.rulebook, j.rulebook_version, j.reference, r.origin, r.stored_at, ${counted("standing", left)}::INTEGER AS standing,
  ${verdictSql("j", `least(${left}, ${counted("standing_on_train", left)})`)} AS reviewed_verdict,
  t.leading_run_id, if(t.run_id IS NULL, j.distance_km, 0) AS train_km, j.speed_only, j.coverage
FROM run_records r
JOIN judgements j ON j.run_id = r.id AND j.current ${among("j.run_id")}
LEFT JOIN ${FLEET_FINDINGS} a ON a.run_id = r.id
LEFT JOIN ${TRAILING_RUNS} t ON t.run_id = r.id
LEFT JOIN (SELECT run_id, count(*) AS cleared FROM (
  SELECT run_id FROM finding_records f JOIN reviews v ON v.finding_id = f.id
  WHERE kind = 'violation' ${among("run_id")} AND (state = 'current' OR state = 'duplicate' AND judgement <> ${ACROSS_RUNS})
  GROUP BY run_id, f.id HAVING NOT ${stands}) GROUP BY run_id) c ON c.run_id = r.id
LEFT JOIN (
  SELECT run_id, count(*) FILTER (own AND violation) AS violations, count(*) FILTER (own AND NOT violation) AS advisories,
    count(*) FILTER (own AND violation AND stands) AS standing, count(*) FILTER (violation AND stands) AS standing_on_train
  FROM (
    SELECT u.run_id, f.id, f.run_id = u.run_id AS own, kind = 'violation' AS violation, ${stands} AS stands
    FROM (SELECT run_id, unnest([run_id, leading_run_id]) AS unit FROM ${TRAILING_RUNS} WHERE true ${among("run_id")}) u
    JOIN finding_records f ON f.run_id = u.unit AND state = 'current' LEFT JOIN reviews v ON v.finding_id = f.id
    GROUP BY 1, 2, 3, 4)
  GROUP BY run_id) k ON k.run_id = r.id
WHERE r.current ${among("r.id")}`;
}

/**
 * What users query. Views hold no data, so they are laid anew whenever their text changes:
 * with a new release, or when the store is moved.
 */
export function viewsSql(folder: string): string {
  const files = sqlText(join(literalPath(samplesFolder(folder)), "*.parquet"));
  return `
CREATE OR REPLACE VIEW decisions AS
SELECT finding_id, arg_max(decision, seq) AS status FROM reviews GROUP BY finding_id;

CREATE OR REPLACE VIEW runs AS ${runsSql()};

CREATE OR REPLACE VIEW findings AS
SELECT f.* EXCLUDE (state, judgement), coalesce(d.status, 'unreviewed') AS status
FROM finding_records f LEFT JOIN decisions d ON d.finding_id = f.id
WHERE f.state = 'current';

CREATE OR REPLACE VIEW not_assessed AS
SELECT run_id, n.* FROM (
  SELECT j.run_id, unnest(from_json(d.body, '[{"rule": "VARCHAR", "reason": "VARCHAR", "reason_es": "VARCHAR",
    "start": "TIMESTAMP", "end": "TIMESTAMP", "pk_start": "DOUBLE", "pk_end": "DOUBLE", "cause": "VARCHAR", "line": "VARCHAR"}]')) AS n
  FROM judgements j JOIN run_records r ON r.id = j.run_id JOIN documents d ON d.id = j.not_assessed
  WHERE j.current AND r.current);

CREATE OR REPLACE VIEW samples AS
SELECT ${sampleSelectList("s")}
FROM read_parquet(${files}, union_by_name = true, filename = true, hive_partitioning = false) s
SEMI JOIN run_records r ON r.id = s.run_id AND r.sample_file = parse_filename(s.filename) AND r.current;
`;
}
