import { CHAIN_START, type CustodyEntry, type CustodyFact, chainHash } from "./custody-log.ts";
import { type Sql, sqlText } from "./duckdb.ts";

export interface Transaction extends Sql {
  /** Who writes: an account's name, or the part of Baliza that does. */
  readonly actor: string;
  /** One time for everything written together. */
  readonly now: string;
  /** Inserts rows by column name. Keys that the table lacks are ignored. */
  insert(table: string, rows: readonly object[]): Promise<void>;
  /** Adds a fact to the chain of custody, in the same commit. */
  log(fact: CustodyFact): void;
  /** How many facts of a kind it has added. The log itself has them only after the commit. */
  logged(kind: string): number;
}

/** For each table, its columns and types in the form that `from_json` takes. */
export type TableShapes = Map<string, string>;

const ROWS_PER_INSERT = 5000;

async function shapeOf(sql: Sql, table: string, shapes: TableShapes): Promise<string> {
  let shape = shapes.get(table);
  if (!shape) {
    const columns = await sql.rows<{ name: string; type: string }>(`FROM pragma_table_info(${sqlText(table)})`);
    shape = sqlText(JSON.stringify([Object.fromEntries(columns.map(({ name, type }) => [name, type]))]));
    shapes.set(table, shape);
  }
  return shape;
}

/** Gives the number of the last entry added. */
async function extendChain(tx: Transaction, facts: CustodyFact[]): Promise<number | undefined> {
  if (facts.length === 0) return undefined;
  const [head] = await tx.rows<{ seq: number; hash: string }>(
    "SELECT seq, hash FROM custody_log ORDER BY seq DESC LIMIT 1",
  );
  let { seq, hash } = head ?? { seq: 0, hash: CHAIN_START };
  const entries = facts.map((fact): CustodyEntry => {
    const entry = { ...fact, seq: ++seq, logged_at: tx.now, actor: tx.actor };
    hash = chainHash(hash, entry);
    return { ...entry, hash };
  });
  await tx.insert("custody_log", entries);
  return seq;
}

/** Runs `work` on one connection, and commits all of it with its custody entries, or none. */
export async function transact<T>(
  sql: Sql,
  shapes: TableShapes,
  actor: string,
  work: (tx: Transaction) => Promise<T>,
  onLogged: (seq: number, tx: Transaction) => Promise<void>,
): Promise<T> {
  const facts: CustodyFact[] = [];
  const tx: Transaction = {
    ...sql,
    actor,
    now: new Date().toISOString(),
    log: (fact) => void facts.push(fact),
    logged: (kind) => facts.filter((fact) => fact.kind === kind).length,
    async insert(table, rows) {
      for (let from = 0; from < rows.length; from += ROWS_PER_INSERT) {
        const shape = await shapeOf(sql, table, shapes);
        await sql.run(`INSERT INTO ${table} SELECT r.* FROM (SELECT unnest(from_json($rows, ${shape})) AS r)`, {
          rows: JSON.stringify(rows.slice(from, from + ROWS_PER_INSERT)),
        });
      }
    },
  };
  await sql.run("BEGIN");
  let result: T;
  let logged: number | undefined;
  try {
    result = await work(tx);
    logged = await extendChain(tx, facts);
  } catch (error) {
    // A database that a full disk has stopped refuses this too, and the first error says why.
    await sql.run("ROLLBACK").catch(() => {});
    throw error;
  }
  await sql.run("COMMIT");
  if (logged) await onLogged(logged, tx);
  return result;
}
