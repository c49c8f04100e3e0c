/** The one table of all the files that were brought, each with its state and its verdict. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Verdict } from "../../../model/finding.ts";
import { FILE_NAMES, type FileKind } from "../../../model/glossary/reference.ts";
import type { RunSummary } from "../../api.ts";
import { batch, discard, type Item, isRecording, isUnstored, readAgain, store, update } from "../data/batch.ts";
import { pathTo, refresh } from "../kit/address.ts";
import { failureText } from "../kit/client.ts";
import { dateTime, number } from "../kit/format.ts";
import { say, t, twin } from "../kit/language.ts";
import { type Known, nameOf, runTitle, zoneOf } from "../kit/names.ts";
import { Badge, StateBadge } from "../ui/badges.tsx";
import { RowButton } from "../ui/editor.tsx";
import { type Choice, Select } from "../ui/fields.tsx";
import { Form, Submit } from "../ui/form.tsx";
import { Button, Card } from "../ui/layout.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { hasQuestions, isReady } from "./draft.ts";

const ROWS_AT_FIRST = 100;
const WORST_FIRST: Verdict[] = ["violations", "incomplete", "compliant"];

export const runsOf = ({ state, runs, reading }: Item): RunSummary[] =>
  runs ?? (["read", "storing"].includes(state) ? reading?.summaries : undefined) ?? [];
const verdictOf = (item: Item): Verdict | undefined =>
  WORST_FIRST.find((verdict) => runsOf(item).some((run) => run.verdict === verdict));
export const isBusy = (item: Item): boolean =>
  ["sending", "storing"].includes(item.state) || (isRecording(item) && item.state === "waiting");

function stateOf(known: Known, item: Item): ComponentChildren {
  const { state, reading, error } = item;
  const quiet = (text: string) => <span class="quiet">{text}</span>;
  const refused = (why: string) =>
    stacked(<Badge tone="bad">{t("It cannot be stored", "No se puede guardar")}</Badge>, why);
  if (state === "failed") return refused(failureText(error));
  if (state === "stored") return <Badge tone="good">{t("Stored", "Guardado")}</Badge>;
  if (state === "sending") return quiet(t("Sending…", "Enviando…"));
  if (state === "storing") return quiet(t("Storing…", "Guardando…"));
  if (item.kind === "profile") return quiet(t("These recordings are read with it", "Con él se leen estos registros"));
  if (!isRecording(item)) return quiet(t("Not saved yet", "Aún sin guardar"));
  if (state === "waiting" || !reading) return quiet(t("Reading…", "Leyendo…"));
  if (reading.already_stored) return <Badge tone="plain">{t("Already stored", "Ya estaba guardado")}</Badge>;
  if (known.lines.length === 0) return quiet(t("Waiting for the line", "A la espera de la línea"));
  if (hasQuestions(item)) return <Badge tone="warn">{t("Needs an answer", "Necesita una respuesta")}</Badge>;
  if (reading.refusal) return refused(twin(reading.refusal, reading.refusal_es));
  return <Badge tone="open">{t("Ready to store", "Listo para guardar")}</Badge>;
}

function runsCell(known: Known, item: Item): ComponentChildren {
  const [run, ...others] = runsOf(item);
  if (!run) return null;
  const title =
    others.length > 0 ? t("{count} runs", "{count} circulaciones", { count: others.length + 1 }) : runTitle(run);
  const href = others.length > 0 ? "/runs" : pathTo("runs", run.id);
  return joined(
    [
      item.runs ? <a href={href}>{title}</a> : title,
      <span key="when" class="quiet">
        {dateTime(run.start, zoneOf(known, run.line))}
      </span>,
    ],
    " ",
  );
}

function kindCell(item: Item): ComponentChildren {
  if (!item.id) return null;
  // A workbook may hold a line's limits on one sheet and its runs on another, so one that was saved can be read anew.
  if (item.kind === "profile" || (isRecording(item) && !isUnstored(item)))
    return <span class="kind">{say(FILE_NAMES[item.kind])}</span>;
  const kinds = Object.entries(FILE_NAMES).flatMap(([kind, name]): Choice[] =>
    kind === "profile" ? [] : [[kind, say(name)]],
  );
  const change = (kind: string) =>
    update(({ key }) => key === item.key, { kind: kind as FileKind, state: "waiting", reading: undefined });
  return (
    <Select
      bare
      class="kind"
      label={t("What {name} is", "Qué es {name}", item)}
      value={item.kind}
      choices={kinds}
      onValue={change}
    />
  );
}

function tally(items: Item[]): string {
  const [violations, incomplete, compliant] = WORST_FIRST.map(
    (verdict) => items.filter((item) => verdictOf(item) === verdict).length,
  );
  return joined([
    violations > 0 && t("With violations: {violations}", "Con infracciones: {violations}", { violations }),
    incomplete > 0 && t("Incomplete: {incomplete}", "Incompletos: {incomplete}", { incomplete }),
    compliant > 0 && t("Compliant: {compliant}", "Conformes: {compliant}", { compliant }),
  ]).join("");
}

export function Files({ known, opened, open }: { known: Known; opened?: Item; open(item: Item): void }): VNode {
  const { items } = batch;
  const [all, setAll] = useState(false);
  const [busy, ready] = [items.filter(isBusy).length, items.filter(isReady)];
  const recordings = items.some(isRecording);
  const controls = (item: Item) => (
    <div class="actions">
      {isUnstored(item) && item.state === "failed" && (
        <RowButton
          text={t("Try again", "Reintentar")}
          of={item.name}
          onClick={() => readAgain(({ key }) => key === item.key)}
        />
      )}
      {isUnstored(item) && item.reading && (
        <RowButton text={t("Open", "Abrir")} of={item.name} onClick={() => open(item)} />
      )}
      {!["storing", "stored"].includes(item.state) && (
        <RowButton text={t("Remove", "Quitar")} of={item.name} onClick={() => discard(({ key }) => key === item.key)} />
      )}
    </div>
  );
  const violations = (item: Item) => number(runsOf(item).reduce((sum, run) => sum + run.violations, 0) || null);
  const verdict = (item: Item) => {
    const state = verdictOf(item);
    return state && <StateBadge state={state} />;
  };
  const actions = (
    <Form class="actions" onSubmit={() => store(ready).then(refresh)}>
      <Button onClick={() => discard(({ state }) => state !== "storing")}>
        {t("Clear the list", "Vaciar la lista")}
      </Button>
      {items.some((item) => isUnstored(item) && !item.reading?.already_stored) && (
        <Submit disabled={busy > 0 || ready.length === 0}>
          {t("Store all ({count})", "Guardar todo ({count})", { count: ready.length })}
        </Submit>
      )}
    </Form>
  );
  const title = t("Files ({count})", "Archivos ({count})", { count: items.length });
  const unsent = items.filter(({ state }) => state === "sending").length;
  const counts = { done: items.length - (unsent || busy), total: items.length };
  const progress =
    unsent > 0
      ? t("Sent: {done} of {total}", "Enviados: {done} de {total}", counts)
      : t("Done: {done} of {total}", "Hechos: {done} de {total}", counts);
  return (
    <Card class="files" title={title} note={busy > 0 ? progress : tally(items)} actions={actions}>
      {busy > 0 && <progress aria-label={t("Progress", "Avance")} value={counts.done} max={items.length} />}
      {table(
        title,
        all ? items : items.slice(0, ROWS_AT_FIRST),
        [
          column(t("File", "Archivo"), ({ name }) => <b translate={false}>{name}</b>),
          column(t("What it is", "Qué es"), kindCell, "tight"),
          items.some(({ reading }) => reading?.profile_name) &&
            column(t("Profile", "Perfil"), ({ reading }) => reading?.profile_name),
          recordings && column(nameOf("run"), (item) => runsCell(known, item)),
          recordings && column(nameOf("verdict"), verdict, "tight"),
          recordings && column(nameOf("violations"), violations, "number spare"),
          column(nameOf("status"), (item) => stateOf(known, item)),
          column(t("Actions", "Acciones"), controls, "controls"),
        ],
        { rowKey: ({ key }) => key, rowClass: ({ key }) => (key === opened?.key ? "opened" : "") },
      )}
      {!all && items.length > ROWS_AT_FIRST && (
        <div class="actions">
          <Button onClick={() => setAll(true)}>{t("Show them all", "Mostrarlos todos")}</Button>
        </div>
      )}
    </Card>
  );
}
