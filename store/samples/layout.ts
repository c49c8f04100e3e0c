import { CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { type Sql, sqlText } from "../core/duckdb.ts";
import { publish, samplePath, temporaryPath } from "../core/files.ts";

/** Where each row came from and what is suspect in it. */
export const PROVENANCE = { row: "UINTEGER", source: "UTINYINT", flags: "UTINYINT" } as const;
export const PROVENANCE_NAMES = Object.keys(PROVENANCE) as (keyof typeof PROVENANCE)[];

/** Decimals are exact, and as integers they pack several times smaller than doubles. */
function decimalType(name: (typeof NUMBER_NAMES)[number]): string {
  return `DECIMAL(18, ${NUMBER_CHANNELS[name].decimals})`;
}

/** Holds no rows and every column, so that `samples` has them all whatever was recorded. */
export const TEMPLATE_FILE = "columns.parquet";

export async function writeTemplate(sql: Sql, folder: string): Promise<void> {
  const columns = [
    ["run_id", "VARCHAR"],
    ["seq", "BIGINT"],
    ["time", "TIMESTAMP"],
    ...NUMBER_NAMES.map((name) => [name, decimalType(name)]),
    ...[...CODE_NAMES, ...TEXT_NAMES].map((name) => [name, "VARCHAR"]),
    ...PROVENANCE_NAMES.map((name) => [name, "BIGINT"]),
  ];
  const temporary = temporaryPath(folder);
  const nulls = columns.map(([name, type]) => `NULL::${type} AS "${name}"`).join(", ");
  await sql.run(`COPY (SELECT ${nulls} LIMIT 0) TO ${sqlText(temporary)} (FORMAT parquet)`);
  await publish(temporary, samplePath(folder, TEMPLATE_FILE));
}

/** The columns of the `samples` view. */
export function sampleSelectList(table: string): string {
  return [
    `${table}.run_id, ${table}.seq::UINTEGER AS seq, ${table}.time::TIMESTAMP AS time`,
    ...NUMBER_NAMES.map((name) => `${table}.${name}::DOUBLE AS ${name}`),
    ...[...CODE_NAMES, ...TEXT_NAMES].map((name) => `${table}."${name}"`),
    `${table}."row"::UINTEGER AS "row"`,
    `coalesce(${table}.source, 0)::UTINYINT AS source, coalesce(${table}.flags, 0)::UTINYINT AS flags`,
  ].join(", ");
}
