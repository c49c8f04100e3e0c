import type { ComponentChildren, VNode } from "preact";
import type { Answer, QuestionParameter } from "../../../analytics/investigation/shapes.ts";
import type { Verdict } from "../../../model/finding.ts";
import { valueName } from "../../../model/glossary/channels.ts";
import { address, go, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { counted, dateTime, NOTHING, number, pk, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf, ruleTitle } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { StateBadge } from "../ui/badges.tsx";
import { Input, NumberInput, PkInput, pkIn, Select } from "../ui/fields.tsx";
import { anyOf, lineChoices } from "../ui/filters.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { Card, Download, Empty, Failure, Notice, Tabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, PAGE_ROWS, Pager, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { attempt, InvestigateTabs, investigateTitle } from "./frame.tsx";

type Row = Answer["rows"][number];

const COLUMN_KINDS = { text: undefined, time: "tight", number: "number", pk: "number" } as const;

function ParameterField({ visit, name, label, type, required }: QuestionParameter & { visit: Visit }): VNode {
  const field = { label: type === "pk" ? "PK" : say(label), name, value: visit.query[name], required };
  if (name === "line") return <Select {...field} choices={anyOf(lineChoices(visit))} />;
  if (name === "driver") return <Input {...field} known={visit.meta.drivers} size={12} />;
  if (type === "pk") return <PkInput {...field} />;
  if (type === "number") return <NumberInput {...field} />;
  return type === "day" ? <Input {...field} type="date" /> : <Input {...field} size={10} />;
}

function AnswerCard({
  visit: { query, meta },
  answer,
  csvUrl,
}: {
  visit: Visit;
  answer: Answer;
  csvUrl: string;
}): VNode {
  const { columns, rows, notes, time_zone } = answer;
  function cell({ name, type }: Answer["columns"][number], row: Row): ComponentChildren {
    const value = row[name];
    if (value === null) return NOTHING;
    if (name === "verdict") return <StateBadge state={value as Verdict} />;
    if (name === "origin") return say(valueName("brake_origin", String(value)));
    if (name === "rules")
      return joined(
        String(value)
          .split(", ")
          .map((rule) => ruleTitle(meta, rule)),
      );
    if (type === "time")
      return <a href={address("/investigate", { run: row.run_id, time: value })}>{dateTime(value, time_zone, true)}</a>;
    return type === "pk" ? pk(Number(value)) : type === "number" ? number(Number(value), 2) : value;
  }
  const title = t("Answer", "Respuesta");
  const offset = Number(query.offset) || 0;
  const note = joined([counted(rows.length, t("row", "fila"), t("rows", "filas")), zoneNote(time_zone)]);
  return (
    <Card title={title} note={note} actions={<Download href={csvUrl}>CSV</Download>}>
      {notes.map((note) => (
        <Notice key={note.en} tone="warn">
          {say(note)}
        </Notice>
      ))}
      {rows.length === 0 ? (
        <Empty title={t("No stored run fits", "Ninguna circulación guardada coincide")} />
      ) : (
        <>
          {table(title, rows.slice(offset, offset + PAGE_ROWS), [
            ...columns.map((one) => column<Row>(say(one.label), (row) => cell(one, row), COLUMN_KINDS[one.type])),
            column(
              nameOf("run"),
              ({ run_id }) => <a href={pathTo("runs", String(run_id))}>{t("Open", "Abrir")}</a>,
              "controls",
            ),
          ])}
          <Pager total={rows.length} offset={offset} />
        </>
      )}
    </Card>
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
  const { value: answer, error } = ready ? await attempt(call("GET /api/questions/:id", { ...asking, signal })) : {};
  const ask = (values: Values) => go(address(`/questions/${id}`, { ...values, pk: values.pk && pkIn(values.pk) }));
  const choices = questions.map((one) => ({
    href: `/questions/${one.id}`,
    text: say(one.title),
    current: one.id === id,
  }));
  const help = t(
    "The answer is worked out from the recorded rows of every stored run.",
    "La respuesta se calcula con las filas registradas de todas las circulaciones guardadas.",
  );
  return {
    title: investigateTitle(),
    body: (
      <>
        <InvestigateTabs />
        <Tabs label={t("Questions", "Preguntas")} items={choices} class="picks" />
        <Card title={say(title)}>
          <Form class="filters" onSubmit={ask}>
            {parameters.map((one) => (
              <ParameterField key={one.name} visit={visit} {...one} />
            ))}
            <Submit>{t("Ask", "Preguntar")}</Submit>
          </Form>
        </Card>
        {error !== undefined && <Failure error={error} />}
        {answer && (
          <AnswerCard visit={visit} answer={answer} csvUrl={urlOf("GET /api/questions/:id/answer.csv", asking)} />
        )}
        {!ready && <p class="quiet">{help}</p>}
      </>
    ),
  };
};
