import { phrase } from "../../../model/phrase.ts";
import type { ChainedTable } from "../../core/chained.ts";

const TIED = "SELECT id, unnest(findings) AS finding FROM action_records";
const OPEN = "SELECT id FROM action_records GROUP BY id HAVING arg_max_null(closed_on, seq) IS NULL";

/** An open action keeps the runs of its findings. A closed one goes with the last of them. */
export const ACTIONS: ChainedTable = {
  kind: "action",
  table: "action_records",
  name: phrase("Corrective action", "Medida correctora"),
  keepsRuns: `SELECT run_id FROM finding_records WHERE id IN (SELECT finding FROM (${TIED}) WHERE id IN (${OPEN}))`,
  expired: `id NOT IN (SELECT id FROM (${TIED}) WHERE finding IN (SELECT id FROM finding_records))`,
};

/**
 * Each change to a corrective action adds a version of it. `habits` are derived from the samples, and laid anew with each
 * judgement; those of the runs that format 1 stored are filled in later.
 */
export const ACTIONS_2 = `
CREATE TABLE action_records (
  seq BIGINT NOT NULL, id VARCHAR NOT NULL, findings VARCHAR[] NOT NULL, cause VARCHAR NOT NULL,
  description VARCHAR NOT NULL, owner VARCHAR NOT NULL, due VARCHAR NOT NULL, closed_on VARCHAR, closure VARCHAR,
  recorded_by VARCHAR NOT NULL, recorded_at TIMESTAMP NOT NULL);

CREATE TABLE habits (
  run_id VARCHAR NOT NULL, driver VARCHAR NOT NULL, time_ms BIGINT NOT NULL, measure VARCHAR NOT NULL,
  line VARCHAR NOT NULL, pk DOUBLE NOT NULL, alike VARCHAR NOT NULL, value DOUBLE NOT NULL);

CREATE TABLE runs_without_habits AS SELECT id AS run_id FROM run_records;
`;
