/**
 * Format 1: evidence, judgements and reviews. Times are UTC. Columns that hold JSON are plain text. A finding's `state` is
 * `current`, `earlier`, or `duplicate`: the same event found again in an overlapping recording, which counts once.
 */
export const CORE = `
CREATE TABLE settings (key VARCHAR PRIMARY KEY, value VARCHAR NOT NULL);

CREATE TABLE custody_log (
  seq BIGINT NOT NULL, logged_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL,
  kind VARCHAR NOT NULL, subject VARCHAR NOT NULL, digest VARCHAR NOT NULL, hash VARCHAR NOT NULL);

CREATE TABLE documents (id VARCHAR NOT NULL, kind VARCHAR NOT NULL, body VARCHAR NOT NULL);

CREATE TABLE reference_records (
  kind VARCHAR NOT NULL, key VARCHAR NOT NULL, document VARCHAR,
  loaded_at TIMESTAMP NOT NULL, loaded_by VARCHAR NOT NULL, current BOOLEAN NOT NULL);

CREATE TABLE originals (
  sha256 VARCHAR NOT NULL, name VARCHAR NOT NULL, bytes BIGINT NOT NULL, stored_at TIMESTAMP NOT NULL);

CREATE TABLE readings (
  id VARCHAR NOT NULL, originals VARCHAR[] NOT NULL, runs VARCHAR[] NOT NULL,
  profile VARCHAR, accounts VARCHAR NOT NULL, read_at TIMESTAMP NOT NULL);

CREATE TABLE sample_files (name VARCHAR NOT NULL, rows BIGINT NOT NULL, retired BOOLEAN NOT NULL);

CREATE TABLE run_records (
  id VARCHAR NOT NULL, name VARCHAR, train VARCHAR, vehicle VARCHAR, driver VARCHAR, recorded_line VARCHAR,
  start TIMESTAMP NOT NULL, "end" TIMESTAMP NOT NULL,
  pk_start DOUBLE, pk_end DOUBLE, pk_min DOUBLE, pk_max DOUBLE, max_speed DOUBLE, samples INTEGER NOT NULL,
  digest VARCHAR NOT NULL, traits VARCHAR NOT NULL, quality VARCHAR NOT NULL, originals VARCHAR[] NOT NULL,
  origin VARCHAR NOT NULL, stored_at TIMESTAMP NOT NULL,
  sample_file VARCHAR NOT NULL, current BOOLEAN NOT NULL);

CREATE TABLE judgements (
  run_id VARCHAR NOT NULL, number INTEGER NOT NULL, line VARCHAR, verdict VARCHAR NOT NULL,
  rulebook VARCHAR NOT NULL, rulebook_version VARCHAR NOT NULL, reference VARCHAR NOT NULL,
  distance_km DOUBLE NOT NULL, assessed_km DOUBLE NOT NULL, violations INTEGER NOT NULL, advisories INTEGER NOT NULL,
  not_assessed VARCHAR NOT NULL, quality VARCHAR NOT NULL, judged_at TIMESTAMP NOT NULL, current BOOLEAN NOT NULL);

CREATE TABLE finding_records (
  id VARCHAR NOT NULL, run_id VARCHAR NOT NULL, judgement INTEGER NOT NULL,
  line VARCHAR, train VARCHAR, vehicle VARCHAR, driver VARCHAR,
  rule VARCHAR NOT NULL, kind VARCHAR NOT NULL, cause VARCHAR, article VARCHAR NOT NULL,
  severity VARCHAR NOT NULL, responsible VARCHAR NOT NULL, start TIMESTAMP NOT NULL, "end" TIMESTAMP NOT NULL,
  pk_start DOUBLE, pk_end DOUBLE, "limit" DOUBLE, observed DOUBLE, unit VARCHAR, limit_source VARCHAR,
  inferred BOOLEAN NOT NULL, sample_start INTEGER NOT NULL, sample_end INTEGER NOT NULL, regulator_code VARCHAR,
  rulebook VARCHAR NOT NULL, rulebook_version VARCHAR NOT NULL, reference VARCHAR NOT NULL,
  sentence_es VARCHAR NOT NULL, sentence_en VARCHAR NOT NULL, details VARCHAR NOT NULL, state VARCHAR NOT NULL);

CREATE TABLE reviews (
  seq BIGINT NOT NULL, finding_id VARCHAR NOT NULL, decision VARCHAR NOT NULL, reason VARCHAR NOT NULL,
  driver_account VARCHAR, reviewer VARCHAR NOT NULL, reviewed_at TIMESTAMP NOT NULL);
`;
