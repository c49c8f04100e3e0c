import { setImmediate } from "node:timers/promises";
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  type DuckDBConnection,
  DuckDBInstance,
  type DuckDBMaterializedResult,
  type DuckDBType,
  type DuckDBValue,
  JSDuckDBValueConverter,
  LIST,
  listValue,
  VARCHAR,
} from "@duckdb/node-api";
import { explainShortage } from "./shortage.ts";

/** Times go in as ISO 8601 text in UTC. A list is a list of text. */
export type Parameter = string | number | boolean | null | readonly string[];
export type Parameters = Record<string, Parameter | undefined>;
export type Row = Record<string, unknown>;
export type Reader = Pick<Sql, "rows">;

/** SQL with `$name` parameters. Those that a statement does not use are ignored, and undefined is NULL. */
export interface Sql {
  /** Rows as plain JSON: numbers as numbers, and times as ISO 8601 in UTC with milliseconds. */
  rows<T = Row>(sql: string, parameters?: Parameters): Promise<T[]>;
  run(sql: string, parameters?: Parameters): Promise<void>;
}

/** All that Baliza needs is built in, so DuckDB never has a reason to download or load anything. */
export function openDuckDb(path: string, options: Record<string, string> = {}): Promise<DuckDBInstance> {
  return DuckDBInstance.create(path, {
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    ...options,
  });
}

/** A text literal, for the few statements that take no parameters. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** For `IN`. DuckDB tests literals as it scans, where with a list parameter it would first read every column of every row. */
export function sqlTexts(texts: readonly string[]): string {
  return `(${texts.length > 0 ? texts.map(sqlText).join(", ") : "NULL"})`;
}

/** A path for `read_parquet`, which would take these characters in a folder's name as a pattern. */
export function literalPath(path: string): string {
  return path.replace(/[*?[]/g, "[$&]");
}

function typed(value: Parameter | undefined): [DuckDBValue, DuckDBType] {
  if (typeof value === "number") return Number.isSafeInteger(value) ? [BigInt(value), BIGINT] : [value, DOUBLE];
  if (typeof value === "boolean") return [value, BOOLEAN];
  if (typeof value === "object" && value !== null) return [listValue([...value]), LIST(VARCHAR)];
  return [value ?? null, VARCHAR];
}

export function execute(
  connection: DuckDBConnection,
  sql: string,
  parameters?: Parameters,
): Promise<DuckDBMaterializedResult> {
  return runBound(connection, sql, parameters).catch((error) => Promise.reject(explainShortage(error)));
}

async function runBound(connection: DuckDBConnection, sql: string, parameters?: Parameters) {
  if (!parameters) return connection.run(sql);
  const statement = await connection.prepare(sql);
  try {
    for (let index = 1; index <= statement.parameterCount; index++) {
      statement.bindValue(index, ...typed(parameters[statement.parameterName(index)]));
    }
    return await statement.run();
  } finally {
    statement.destroySync();
  }
}

/** A value from the binding's JS conversion, as JSON. */
export function plain(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value)) return value.map(plain);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}

export function sqlOn(connection: DuckDBConnection): Sql {
  return {
    async rows<T>(sql: string, parameters?: Parameters): Promise<T[]> {
      const result = await execute(connection, sql, parameters);
      const names = result.deduplicatedColumnNames();
      const rows: Row[] = [];
      for (let index = 0; index < result.chunkCount; index++) {
        // Lets a server answer others while a long result is converted.
        if (index > 0) await setImmediate();
        for (const values of result.getChunk(index).convertRows(JSDuckDBValueConverter)) {
          const row: Row = {};
          for (let column = 0; column < names.length; column++) row[names[column]] = plain(values[column]);
          rows.push(row);
        }
      }
      return rows as T[];
    },
    async run(sql, parameters) {
      await execute(connection, sql, parameters);
    },
  };
}

/** A connection runs one statement at a time, so each reader takes its own. */
export async function withConnection<T>(
  instance: DuckDBInstance,
  work: (connection: DuckDBConnection) => Promise<T>,
): Promise<T> {
  const connection = await instance.connect();
  try {
    return await work(connection);
  } finally {
    connection.closeSync();
  }
}
