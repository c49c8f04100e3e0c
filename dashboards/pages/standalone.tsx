/** The page of `check --html`, which carries its runs inside it and asks nothing of any server. */
import { render, type VNode } from "preact";
import { useState } from "preact/hooks";
import type { Standalone } from "../../analytics/queries/standalone.ts";
import type { RecordedRows } from "../api.ts";
import { currentQuery } from "./kit/address.ts";
import { dateTime } from "./kit/format.ts";
import { setLanguage, t } from "./kit/language.ts";
import { nameOf, runTitle } from "./kit/names.ts";
import { runView } from "./run/run-view.tsx";
import { type Choice, Select } from "./ui/fields.tsx";
import { Heading } from "./ui/layout.tsx";
import { Masthead } from "./ui/masthead.tsx";

const data: Standalone = JSON.parse(document.getElementById("data")?.textContent ?? "");

function rowsAt({ total, columns, rows }: RecordedRows, offset: number, limit: number): RecordedRows {
  const at = columns.indexOf("sample");
  return { total, columns, rows: rows.filter((row) => Number(row[at]) >= offset && Number(row[at]) < offset + limit) };
}

function StandalonePage(): VNode {
  const [index, setIndex] = useState(0);
  const [language, chooseLanguage] = useState(data.language);
  setLanguage(language);
  const { page, rows } = data.runs[index];
  const query = data.runs.length === 1 ? currentQuery() : undefined;
  const { body, ...heading } = runView(page, {
    known: data,
    chart: { query, rows: async (offset, limit) => rowsAt(rows, offset, limit) },
  });
  document.title = `${heading.title} · Baliza`;
  const choices = data.runs.map(
    ({ page: { run, trace } }, i): Choice => [
      String(i),
      [runTitle(run), dateTime(run.start, trace.time_zone), nameOf(run.verdict)].join(" · "),
    ],
  );
  const actions = choices.length > 1 && (
    <Select
      label={`${nameOf("runs")} (${choices.length})`}
      value={index}
      choices={choices}
      onValue={(value) => setIndex(Number(value))}
    />
  );
  return (
    <>
      <Masthead onLanguage={chooseLanguage} />
      <main>
        <Heading {...heading} actions={actions} />
        {body}
        <p class="quiet">
          {t(
            "These findings come from a program, and nobody has reviewed them.",
            "Estos hallazgos proceden de un programa y nadie los ha revisado.",
          )}
        </p>
      </main>
    </>
  );
}

document.body.replaceChildren();
render(<StandalonePage />, document.body);
