/**
 * Each change to a corrective action adds a version of it. `habits` are derived from the samples, and laid anew with each
 * judgement; those of the runs that format 1 stored are filled in later.
 */
export const ACTIONS_2 = `
CREATE TABLE action_records (
  id VARCHAR NOT NULL, version INTEGER NOT NULL, findings VARCHAR[] NOT NULL, cause VARCHAR NOT NULL,
  description VARCHAR NOT NULL, owner VARCHAR NOT NULL, due VARCHAR NOT NULL, closed_on VARCHAR, closure VARCHAR,
  recorded_by VARCHAR NOT NULL, recorded_at TIMESTAMP NOT NULL);

CREATE TABLE habits (
  run_id VARCHAR NOT NULL, driver VARCHAR NOT NULL, time_ms BIGINT NOT NULL, measure VARCHAR NOT NULL,
  line VARCHAR NOT NULL, pk DOUBLE NOT NULL, alike VARCHAR NOT NULL, value DOUBLE NOT NULL);

CREATE TABLE runs_without_habits AS SELECT id AS run_id FROM run_records;
`;
