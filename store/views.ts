import { join } from "node:path";
import { assessedSql, standsSql, verdictSql } from "../model/verdict.ts";
import { literalPath, sqlText, sqlTexts } from "./core/duckdb.ts";
import { samplesFolder } from "./core/files.ts";
import { ACROSS_RUNS } from "./core/records.ts";
import { sampleSelectList } from "./samples/layout.ts";

/** Units that were driven from the cab of another stored run. Their kilometres are that run's. */
export const TRAILING_RUNS = `(SELECT run_id, min(leading_run_id) AS leading_run_id FROM trailing_runs
  WHERE leading_run_id IN (SELECT id FROM run_records WHERE current) GROUP BY run_id)`;

const BY_KIND = "count(*) FILTER (kind = 'violation') AS violations, count(*) FILTER (kind = 'advisory') AS advisories";

/** The violations that a run's `violations` counts. */
const COUNTED_ON_ITS_RUN = `kind = 'violation' AND (state = 'current'
  OR state = 'duplicate' AND judgement <> ${ACROSS_RUNS} AND run_id NOT IN (SELECT run_id FROM ${TRAILING_RUNS}))`;

const fleetFindings = (filters: string): string => `(
  SELECT run_id, ${BY_KIND}
  FROM finding_records f WHERE judgement = ${ACROSS_RUNS} AND state = 'current' ${filters} GROUP BY run_id)`;

/** The findings of the rules over several runs, counted by run. */
export const FLEET_FINDINGS = fleetFindings("");

/** A few runs. DuckDB cannot carry a filter into the counts of their findings, so it is put there by hand. */
export interface FewRuns {
  ids: string[];
  /** Times between which they all lie. They spare it reading the rest. */
  between?: [from: string, to: string];
}

function filtersOf(few?: FewRuns) {
  const [from, to] = few?.between?.map((time) => `${sqlText(time)}::TIMESTAMP`) ?? [];
  const inTime = (column: string): string =>
    from ? `AND ${column} BETWEEN ${from} - INTERVAL 1 DAY AND ${to} + INTERVAL 1 DAY ` : "";
  return {
    among: (column: string): string => (few ? `AND ${column} IN ${sqlTexts(few.ids)}` : ""),
    inTime: inTime("f.start"),
    runInTime: inTime("r.start"),
  };
}

/** The view `runs`. A trailing unit counts only its own findings, since the rest repeat those of the cab that drove it. */
export function runsSql(few?: FewRuns): string {
  const { among, inTime, runInTime } = filtersOf(few);
  const counted = (column: string): string =>
    `if(t.run_id IS NULL, j.${column} + coalesce(a.${column}, 0), coalesce(k.${column}, 0))::INTEGER AS ${column}`;
  return `
SELECT r.id, r.name, r.train, r.vehicle, r.driver, j.line, r.start, r."end",
  r.pk_start, r.pk_end, r.pk_min, r.pk_max, r.max_speed, r.samples, j.distance_km, j.assessed_km,
  ${verdictSql("j.violations + coalesce(a.violations, 0)", assessedSql("j"))} AS verdict, ${counted("violations")}, ${counted("advisories")},
  j.rulebook, j.rulebook_version, j.reference, r.origin, r.stored_at,
  t.leading_run_id, if(t.run_id IS NULL, j.distance_km, 0) AS train_km, j.speed_only, j.coverage,
  ${assessedSql("j")} AS assessed
FROM run_records r
JOIN judgements j ON j.run_id = r.id AND j.current ${among("j.run_id")}
LEFT JOIN ${fleetFindings(`${inTime} ${among("run_id")}`)} a ON a.run_id = r.id
LEFT JOIN ${TRAILING_RUNS} t ON t.run_id = r.id
LEFT JOIN (
  SELECT run_id, ${BY_KIND} FROM finding_records f
  WHERE state = 'current' ${inTime} AND run_id IN (SELECT run_id FROM trailing_runs WHERE true ${among("run_id")}) GROUP BY run_id
) k ON k.run_id = r.id
WHERE r.current ${runInTime}${among("r.id")}`;
}

/**
 * The runs with what reviews made of them, which is too costly for the view. A finding that another recording repeats
 * stands or falls with its twin, and a trailing unit's verdict with the findings of its whole train.
 */
export function reviewedRunsSql(few?: FewRuns): string {
  const { among, inTime } = filtersOf(few);
  const stands = standsSql("coalesce(arg_max(v.decision, v.seq), 'unreviewed')");
  const left = "r.violations - coalesce(c.fallen, 0)";
  const inBreach = `if(r.leading_run_id IS NULL, ${left}, if(r.verdict = 'violations', coalesce(k.standing, 0), 0))`;
  return `
SELECT r.*, (${left})::INTEGER AS standing, ${verdictSql(inBreach, "r.assessed")} AS reviewed_verdict
FROM (${runsSql(few)}) r
LEFT JOIN (SELECT run_id, count(*) AS fallen FROM (
  SELECT run_id FROM finding_records f JOIN reviews v ON v.finding_id = f.id
  WHERE ${COUNTED_ON_ITS_RUN} ${inTime} ${among("run_id")} GROUP BY run_id, f.id HAVING NOT ${stands}) GROUP BY run_id
) c ON c.run_id = r.id
LEFT JOIN (SELECT run_id, count(*) AS standing FROM (
  SELECT u.run_id FROM (SELECT run_id, unnest([run_id, leading_run_id]) AS unit FROM ${TRAILING_RUNS} WHERE true ${among("run_id")}) u
  JOIN finding_records f ON f.run_id = u.unit AND kind = 'violation' AND state = 'current' ${inTime}
  LEFT JOIN reviews v ON v.finding_id = f.id GROUP BY u.run_id, f.id HAVING ${stands}) GROUP BY run_id
) k ON k.run_id = r.id`;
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
