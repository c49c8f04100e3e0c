import type { Sentence } from "../../model/phrase.ts";
import { rowDigest } from "./custody-log.ts";
import type { Transaction } from "./transaction.ts";

/**
 * A table whose rows are only ever added, each with an entry in the chain of custody. It has a column `seq BIGINT`.
 * Columns named `current` and `state` are left out of digests, so it has none.
 */
export interface ChainedTable {
  /** Its entries' kind in the log. */
  kind: string;
  table: string;
  /** What `verify` calls one of its rows. */
  name: Sentence;
  /**
   * A condition on its rows, which retention tests once it has removed the old runs. `$before` is the limit.
   * Without it the rows stay for good.
   */
  expired?: string;
  /** A query of the ids of the runs that retention must keep for the sake of these rows. */
  keepsRuns?: string;
}

/** Counted in the log, since retention removes rows and a number must never come twice. */
export async function nextNumber(tx: Transaction, kind: string): Promise<number> {
  const [{ logged }] = await tx.rows<{ logged: number }>(
    "SELECT count(*) AS logged FROM custody_log WHERE kind = $kind",
    { kind },
  );
  return logged + tx.logged(kind) + 1;
}

/** Adds rows and logs them. Gives them back, each with its `seq`. */
export async function appendChained<T extends object>(
  tx: Transaction,
  { kind, table }: ChainedTable,
  given: readonly T[],
): Promise<(T & { seq: number })[]> {
  if (given.length === 0) return [];
  const first = await nextNumber(tx, kind);
  const rows = given.map((row, index) => ({ ...row, seq: first + index }));
  await tx.insert(table, rows);
  // The digest is of the row as it reads back, whatever the table's types made of it.
  for (const row of await tx.rows(`FROM ${table} WHERE seq >= $first ORDER BY seq`, { first })) {
    tx.log({ kind, subject: String(row.seq), digest: rowDigest(row) });
  }
  return rows;
}
