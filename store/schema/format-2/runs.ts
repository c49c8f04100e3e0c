import { phrase } from "../../../model/phrase.ts";
import type { ChainedTable } from "../../core/chained.ts";

const SHARE = ["distance_km", "assessed_km", "pk_start", "pk_end", "pk_min", "pk_max"].map(
  (name) => `"${name}": "DOUBLE"`,
);

/** What `run_lines` must hold for some judgements. One that lists no lines lay wholly on its one line. */
export const linesOf = (judgements: string): string => `
SELECT j.run_id, j.number AS judgement, j.line, j.distance_km, j.assessed_km, r.pk_start, r.pk_end, r.pk_min, r.pk_max
FROM ${judgements} j JOIN run_records r ON r.id = j.run_id WHERE j.lines IS NULL AND j.line IS NOT NULL
UNION ALL SELECT run_id, number, share.* FROM (
  SELECT run_id, number, unnest(from_json(lines, '[{"line": "VARCHAR", ${SHARE.join(", ")}}]')) AS share FROM ${judgements})`;

export const SUCCESSIONS: ChainedTable = {
  kind: "succession",
  table: "successions",
  name: phrase("Link to a later version", "Enlace a una versión posterior"),
};

export const SAVED_PROFILES: ChainedTable = {
  kind: "profile",
  table: "profile_records",
  name: phrase("Saved profile", "Perfil guardado"),
};

/**
 * Format 2. The new columns are null on the rows of format 1, whose digests leave nulls out and so still hold.
 * `run_basis` is no evidence: it tells a recheck which work it need not do again.
 */
export const RUNS_2 = `
ALTER TABLE judgements ADD coverage VARCHAR;
ALTER TABLE judgements ADD speed_only BOOLEAN;
ALTER TABLE judgements ADD lines VARCHAR;
ALTER TABLE reviews ADD carried_from BIGINT;
ALTER TABLE sample_files ADD sha256 VARCHAR;

CREATE TABLE run_lines (
  run_id VARCHAR NOT NULL, judgement INTEGER NOT NULL, line VARCHAR NOT NULL,
  distance_km DOUBLE NOT NULL, assessed_km DOUBLE NOT NULL, pk_start DOUBLE, pk_end DOUBLE, pk_min DOUBLE, pk_max DOUBLE);
INSERT INTO run_lines
SELECT j.run_id, j.number, j.line, j.distance_km, j.assessed_km, r.pk_start, r.pk_end, r.pk_min, r.pk_max
FROM judgements j JOIN run_records r ON r.id = j.run_id WHERE j.line IS NOT NULL;

CREATE TABLE earlier_run_records AS SELECT * EXCLUDE (sample_file, current) FROM run_records LIMIT 0;

CREATE TABLE run_basis (run_id VARCHAR NOT NULL, read_with VARCHAR, judged_with VARCHAR);
INSERT INTO run_basis (run_id) SELECT id FROM run_records;

CREATE TABLE successions (seq BIGINT NOT NULL, kind VARCHAR NOT NULL, earlier VARCHAR NOT NULL, later VARCHAR NOT NULL);

CREATE TABLE profile_records (
  seq BIGINT NOT NULL, name VARCHAR NOT NULL, profile VARCHAR, signatures VARCHAR[] NOT NULL,
  saved_by VARCHAR NOT NULL, saved_at TIMESTAMP NOT NULL);
`;
