/** What counts as current is in no digest, since it changes. It must follow from the log and the rows instead. */

import { type Sql, sqlOn, withConnection } from "../../store/core/duckdb.ts";
import { ACROSS_RUNS } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { linesOf } from "../../store/schema/format-2/runs.ts";
import { viewsSql } from "../../store/views.ts";
import { REPEATED_FINDINGS } from "../fleet/trailing.ts";
import type { EvidenceKind, Fault, Report } from "./problem.ts";
import { MOST_PROBLEMS } from "./tables.ts";

const WITH_EXPECTED = `WITH
  run_states AS (SELECT subject AS run_id, arg_max(kind, seq) <> 'run-replaced' AS current
    FROM standing WHERE kind IN ('run', 'run-replaced', 'run-restored') GROUP BY subject),
  latest AS (SELECT split_part(subject, '/', 1) AS run_id, max(try_cast(split_part(subject, '/', 2) AS INTEGER)) AS number
    FROM standing WHERE kind = 'judgement' GROUP BY ALL),
  counted AS (SELECT f.id, f.run_id, r.start, r."end"
    FROM finding_records f JOIN run_records r ON r.id = f.run_id WHERE f.state = 'current')`;
const FINDING = "SELECT f.run_id || '/' || f.id FROM finding_records f";

const CHECKS: [EvidenceKind, Fault, subjects: string][] = [
  ["run", "state", "SELECT id FROM run_records r JOIN run_states s ON s.run_id = r.id WHERE r.current <> s.current"],
  [
    "judgement",
    "state",
    "SELECT run_id || '/' || j.number FROM judgements j JOIN latest l USING (run_id) WHERE current <> (j.number = l.number)",
  ],
  [
    "judgement",
    "altered",
    `SELECT DISTINCT run_id || '/' || judgement FROM (
       (FROM run_lines EXCEPT ALL FROM (${linesOf("judgements")})) UNION ALL (FROM (${linesOf("judgements")}) EXCEPT ALL FROM run_lines))`,
  ],
  [
    "finding",
    "added",
    `${FINDING} ANTI JOIN standing s ON s.kind = 'judgement' AND s.subject = f.run_id || '/' || f.judgement
     WHERE f.judgement <> ${ACROSS_RUNS}`,
  ],
  [
    "finding",
    "state",
    `${FINDING} JOIN latest l USING (run_id) JOIN run_states s USING (run_id)
     WHERE f.state NOT IN ('current', 'duplicate', 'earlier')
       OR f.judgement <> ${ACROSS_RUNS} AND (f.state <> 'earlier') <> (s.current AND f.judgement = l.number)`,
  ],
  // An event that overlapping recordings share counts once, in the run with the lowest id, and that of a coupled unit in the leading one.
  [
    "finding",
    "state",
    `${FINDING} ANTI JOIN counted c ON c.id = f.id AND c.run_id < f.run_id
     ANTI JOIN (${REPEATED_FINDINGS}) r ON r.id = f.id AND r.run_id = f.run_id WHERE f.state = 'duplicate'`,
  ],
  [
    "finding",
    "state",
    `SELECT b.run_id || '/' || b.id FROM counted a JOIN counted b
     ON a.id = b.id AND a.run_id < b.run_id AND a.start < b."end" AND b.start < a."end"`,
  ],
];

export async function checkBookkeeping(sql: Sql, report: Report): Promise<void> {
  for (const [kind, fault, subjects] of CHECKS) {
    const rows = await sql.rows<{ subject: string }>(
      `${WITH_EXPECTED} FROM (${subjects}) t(subject) ORDER BY subject LIMIT ${MOST_PROBLEMS + 1}`,
    );
    for (const { subject } of rows) report(kind, subject, fault);
  }
}

/** A view that was rewritten could hide a finding with no row touched. Each is compared with a temporary twin. */
export function checkViews(store: Store, report: Report): Promise<void> {
  return withConnection(store.database, async (connection) => {
    const sql = sqlOn(connection);
    for (const statement of viewsSql(store.folder).split("CREATE OR REPLACE VIEW ").slice(1)) {
      // One that cannot be laid has lost a table or a file, which is named elsewhere.
      await sql.run(`CREATE TEMP VIEW ${statement}`).catch(() => {});
    }
    const views = await sql.rows<{ name: string; temporary: boolean; body: string }>(
      `SELECT view_name AS name, temporary, substr(sql, instr(sql, ' AS ')) AS body
       FROM duckdb_views() WHERE NOT internal AND database_name IN ('temp', current_database())`,
    );
    // DuckDB prints an EXCLUDE list in no fixed order.
    const textOf = (body = ""): string =>
      body.replace(/(?<=EXCLUDE \()[^)]*/g, (list) => list.split(", ").sort().join());
    for (const { name, body } of views.filter((view) => view.temporary)) {
      const stored = views.find((view) => view.name === name && !view.temporary);
      if (textOf(stored?.body) !== textOf(body)) report("view", name, stored ? "altered" : "removed");
    }
  });
}
