/** Format 1: legal holds. Both tables are only ever added to. */
export const CUSTODY = `
CREATE TABLE holds (
  id INTEGER NOT NULL, reason VARCHAR NOT NULL, run_id VARCHAR, train VARCHAR, vehicle VARCHAR, driver VARCHAR,
  line VARCHAR, "from" TIMESTAMP, "to" TIMESTAMP, placed_by VARCHAR NOT NULL, placed_at TIMESTAMP NOT NULL);

CREATE TABLE hold_releases (
  hold_id INTEGER NOT NULL, reason VARCHAR NOT NULL, released_by VARCHAR NOT NULL, released_at TIMESTAMP NOT NULL);
`;
