/** Compares each table of evidence with what the log says that it holds. */

import { sha256 } from "../../model/digest.ts";
import { groupBy } from "../../model/group.ts";
import { CHAINED_TABLES } from "../../store/chained-tables.ts";
import type { ChainedTable } from "../../store/core/chained.ts";
import { judgementDigest, rowDigest } from "../../store/core/custody-log.ts";
import { type Row, type Sql, sqlText } from "../../store/core/duckdb.ts";
import { ACROSS_RUNS } from "../../store/core/records.ts";
import { SUCCESSIONS } from "../../store/schema/format-2/runs.ts";
import type { EvidenceKind, Fault, Report } from "./problem.ts";

export interface GuardedTable {
  kind: EvidenceKind;
  table: string;
  where?: string;
  subject(row: Row): string;
  /** Without it, `rowDigest` of each. */
  digests?(rows: Row[], sql: Sql): Promise<string[]>;
  /** The `subject` and `digest` of the rows that should be there. Without it, the standing entries of its kind. */
  expected?: string;
  /** The check is about which rows are the current ones. */
  state?: true;
  rowsAtOnce?: number;
}

/** The log without what retention has since removed. An expired run takes its judgements and findings with it. */
export const STANDING = `CREATE TEMP VIEW standing AS
  FROM custody_log l ANTI JOIN (FROM custody_log WHERE kind = 'expired') e ON e.seq > l.seq AND e.subject = CASE
    WHEN l.kind IN ('run', 'run-replaced', 'run-restored', 'judgement', 'finding', 'finding-withdrawn')
      THEN 'run/' || split_part(l.subject, '/', 1)
    ELSE l.kind || '/' || l.subject END`;

async function judgementDigests(rows: Row[], sql: Sql): Promise<string[]> {
  const findings = await sql.rows("FROM finding_records WHERE run_id IN (SELECT unnest($ids))", {
    ids: rows.map(({ run_id }) => String(run_id)),
  });
  const owned = groupBy(findings, ({ run_id, judgement }) => `${run_id}/${judgement}`);
  return rows.map((row) => judgementDigest(row, owned.get(`${row.run_id}/${row.number}`) ?? []));
}

const by =
  (...columns: string[]) =>
  (row: Row): string =>
    columns.map((column) => row[column]).join("/");

const REFERENCES: GuardedTable = { kind: "reference", table: "reference_records", subject: by("kind", "key") };
const RUNS: GuardedTable = { kind: "run", table: "run_records", subject: by("id") };
/** A run that was read again has an entry for each version of its record. */
const RUN_ENTRIES = "FROM standing WHERE kind = 'run'";
const FLEET_FINDINGS: GuardedTable = {
  kind: "finding",
  table: "finding_records",
  where: `judgement = ${ACROSS_RUNS}`,
  subject: by("run_id", "id"),
};

const guardOf = ({ kind, table }: ChainedTable): GuardedTable => ({ kind, table, subject: by("seq") });

const bearsOnRetention = (table: ChainedTable): boolean => table === SUCCESSIONS || table.keepsRuns !== undefined;

/** What retention must be able to trust. */
export const HOLD_TABLES: GuardedTable[] = [
  { kind: "hold", table: "holds", subject: by("id") },
  { kind: "hold-release", table: "hold_releases", subject: by("hold_id") },
  {
    kind: "retention",
    table: "settings",
    where: "key = 'retention_days'",
    subject: () => "days",
    digests: async (rows) => rows.map(({ value }) => sha256(String(value))),
    expected: "SELECT 'days' AS subject, digest FROM standing WHERE kind = 'retention' ORDER BY seq DESC LIMIT 1",
  },
  ...CHAINED_TABLES.filter(bearsOnRetention).map(guardOf),
];

export const GUARDED_TABLES: GuardedTable[] = [
  { kind: "original", table: "originals", subject: by("sha256") },
  {
    kind: "document",
    table: "documents",
    subject: by("kind", "id"),
    digests: async (rows) => rows.map(({ body }) => sha256(String(body))),
    rowsAtOnce: 200,
  },
  REFERENCES,
  {
    ...REFERENCES,
    state: true,
    where: "current",
    expected: "SELECT subject, arg_max(digest, seq) AS digest FROM standing WHERE kind = 'reference' GROUP BY subject",
  },
  { kind: "reading", table: "readings", subject: by("id") },
  {
    ...RUNS,
    table: "earlier_run_records",
    expected: `${RUN_ENTRIES} QUALIFY seq < max(seq) OVER (PARTITION BY subject)`,
  },
  { ...RUNS, expected: `${RUN_ENTRIES} QUALIFY seq = max(seq) OVER (PARTITION BY subject)` },
  {
    kind: "judgement",
    table: "judgements",
    subject: by("run_id", "number"),
    digests: judgementDigests,
    rowsAtOnce: 1000,
  },
  FLEET_FINDINGS,
  {
    ...FLEET_FINDINGS,
    state: true,
    where: `${FLEET_FINDINGS.where} AND state <> 'earlier'`,
    expected: `SELECT subject, digest FROM standing WHERE kind IN ('finding', 'finding-withdrawn')
      GROUP BY ALL HAVING arg_max(kind, seq) = 'finding'`,
  },
  { kind: "review", table: "reviews", subject: by("finding_id", "seq") },
  { kind: "report", table: "issued_reports", subject: by("id") },
  ...HOLD_TABLES,
  ...CHAINED_TABLES.filter((it) => !bearsOnRetention(it)).map(guardOf),
];

/** A table in pages, which bound the memory. */
export async function* pagesOf<T = Row>(sql: Sql, table: string, where = "true", size = 5000): AsyncGenerator<T[]> {
  const [{ last }] = await sql.rows<{ last: number | null }>(`SELECT max(rowid) AS last FROM ${table}`);
  for (let from = 0; from <= (last ?? -1); from += size) {
    const rows = await sql.rows<T>(`FROM ${table} WHERE rowid >= ${from} AND rowid < ${from + size} AND ${where}`);
    if (rows.length > 0) yield rows;
  }
}

/** Past this many of one kind, naming more helps nobody. */
export const MOST_PROBLEMS = 1000;

/** `sql` is one connection, on which `STANDING` has been run. */
export async function checkTable(sql: Sql, guarded: GuardedTable, report: Report, signal?: AbortSignal): Promise<void> {
  const { kind, table, where, expected = `FROM standing WHERE kind = ${sqlText(kind)}` } = guarded;
  await sql.run("CREATE OR REPLACE TEMP TABLE found (subject VARCHAR, digest VARCHAR)");
  for await (const rows of pagesOf(sql, table, where, guarded.rowsAtOnce)) {
    signal?.throwIfAborted();
    await sql.run("INSERT INTO found SELECT unnest($subjects), unnest($digests)", {
      subjects: rows.map(guarded.subject),
      digests: (await guarded.digests?.(rows, sql)) ?? rows.map(rowDigest),
    });
  }
  const differences = await sql.rows<{ subject: string; fault: Fault }>(
    `SELECT subject, CASE WHEN min(surplus) > 0 THEN 'added' WHEN max(surplus) < 0 THEN 'removed' ELSE 'altered' END AS fault
     FROM (SELECT subject, digest, sum(n) AS surplus
       FROM (SELECT subject, digest, 1 AS n FROM found UNION ALL SELECT subject, digest, -1 FROM (${expected}))
       GROUP BY ALL HAVING surplus <> 0)
     GROUP BY subject ORDER BY subject LIMIT ${MOST_PROBLEMS + 1}`,
  );
  for (const { subject, fault } of differences) report(kind, subject, guarded.state ? "state" : fault);
}
