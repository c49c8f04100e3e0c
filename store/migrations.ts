import { InputError } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import type { Sql } from "./core/duckdb.ts";
import { ACCESS } from "./schema/access.ts";
import { CORE } from "./schema/core.ts";
import { CUSTODY } from "./schema/custody.ts";
import { FLEET } from "./schema/fleet.ts";
import { ACTIONS_2 } from "./schema/format-2/actions.ts";
import { CASES_2 } from "./schema/format-2/cases.ts";
import { DATA_2 } from "./schema/format-2/data.ts";
import { FLEET_2 } from "./schema/format-2/fleet.ts";
import { RUNS_2 } from "./schema/format-2/runs.ts";
import { STREAM_2 } from "./schema/format-2/stream.ts";
import { REPORTS } from "./schema/reports.ts";
import { STREAM } from "./schema/stream.ts";

/** Entry n takes a store from format n to n + 1. A released entry never changes; add another. */
export const MIGRATIONS: readonly string[] = [
  [CORE, FLEET, ACCESS, STREAM, CUSTODY, REPORTS].join("\n"),
  [RUNS_2, FLEET_2, STREAM_2, ACTIONS_2, CASES_2, DATA_2].join("\n"),
];

async function formatOf(sql: Sql): Promise<number> {
  await sql.run("CREATE TABLE IF NOT EXISTS store_format (version INTEGER NOT NULL)");
  const [{ version }] = await sql.rows<{ version: number | null }>("SELECT max(version) AS version FROM store_format");
  return version ?? 0;
}

/** Brings a store up to date, one whole step at a time, on a single connection. */
export async function migrate(sql: Sql, folder: string, migrations: readonly string[] = MIGRATIONS): Promise<void> {
  const format = await formatOf(sql);
  if (format > migrations.length) {
    throw new InputError(
      phrase(
        "the store has format {format}, and this Baliza reads up to format {latest}",
        "el almacén tiene el formato {format}, y esta versión de Baliza lee hasta el {latest}",
        { format, latest: migrations.length },
      ),
      phrase("Upgrade Baliza. The store was not changed.", "Actualice Baliza. El almacén no se ha modificado."),
      { file: folder },
    );
  }
  for (let version = format + 1; version <= migrations.length; version++) {
    await sql.run("BEGIN");
    try {
      await sql.run(migrations[version - 1]);
      await sql.run("INSERT INTO store_format VALUES ($version)", { version });
    } catch (error) {
      await sql.run("ROLLBACK");
      throw error;
    }
    await sql.run("COMMIT");
  }
}
