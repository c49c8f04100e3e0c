/** Format 1: the state of the stream. None of it is evidence, so none of it is in the chain of custody. */
export const STREAM = `
CREATE TABLE stream_spans (
  source VARCHAR NOT NULL, "from" BIGINT NOT NULL, "to" BIGINT NOT NULL, rows BIGINT NOT NULL, runs VARCHAR[] NOT NULL);

CREATE TABLE open_runs (
  source VARCHAR NOT NULL, name VARCHAR, train VARCHAR, vehicle VARCHAR, line VARCHAR,
  start TIMESTAMP NOT NULL, "end" TIMESTAMP NOT NULL, pk DOUBLE, speed DOUBLE, samples INTEGER NOT NULL,
  verdict VARCHAR NOT NULL, violations INTEGER NOT NULL, advisories INTEGER NOT NULL, findings VARCHAR NOT NULL,
  updated_at TIMESTAMP NOT NULL);

CREATE TABLE stream_workers (
  id VARCHAR NOT NULL, topic VARCHAR NOT NULL, partitions INTEGER[] NOT NULL, lag BIGINT NOT NULL,
  messages BIGINT NOT NULL, rows BIGINT NOT NULL, dead_letters BIGINT NOT NULL, last_dead_letter VARCHAR,
  started_at TIMESTAMP NOT NULL, seen_at TIMESTAMP NOT NULL);
`;
