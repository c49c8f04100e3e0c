/** The stream's working state and its alerts. None of it is in the chain of custody. */
export const STREAM_2 = `
ALTER TABLE stream_workers ADD COLUMN last_dead_letter_es VARCHAR;

-- The partitions in which a source has rows that are not yet stored, and the time of the earliest such row.
CREATE TABLE stream_holdings (
  source VARCHAR NOT NULL, topic VARCHAR NOT NULL, "partition" INTEGER NOT NULL, worker VARCHAR NOT NULL,
  "from" BIGINT NOT NULL);

-- Stored runs that may yet get more rows, so that their findings are not yet announced as final.
CREATE TABLE stream_waiting (
  source VARCHAR NOT NULL, worker VARCHAR NOT NULL, "to" BIGINT NOT NULL, runs VARCHAR[] NOT NULL,
  stored_at TIMESTAMP NOT NULL, not_before TIMESTAMP NOT NULL, released BOOLEAN NOT NULL);

-- Through which partition, and when, the rows of each stored period came.
CREATE TABLE stream_arrivals (
  source VARCHAR NOT NULL, "from" BIGINT NOT NULL, "to" BIGINT NOT NULL, topic VARCHAR NOT NULL,
  "partition" INTEGER NOT NULL, first_sent TIMESTAMP NOT NULL, last_sent TIMESTAMP NOT NULL, ended BOOLEAN NOT NULL);

CREATE TABLE stream_losses (
  id VARCHAR NOT NULL, cause VARCHAR NOT NULL, topic VARCHAR NOT NULL, "partition" INTEGER,
  first_offset BIGINT, last_offset BIGINT, messages BIGINT, sent_after TIMESTAMP, sent_before TIMESTAMP NOT NULL,
  found_at TIMESTAMP NOT NULL);

-- A loss may have cut a run that was being sent through its partition at the time, or that began or broke off beside it.
CREATE VIEW run_losses AS
SELECT DISTINCT unnest(s.runs) AS run_id, l.id AS loss FROM stream_losses l
JOIN stream_arrivals a ON a.topic = l.topic AND a."partition" = coalesce(l."partition", a."partition")
  AND a.first_sent <= l.sent_before + INTERVAL 1 MINUTE
  AND a.last_sent + if(a.ended, INTERVAL 0 MINUTE, INTERVAL 5 MINUTE) > coalesce(l.sent_after, l.sent_before - INTERVAL 1 MILLISECOND)
JOIN stream_spans s ON s.source = a.source AND s."from" <= a."to" AND s."to" >= a."from";

CREATE TABLE alerts (
  id VARCHAR NOT NULL, state VARCHAR NOT NULL, run_id VARCHAR, source VARCHAR, worker VARCHAR, vehicle VARCHAR,
  "end" TIMESTAMP NOT NULL, finding VARCHAR NOT NULL, changed_at TIMESTAMP NOT NULL);

CREATE TABLE alert_messages (
  seq BIGINT NOT NULL, alert VARCHAR NOT NULL, state VARCHAR NOT NULL, finding VARCHAR NOT NULL, reason VARCHAR,
  "end" TIMESTAMP NOT NULL, made_at TIMESTAMP NOT NULL);
`;
