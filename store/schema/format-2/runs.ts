import { phrase } from "../../../model/phrase.ts";
import type { ChainedTable } from "../../core/chained.ts";

/** What `run_lines` must hold. A judgement that lists no lines lay wholly on its one line. */
export const LINES_OF_JUDGEMENTS = `
SELECT run_id, number AS judgement, line, distance_km, assessed_km FROM judgements WHERE lines IS NULL AND line IS NOT NULL
UNION ALL SELECT run_id, number, share.* FROM (
  SELECT run_id, number,
    unnest(from_json(lines, '[{"line": "VARCHAR", "distance_km": "DOUBLE", "assessed_km": "DOUBLE"}]')) AS share
  FROM judgements)`;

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
  distance_km DOUBLE NOT NULL, assessed_km DOUBLE NOT NULL);
INSERT INTO run_lines SELECT run_id, number, line, distance_km, assessed_km FROM judgements WHERE line IS NOT NULL;

CREATE TABLE earlier_run_records AS SELECT * EXCLUDE (sample_file, current) FROM run_records LIMIT 0;

CREATE TABLE run_basis (run_id VARCHAR NOT NULL, read_with VARCHAR, judged_with VARCHAR);

CREATE TABLE successions (seq BIGINT NOT NULL, kind VARCHAR NOT NULL, earlier VARCHAR NOT NULL, later VARCHAR NOT NULL);

CREATE TABLE profile_records (
  seq BIGINT NOT NULL, name VARCHAR NOT NULL, profile VARCHAR, signatures VARCHAR[] NOT NULL,
  saved_by VARCHAR NOT NULL, saved_at TIMESTAMP NOT NULL);
`;
