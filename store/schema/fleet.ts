/** Format 1: what the rules over several runs need of each one. It is derived, and laid anew with each judgement. */
export const FLEET = `
CREATE TABLE block_visits (
  run_id VARCHAR NOT NULL, line VARCHAR NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL, margin_ms DOUBLE NOT NULL,
  place VARCHAR, track VARCHAR, possession BOOLEAN, allowed BOOLEAN, driver VARCHAR,
  start_ms BIGINT, end_ms BIGINT, sample_start INTEGER, sample_end INTEGER, pk_start DOUBLE, pk_end DOUBLE);

CREATE TABLE driving_spells (
  run_id VARCHAR NOT NULL, line VARCHAR NOT NULL, driver VARCHAR NOT NULL,
  start_ms BIGINT NOT NULL, end_ms BIGINT NOT NULL, sample_start INTEGER NOT NULL, sample_end INTEGER NOT NULL,
  pk_start DOUBLE, pk_end DOUBLE,
  continuous_hours DOUBLE, break_minutes DOUBLE, daily_hours DOUBLE, daily_rest_hours DOUBLE,
  day DATE NOT NULL, last_driven DATE, line_knowledge_years INTEGER, works_certificate DATE, works_certificate_years INTEGER);

CREATE TABLE unsettled_runs (run_id VARCHAR NOT NULL);
`;
