import { CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";

/** Where each row came from and what is suspect in it. */
export const PROVENANCE_NAMES = ["row", "source", "flags"] as const;

/** Holds no rows and every column, so that `samples` has them all whatever was recorded. */
export const TEMPLATE_FILE = "columns.parquet";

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
