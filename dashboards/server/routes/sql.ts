import { readFile } from "node:fs/promises";
import { z } from "zod";
import { viewColumns } from "../../../analytics/queries/view-columns.ts";
import { exportQuery, runQuery } from "../../../analytics/sql/query.ts";
import { validate } from "../../../model/validate.ts";
import { csvDownload, download } from "../download.ts";
import { Refusal } from "../refusal.ts";
import { jsonOf } from "../request.ts";
import { type Call, EVIDENCE, FIGURES, type Route, route } from "../route.ts";

const sql = z.string().min(1);
const exportSchema = z.strictObject({ sql, format: z.enum(["csv", "json", "parquet"]) });
const EXPORT_LIMITS = { rows: 1_000_000, resultMb: 64 };

async function bodyOf<S extends z.ZodType<{ sql: string }>>({ c }: Call, schema: S): Promise<z.output<S>> {
  const body = validate(schema, await jsonOf(c), "request");
  c.set("subject", body.sql);
  return body;
}

/** A file cannot say that it was cut short. */
function whole<R extends { truncated: boolean }>(result: R): R {
  if (!result.truncated) return result;
  throw new Refusal("too_large", "The result is too large to download. Narrow it, or use `baliza query`.");
}

export const SQL_ROUTES: Route[] = [
  route("GET /api/sql/views", FIGURES, ({ store }) => viewColumns(store)),

  route("POST /api/sql", EVIDENCE, async (call) => {
    const { store, lens, signal } = call;
    const body = await bodyOf(call, z.strictObject({ sql }));
    const { columns, rows, truncated } = await runQuery(store, body.sql, { pseudonym: lens.pseudonym, signal });
    return { columns, rows, truncated };
  }),

  route("POST /api/sql/export", EVIDENCE, async (call) => {
    const { store, lens, signal } = call;
    const { sql, format } = await bodyOf(call, exportSchema);
    const options = { pseudonym: lens.pseudonym, signal, limits: EXPORT_LIMITS };
    if (format === "csv") {
      const { columns, rows } = whole(await runQuery(store, sql, options));
      const names = columns.map(({ name }) => name);
      return csvDownload("query.csv", names, [rows], (row) => names.map((name) => row[name]));
    }
    return exportQuery(store, sql, { ...options, format }, async (file, summary) => {
      whole(summary);
      return download(`query.${format}`, await readFile(file));
    });
  }),
];
