/** The page of `check --html`, which carries its runs inside it and asks nothing of any server. */

import type { Standalone } from "../../analytics/queries/standalone.ts";
import type { RecordedRows } from "../api.ts";
import { currentQuery } from "./kit/address.ts";
import { fill, h, joined } from "./kit/dom.ts";
import { select } from "./kit/form.ts";
import { dateTime } from "./kit/format.ts";
import { setLanguage, t } from "./kit/language.ts";
import { heading } from "./kit/layout.ts";
import { masthead, unfoldForPrint } from "./kit/masthead.ts";
import { nameOf, runTitle } from "./kit/names.ts";
import { runView } from "./run/run-view.ts";

const data: Standalone = JSON.parse(document.getElementById("data")?.textContent ?? "");

function rowsAt({ total, columns, rows }: RecordedRows, offset: number, limit: number): RecordedRows {
  const at = columns.indexOf("sample");
  return { total, columns, rows: rows.filter((row) => Number(row[at]) >= offset && Number(row[at]) < offset + limit) };
}

function show(index: number, language: string): void {
  setLanguage(language);
  const { page, rows } = data.runs[index];
  const query = data.runs.length === 1 ? currentQuery() : undefined;
  const view = runView(page, {
    known: data,
    chart: { query, rows: async (offset, limit) => rowsAt(rows, offset, limit) },
  });
  const choices = data.runs.map(({ page: { run, trace } }, i): [string, string] => [
    String(i),
    joined([runTitle(run), dateTime(run.start, trace.time_zone), nameOf(run.verdict)]).join(""),
  ]);
  const onchange = ({ target }: Event) => {
    show(Number((target as HTMLSelectElement).value), language);
    document.querySelector("select")?.focus();
  };
  const actions =
    choices.length > 1 && select(`${nameOf("runs")} (${choices.length})`, "run", String(index), choices, { onchange });
  const caveat = t(
    "These findings come from a program, and nobody has reviewed them.",
    "Estos hallazgos proceden de un programa y nadie los ha revisado.",
  );
  document.title = `${view.title} · Baliza`;
  fill(
    document.body,
    masthead((other) => show(index, other)),
    h("main", {}, heading({ ...view, actions }), view.body, h("p", "quiet", caveat)),
  );
}

unfoldForPrint();
show(0, data.language);
