import { join } from "node:path";
import { literalPath, sqlText } from "./core/duckdb.ts";
import { samplesFolder } from "./core/files.ts";
import { ACROSS_RUNS } from "./core/records.ts";
import { sampleSelectList } from "./samples/layout.ts";

/**
 * What users query. Views hold no data, so they are laid anew whenever their text changes:
 * with a new release, or when the store is moved.
 */
export function viewsSql(folder: string): string {
  const files = sqlText(join(literalPath(samplesFolder(folder)), "*.parquet"));
  return `
CREATE OR REPLACE VIEW runs AS
SELECT r.id, r.name, r.train, r.vehicle, r.driver, j.line, r.start, r."end",
  r.pk_start, r.pk_end, r.pk_min, r.pk_max, r.max_speed, r.samples, j.distance_km, j.assessed_km,
  CASE WHEN a.violations > 0 THEN 'violations' ELSE j.verdict END AS verdict,
  (j.violations + coalesce(a.violations, 0))::INTEGER AS violations,
  (j.advisories + coalesce(a.advisories, 0))::INTEGER AS advisories,
  j.rulebook, j.rulebook_version, j.reference, r.origin, r.stored_at
FROM run_records r
JOIN judgements j ON j.run_id = r.id AND j.current
LEFT JOIN (
  SELECT run_id, count(*) FILTER (kind = 'violation') AS violations, count(*) FILTER (kind = 'advisory') AS advisories
  FROM finding_records WHERE judgement = ${ACROSS_RUNS} AND state = 'current' GROUP BY run_id
) a ON a.run_id = r.id
WHERE r.current;

CREATE OR REPLACE VIEW decisions AS
SELECT finding_id, arg_max(decision, seq) AS status FROM reviews GROUP BY finding_id;

CREATE OR REPLACE VIEW findings AS
SELECT f.* EXCLUDE (state, judgement), coalesce(d.status, 'unreviewed') AS status
FROM finding_records f LEFT JOIN decisions d ON d.finding_id = f.id
WHERE f.state = 'current';

CREATE OR REPLACE VIEW not_assessed AS
SELECT run_id, n.* FROM (
  SELECT j.run_id, unnest(from_json(d.body, '[{"rule": "VARCHAR", "reason": "VARCHAR", "reason_es": "VARCHAR",
    "start": "TIMESTAMP", "end": "TIMESTAMP", "pk_start": "DOUBLE", "pk_end": "DOUBLE"}]')) AS n
  FROM judgements j JOIN run_records r ON r.id = j.run_id JOIN documents d ON d.id = j.not_assessed
  WHERE j.current AND r.current);

CREATE OR REPLACE VIEW samples AS
SELECT ${sampleSelectList("s")}
FROM read_parquet(${files}, union_by_name = true, filename = true, hive_partitioning = false) s
SEMI JOIN run_records r ON r.id = s.run_id AND r.sample_file = parse_filename(s.filename) AND r.current;
`;
}
