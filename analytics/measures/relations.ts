/** The two relations that are counted. `place` is the rowid of the stored row that each comes from. */
import { assessedSql, verdictSql } from "../../model/verdict.ts";
import { ACROSS_RUNS } from "../../store/core/records.ts";
import { FLEET_FINDINGS, TRAILING_RUNS } from "../../store/views.ts";

const wholeKm = (pk: string): string => `TRY_CAST(floor(${pk}) AS INTEGER)`;

/** Findings. `kilometre` is as "84 010", and `target_m` is where the limit of a late braking begins. `repeats` is null but on a duplicate. */
export const findingsSql = (condition: string): string => `
SELECT rowid AS place, *, epoch_ms(start) AS start_ms, ${wholeKm("pk_start")} || ' ' || line AS kilometre,
  CASE WHEN rule = 'late-braking' THEN TRY_CAST(TRY_CAST(details ->> 'target_pk' AS DOUBLE) * 1000 AS BIGINT)::VARCHAR END
    AS target_m,
  CASE WHEN state = 'duplicate' THEN if(judgement = ${ACROSS_RUNS}, 'across_runs', 'own') END AS repeats
FROM finding_records WHERE ${condition}`;
export const FINDINGS = findingsSql("state = 'current'");

export const FINDING_COLUMNS = [
  ...(["run_id", "line", "train", "vehicle", "driver", "rule", "kind", "cause", "severity", "responsible"] as const),
  ...(["limit_source", "regulator_code", "kilometre", "target_m"] as const),
];
export type FindingColumn = (typeof FINDING_COLUMNS)[number];

/**
 * A row for each line of each current run, and for each driver where one relieved another. `kilometres` is the first and
 * last whole kilometre, as "12 84 010". `way` is 1 or -1, or 0 for a run that ended near where it began and so went both ways.
 */
export const TRAVEL = `
SELECT *, ${wholeKm("pk_min")} || ' ' || ${wholeKm("pk_max")} || ' ' || line AS kilometres,
  if(2 * abs(pk_end - pk_start) < pk_max - pk_min, 0, sign(pk_end - pk_start)) AS way FROM (
  SELECT j.rowid AS place, r.id AS run_id, coalesce(l.line, j.line) AS line, r.train, r.vehicle,
    coalesce(d.driver, r.driver) AS driver, epoch_ms(r.start) AS start_ms, epoch_ms(r."end") AS end_ms,
    l.pk_start, l.pk_end, l.pk_min, l.pk_max,
    coalesce(l.distance_km, j.distance_km) * coalesce(d.value, 1) AS distance_km,
    coalesce(l.assessed_km, j.assessed_km) * coalesce(d.value, 1) AS assessed_km,
    t.run_id IS NOT NULL AS is_trailing, ${assessedSql("j")} AS assessed,
    ${verdictSql("j.violations + coalesce(a.violations, 0)", assessedSql("j"))} AS verdict,
    j.violations + coalesce(a.violations, 0) AS violations, t.leading_run_id,
    CASE WHEN j.speed_only THEN 'speed_only' END AS coverage
  FROM judgements j JOIN run_records r ON r.id = j.run_id
  LEFT JOIN run_lines l ON l.run_id = j.run_id AND l.judgement = j.number
  LEFT JOIN (FROM habits WHERE measure = 'share_driven') d ON d.run_id = j.run_id
  LEFT JOIN ${FLEET_FINDINGS} a ON a.run_id = j.run_id
  LEFT JOIN ${TRAILING_RUNS} t ON t.run_id = j.run_id
  WHERE j.current AND r.current)`;

export const TRAVEL_COLUMNS = [
  "run_id",
  "line",
  "train",
  "vehicle",
  "driver",
  "verdict",
  "coverage",
  "kilometres",
] as const;
export type TravelColumn = (typeof TRAVEL_COLUMNS)[number];

/** The whole kilometres at the start of a `kilometre` or `kilometres`, and the line that follows them. */
export function readKilometres(key: string, count: number): { kms: number[]; line: string } {
  const parts = key.split(" ");
  return { kms: parts.slice(0, count).map(Number), line: parts.slice(count).join(" ") };
}

/** Text as a number that a double holds exactly, and that is 0 for NULL. It breaks ties between findings. */
export const keySql = (text: string): string => `if(${text} IS NULL, 0, hash(${text}) >> 11)::DOUBLE`;
