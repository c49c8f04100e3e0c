import { messageOf } from "../../model/errors.ts";
import type { Sql } from "../../store/core/duckdb.ts";
import { ShortageError } from "../../store/core/shortage.ts";
import type { Report } from "./problem.ts";

/** DuckDB tests each block's checksum as it reads it. So every column is read, also of tables that are no evidence. */
export async function checkDatabase(sql: Sql, report: Report): Promise<void> {
  const tables = await sql.rows<{ name: string }>(
    "SELECT table_name AS name FROM duckdb_tables() WHERE database_name = current_database() AND NOT temporary",
  );
  for (const { name } of tables) {
    await sql.rows(`SELECT bit_xor(hash(COLUMNS(*))) FROM "${name.replaceAll('"', '""')}"`).catch((error) => {
      if (error instanceof ShortageError) throw error;
      report("database", `${name} (${messageOf(error).split("\n")[0]})`, "unreadable");
    });
  }
}
