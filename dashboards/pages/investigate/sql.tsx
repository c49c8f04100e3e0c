import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { SqlResult, ViewColumns } from "../../api.ts";
import { pathTo, remember } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { counted, NOTHING, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { TextArea } from "../ui/fields.tsx";
import { Form, FormatButtons, Submit, saveFile, type Values } from "../ui/form.tsx";
import { Card, Empty, Facts, More } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { InvestigateTabs, investigateTitle } from "./frame.tsx";

const EXAMPLE = `SELECT rule, count(*) AS violations
FROM findings
WHERE kind = 'violation'
GROUP BY rule
ORDER BY violations DESC`;
/** A longer address would be refused by the server when someone opens it. */
const MOST_SHARED_CHARACTERS = 2000;
const FORMATS = { csv: "CSV", json: "JSON", parquet: "Parquet" } as const;

function cell(name: string, value: unknown): ComponentChildren {
  if (value === null || value === undefined) return <span class="quiet">{NOTHING}</span>;
  if (typeof value === "string" && (name === "run_id" || name === "finding_id"))
    return <a href={pathTo(name === "run_id" ? "runs" : "findings", value)}>{value}</a>;
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

const isNumeric = (type: string): boolean => /^(U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL.*)$/.test(type);

function ResultCard({ sql, columns, rows, truncated }: SqlResult & { sql: string }): VNode {
  const save = async (format: keyof typeof FORMATS) =>
    saveFile(`query.${format}`, await call("POST /api/sql/export", { body: { sql, format } }));
  const title = t("Result", "Resultado");
  const note = joined([
    counted(rows.length, t("row", "fila"), t("rows", "filas")),
    truncated && t("There are more: download them", "Hay más: descárguelas"),
    columns.some(({ type }) => type.startsWith("TIMESTAMP")) && zoneNote("UTC"),
  ]);
  return (
    <Card
      title={title}
      note={<span role="status">{note}</span>}
      actions={<FormatButtons formats={FORMATS} save={save} />}
    >
      {rows.length === 0 ? (
        <Empty title={t("The query gave no rows", "La consulta no ha devuelto filas")} />
      ) : (
        <div class="result" translate={false}>
          {table(
            title,
            rows,
            columns.map(({ name, type }) =>
              column(name, (row) => cell(name, row[name]), isNumeric(type) ? "number" : "tight"),
            ),
          )}
        </div>
      )}
    </Card>
  );
}

function ViewsCard({ views }: { views: ViewColumns[] }): VNode {
  const note = t(
    "The manual's page on SQL says what each column means.",
    "La página de SQL del manual explica cada columna.",
  );
  return (
    <Card title={t("Views", "Vistas")} note={note}>
      <div class="stack" translate={false}>
        {views.map(({ name, columns }) => (
          <More key={name} summary={name}>
            <Facts pairs={columns.map(({ name, type }) => [name, type.toLowerCase()])} />
          </More>
        ))}
      </div>
    </Card>
  );
}

/** A shared address only fills the editor: whoever opens it reads the query before it runs in their name. */
function Console({ given = EXAMPLE, signal }: { given?: string; signal: AbortSignal }): VNode {
  const [result, setResult] = useState<SqlResult & { sql: string }>();
  async function run({ sql }: Values): Promise<void> {
    remember({ sql: sql.length <= MOST_SHARED_CHARACTERS && sql });
    setResult(undefined);
    setResult({ ...(await call("POST /api/sql", { body: { sql }, signal })), sql });
  }
  const hint = t(
    "DuckDB's SQL, read-only, with limits on time and memory.",
    "SQL de DuckDB, de solo lectura, con límites de tiempo y memoria.",
  );
  return (
    <div class="stack">
      <Form class="card" onSubmit={run}>
        <TextArea
          label={t("Query", "Consulta")}
          hint={hint}
          name="sql"
          value={given}
          class="code"
          rows={8}
          required
          spellcheck={false}
          translate={false}
        />
        <div class="actions">
          <Submit>{t("Run", "Ejecutar")}</Submit>
          <span class="quiet">
            <kbd>Ctrl</kbd> <kbd>{t("Enter", "Intro")}</kbd>
          </span>
        </div>
      </Form>
      {result && <ResultCard {...result} />}
    </div>
  );
}

export const sqlPage: Page = async ({ query, signal }) => {
  const views = await call("GET /api/sql/views", { signal });
  return {
    title: investigateTitle(),
    body: (
      <>
        <InvestigateTabs />
        <div class="with-side">
          <Console given={query.sql} signal={signal} />
          <ViewsCard views={views} />
        </div>
      </>
    ),
  };
};
