import type { Reader, Sql } from "./duckdb.ts";

export async function readSetting<T>(sql: Reader, key: string): Promise<T | undefined> {
  const [row] = await sql.rows<{ value: string }>("SELECT value FROM settings WHERE key = $key", { key });
  return row && JSON.parse(row.value);
}

export function writeSetting(sql: Sql, key: string, value: unknown): Promise<void> {
  return sql.run("INSERT OR REPLACE INTO settings VALUES ($key, $value)", { key, value: JSON.stringify(value) });
}
