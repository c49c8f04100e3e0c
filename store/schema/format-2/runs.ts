export const RUNS_2 = `
CREATE TABLE run_lines (
  run_id VARCHAR NOT NULL, judgement INTEGER NOT NULL, line VARCHAR NOT NULL,
  distance_km DOUBLE NOT NULL, assessed_km DOUBLE NOT NULL);
`;
