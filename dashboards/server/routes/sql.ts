import { readFile } from "node:fs/promises";
import { z } from "zod";
import { viewColumns } from "../../../analytics/queries/view-columns.ts";
import { exportQuery, runQuery } from "../../../analytics/sql/query.ts";
import { phrase } from "../../../model/phrase.ts";
import { validate } from "../../../model/validate.ts";
import { download } from "../download.ts";
import { Refusal } from "../refusal.ts";
import { jsonOf } from "../request.ts";
import { type Call, EVIDENCE, FIGURES, logAlso, type Route, route } from "../route.ts";

const sql = z.string().min(1);
const exportSchema = z.strictObject({ sql, format: z.enum(["csv", "json", "parquet"]) });
const EXPORT_LIMITS = { rows: 1_000_000, resultMb: 64 };

async function bodyOf<S extends z.ZodType<{ sql: string }>>({ c }: Call, schema: S): Promise<z.output<S>> {
  const body = validate(schema, await jsonOf(c), "request");
  logAlso(c, body.sql);
  return body;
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
    const options = { format, pseudonym: lens.pseudonym, signal, limits: EXPORT_LIMITS };
    return exportQuery(store, sql, options, async (file, { truncated }) => {
      // A file cannot say that it was cut short.
      if (truncated)
        throw new Refusal(
          "too_large",
          phrase(
            "The result is too large. Narrow it, or use `baliza query`.",
            "El resultado es demasiado grande. Acote la consulta.",
          ),
        );
      return download(`query.${format}`, await readFile(file));
    });
  }),
];
