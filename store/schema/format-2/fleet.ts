/** A trailing run is the recording of a unit that was coupled to another, and driven from that one's cab. */
export const FLEET_2 = `
CREATE TABLE trailing_runs (run_id VARCHAR NOT NULL, leading_run_id VARCHAR NOT NULL);
`;
