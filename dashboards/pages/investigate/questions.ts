import type { Answer, QuestionParameter } from "../../../analytics/investigation/shapes.ts";
import { address, go, pathTo, picked } from "../kit/address.ts";
import { stateBadge } from "../kit/badges.ts";
import { call, urlOf } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { anyOf, lineChoices } from "../kit/filters.ts";
import { form, input, numberInput, pkIn, pkInput, select, submit, suggesting } from "../kit/form.ts";
import { counted, dateTime, NOTHING, number, pk, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { card, download, empty, link, notice, orFailure, tabs } from "../kit/layout.ts";
import { nameOf } from "../kit/names.ts";
import { column, PAGE_ROWS, pager, table } from "../kit/table.ts";
import type { Page, Visit } from "../kit/view.ts";
import { investigateTabs, investigateTitle } from "./frame.ts";

function parameterField(visit: Visit, { name, label, type, required }: QuestionParameter): Child {
  const [text, value] = [type === "pk" ? "PK" : say(label), visit.query[name]];
  if (name === "line") return select(text, name, value, anyOf(lineChoices(visit)));
  if (name === "driver") return suggesting(text, name, value, visit.meta.drivers, { required, size: 12 });
  if (type === "pk") return pkInput(text, name, value, { required });
  if (type === "number") return numberInput(text, name, value, { required });
  return input(text, name, value, { required, type: type === "day" && "date", size: 10 });
}

function answerCard({ query }: Visit, { columns, rows, notes, time_zone }: Answer, csvUrl: string): Child {
  type Row = Answer["rows"][number];
  const cell = ({ name, type }: Answer["columns"][number], row: Row) => {
    const value = row[name];
    if (value === null) return NOTHING;
    if (name === "verdict") return stateBadge(value as "compliant");
    if (type === "time")
      return link(address("/investigate", { run: row.run_id, time: value }), dateTime(value, time_zone, true));
    return type === "pk" ? pk(Number(value)) : type === "number" ? number(Number(value), 2) : value;
  };
  const title = t("Answer", "Respuesta");
  const offset = Number(query.offset) || 0;
  return card(
    {
      title,
      note: joined([counted(rows.length, t("row", "fila"), t("rows", "filas")), zoneNote(time_zone)]),
      actions: download(csvUrl, "CSV"),
    },
    notes.map((note) => notice("warn", say(note))),
    rows.length === 0
      ? empty(t("No stored run fits", "Ninguna circulación guardada coincide"))
      : [
          table(title, rows.slice(offset, offset + PAGE_ROWS), [
            ...columns.map((one) =>
              column<Row>(
                say(one.label),
                (row) => cell(one, row),
                one.type === "text" ? undefined : one.type === "time" ? "tight" : "number",
              ),
            ),
            column(nameOf("run"), ({ run_id }) => link(pathTo("runs", String(run_id)), t("Open", "Abrir")), "controls"),
          ]),
          pager(rows.length, offset),
        ],
  );
}

export const questionsPage: Page = async (visit) => {
  const { query, signal } = visit;
  const questions = await call("GET /api/questions", { signal });
  const { id, title, parameters } = questions.find((one) => one.id === visit.id) ?? questions[0];
  const given = picked(
    query,
    parameters.map(({ name }) => name),
  );
  const asking = { path: [id], query: given };
  const ready = parameters.every(({ name, required }) => !required || given[name]);
  const answer = ready && (await orFailure(call("GET /api/questions/:id", { ...asking, signal })));
  const ask = (values: Record<string, string>) =>
    go(address(`/questions/${id}`, { ...values, pk: values.pk && pkIn(values.pk) }));
  const choices = questions.map((one) => ({
    href: `/questions/${one.id}`,
    text: say(one.title),
    current: one.id === id,
  }));
  return {
    title: investigateTitle(),
    body: [
      investigateTabs(),
      tabs(t("Questions", "Preguntas"), choices, "picks"),
      card(
        say(title),
        form(
          "filters",
          ask,
          parameters.map((one) => parameterField(visit, one)),
          submit(t("Ask", "Preguntar")),
        ),
      ),
      answer &&
        (answer instanceof Node
          ? answer
          : answerCard(visit, answer, urlOf("GET /api/questions/:id/answer.csv", asking))),
      !ready &&
        h(
          "p",
          "quiet",
          t(
            "The answer is worked out from the recorded rows of every stored run.",
            "La respuesta se calcula con las filas registradas de todas las circulaciones guardadas.",
          ),
        ),
    ],
  };
};
