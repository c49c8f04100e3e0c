import { phrase } from "../../../model/phrase.ts";
import type { ChainedTable } from "../../core/chained.ts";
import { laterVersions } from "../../lineage.ts";

const TIED = "SELECT id AS case_id, unnest(runs) AS run FROM case_entries";
const RUNS = `SELECT case_id, version FROM (${TIED}) JOIN (${laterVersions("run", `SELECT run FROM (${TIED})`)}) v ON v.id = run`;
const OPEN = "SELECT id FROM case_entries GROUP BY id HAVING arg_max(entry, seq) <> 'conclusion'";

/** An open case keeps its runs. A concluded one goes with the last of them. */
export const CASES: ChainedTable = {
  kind: "case",
  table: "case_entries",
  name: phrase("Entry of a case", "Anotación de un caso"),
  keepsRuns: `SELECT version FROM (${RUNS}) WHERE case_id IN (${OPEN})`,
  expired: `id NOT IN (SELECT case_id FROM (${RUNS}) WHERE version IN (SELECT id FROM run_records))`,
};

/** A case is the sum of its entries. Which columns an entry fills depends on its kind. */
export const CASES_2 = `
CREATE TABLE case_entries (
  seq BIGINT NOT NULL, id VARCHAR NOT NULL, entry VARCHAR NOT NULL, text VARCHAR, incident VARCHAR, runs VARCHAR[] NOT NULL,
  moment TIMESTAMP, note BIGINT, recorded_by VARCHAR NOT NULL, recorded_at TIMESTAMP NOT NULL);
`;
