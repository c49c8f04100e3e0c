import type { SqlResult, ViewColumns } from "../../api.ts";
import { pathTo, remember } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined, saveFile } from "../kit/dom.ts";
import { field, form, formatButtons, submit } from "../kit/form.ts";
import { counted, NOTHING, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { card, empty, facts, link, more, showWork } from "../kit/layout.ts";
import { column, table } from "../kit/table.ts";
import type { Page } from "../kit/view.ts";
import { investigateTabs, investigateTitle } from "./frame.ts";

const EXAMPLE = `SELECT rule, count(*) AS violations
FROM findings
WHERE kind = 'violation'
GROUP BY rule
ORDER BY violations DESC`;
/** A longer address would be refused by the server when someone opens it. */
const MOST_SHARED_CHARACTERS = 2000;
const FORMATS = { csv: "CSV", json: "JSON", parquet: "Parquet" } as const;

function plainCell(value: unknown): Child {
  if (value === null || value === undefined) return h("span", "quiet", NOTHING);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

const isNumeric = (type: string): boolean => /^(U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL.*)$/.test(type);

function resultCard(sql: string, { columns, rows, truncated }: SqlResult): Child {
  const save = async (format: keyof typeof FORMATS) =>
    saveFile(`query.${format}`, await call("POST /api/sql/export", { body: { sql, format } }));
  const cell = (name: string, value: unknown) =>
    typeof value === "string" && (name === "run_id" || name === "finding_id")
      ? link(pathTo(name === "run_id" ? "runs" : "findings", value), value)
      : plainCell(value);
  const title = t("Result", "Resultado");
  const note = joined([
    counted(rows.length, t("row", "fila"), t("rows", "filas")),
    truncated && t("There are more: download them", "Hay más: descárguelas"),
    columns.some(({ type }) => type.startsWith("TIMESTAMP")) && zoneNote("UTC"),
  ]);
  return card(
    { title, note: h("span", { role: "status" }, note), actions: formatButtons(FORMATS, save) },
    rows.length === 0
      ? empty(t("The query gave no rows", "La consulta no ha devuelto filas"))
      : h(
          "div",
          "result",
          table(
            title,
            rows,
            columns.map(({ name, type }) =>
              column(name, (row) => cell(name, row[name]), isNumeric(type) ? "number" : "tight"),
            ),
          ),
        ),
  );
}

function viewsCard(views: ViewColumns[]): Child {
  const columnsOf = ({ columns }: ViewColumns) =>
    facts(columns.map(({ name, type }) => [name, h("span", "quiet", type.toLowerCase())]));
  const note = t(
    "The manual's page on SQL says what each column means.",
    "La página de SQL del manual explica cada columna.",
  );
  return card(
    { title: t("Views", "Vistas"), note },
    views.map((view) => more(view.name, columnsOf(view))),
  );
}

export const sqlPage: Page = async ({ query, signal }) => {
  const views = await call("GET /api/sql/views", { signal });
  const result = h("div");
  // A shared address only fills the editor: whoever opens it reads the query before it runs in their name.
  const editor = h(
    "textarea",
    { name: "sql", class: "code", rows: 8, required: true, spellcheck: "false" },
    query.sql ?? EXAMPLE,
  );
  const run = ({ sql }: Record<string, string>) => {
    remember({ sql: sql.length <= MOST_SHARED_CHARACTERS && sql });
    return showWork(result, async () => resultCard(sql, await call("POST /api/sql", { body: { sql }, signal })));
  };
  const hint = t(
    "DuckDB's SQL, read-only, with limits on time and memory.",
    "SQL de DuckDB, de solo lectura, con límites de tiempo y memoria.",
  );
  const editing = form(
    "card",
    run,
    field(t("Query", "Consulta"), editor, hint),
    h(
      "div",
      "actions",
      submit(t("Run", "Ejecutar")),
      h("span", "quiet", h("kbd", {}, "Ctrl"), " ", h("kbd", {}, t("Enter", "Intro"))),
    ),
  );
  return {
    title: investigateTitle(),
    body: [investigateTabs(), h("div", "with-side", h("div", "stack", editing, result), viewsCard(views))],
  };
};
