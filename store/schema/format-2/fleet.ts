/**
 * A trailing run is the recording of a unit that was coupled to another, and driven from that one's cab. The other two
 * tables are what that follows from. All three are derived, and laid anew with each judgement.
 */
export const FLEET_2 = `
CREATE TABLE trailing_runs (run_id VARCHAR NOT NULL, leading_run_id VARCHAR NOT NULL);

CREATE TABLE unit_journeys (
  run_id VARCHAR NOT NULL, train VARCHAR, vehicle VARCHAR NOT NULL, line VARCHAR NOT NULL,
  start_ms BIGINT NOT NULL, end_ms BIGINT NOT NULL, pk_start DOUBLE, pk_end DOUBLE, km DOUBLE NOT NULL,
  top_kmh DOUBLE NOT NULL, hauled BOOLEAN NOT NULL, rank INTEGER NOT NULL);

CREATE TABLE hauled_spans (run_id VARCHAR NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL);
`;
