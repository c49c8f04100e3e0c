/** A change of reference data is shown with what it would do to the findings, and only then saved. */
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Finding } from "../../../model/finding.ts";
import type { ChangedRun, ReferenceChange, ReferencePreview } from "../../api.ts";
import { pathTo, refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, number, zoneNote } from "../kit/format.ts";
import { t, twin } from "../kit/language.ts";
import { type Known, nameOf, runTitle } from "../kit/names.ts";
import { StateBadge } from "../ui/badges.tsx";
import { Editor } from "../ui/editor.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { useAnswer } from "../ui/hooks.ts";
import { Button, Card, Failure, Loading, More, Notice, Strip } from "../ui/layout.tsx";
import { findingTitle } from "../ui/lists.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { readAgain } from "./batch.ts";

export function Effects({
  known,
  preview: { runs, totals, changes, unread },
}: {
  known: Known;
  preview: ReferencePreview;
}): VNode {
  const differences = ({ appear, disappear, change, decisions }: ChangedRun) => {
    const listed = (label: string, findings: Finding[]) =>
      findings.map((one) => (
        <div key={one.id}>
          <b>{label}:</b> {findingTitle(known, one)} {decisions[one.id] && <StateBadge state={decisions[one.id]} />}
        </div>
      ));
    return [
      listed(t("New", "Nuevo"), appear),
      listed(t("Withdrawn", "Retirado"), disappear),
      listed(
        t("Changed", "Modificado"),
        change.map(({ after }) => after),
      ),
    ];
  };
  const run = (one: ChangedRun) =>
    stacked(<a href={pathTo("runs", one.run_id)}>{runTitle(one)}</a>, dateTime(one.start, known.time_zone));
  return (
    <>
      <Strip
        pairs={[
          [t("Runs checked again", "Circulaciones comprobadas"), number(runs)],
          [t("Runs that differ", "Circulaciones que cambian"), number(totals.runs)],
          [t("New findings", "Hallazgos nuevos"), number(totals.appear)],
          [t("Withdrawn", "Retirados"), number(totals.disappear)],
          [t("Changed", "Modificados"), number(totals.change)],
        ]}
      />
      {unread.length > 0 && (
        <More
          summary={t(
            "Files that could not be read again: {count}",
            "Archivos que no se pudieron leer de nuevo: {count}",
            { count: unread.length },
          )}
        >
          <ul class="notes">
            {unread.map(({ runs: [id], reason, reason_es }) => (
              <li key={id}>{twin(reason, reason_es)}</li>
            ))}
          </ul>
        </More>
      )}
      {changes.length > 0 && (
        <>
          {table(nameOf("runs"), changes, [
            column(nameOf("run"), run, "tight"),
            column(t("Before", "Antes"), ({ verdict }) => <StateBadge state={verdict.before} />, "tight"),
            column(t("After", "Después"), ({ verdict }) => <StateBadge state={verdict.after} />, "tight"),
            column(nameOf("findings"), differences, "wide"),
          ])}
          <p class="quiet">{zoneNote(known.time_zone)}</p>
        </>
      )}
    </>
  );
}

export const saveText = (preview?: ReferencePreview | null): string =>
  preview?.runs ? t("Save and check again", "Guardar y volver a comprobar") : t("Save", "Guardar");

export function savedText({ runs }: Pick<ReferencePreview, "runs">): string {
  if (runs === 0) return t("Saved.", "Guardado.");
  return t("Saved. Runs checked again: {runs}.", "Guardado. Circulaciones comprobadas de nuevo: {runs}.", {
    runs: number(runs),
  });
}

interface Proposal {
  change: ReferenceChange;
  warning?: string;
}

interface ProposedProps extends Proposal {
  known: Known;
  discard(): void;
  saved(result: ReferencePreview): void;
}

function Proposed({ known, change: body, warning, discard, saved }: ProposedProps): VNode {
  const { value, error, waiting } = useAnswer(
    (signal) => call("POST /api/reference/preview", { body, signal }),
    [body],
  );
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => place.current?.querySelector("button")?.focus(), [waiting]);
  if (error) return <Failure error={error} />;
  if (waiting || !value)
    return <Loading>{t("Checking the runs that it touches…", "Comprobando las circulaciones afectadas…")}</Loading>;
  const actions = (
    <Form class="actions" onSubmit={async () => saved(await call("POST /api/reference/apply", { body }))}>
      <Button onClick={discard}>{t("Discard", "Descartar")}</Button>
      <Submit>{saveText(value)}</Submit>
    </Form>
  );
  return (
    <div ref={place}>
      <Card
        title={t("What this would change", "Qué cambiaría")}
        note={t(
          "Nothing is saved yet. Decisions already made are kept.",
          "Aún no se ha guardado nada. Las decisiones tomadas se conservan.",
        )}
        actions={actions}
      >
        {warning && <Notice tone="warn">{warning}</Notice>}
        {value.runs > 0 ? (
          <Effects known={known} preview={value} />
        ) : (
          <p>{t("It touches no stored run.", "No afecta a ninguna circulación guardada.")}</p>
        )}
      </Card>
    </div>
  );
}

export interface Change<Item> {
  /** What the open form is about. `old` is absent for a new item. */
  editing?: { old?: Item };
  edit(old?: Item): void;
  propose(change: ReferenceChange, warning?: string): void;
  /** Drops the preview, and leaves the form open. */
  discard(): void;
  close(): void;
  /** The preview, or that the change is saved. */
  shown: ComponentChildren;
}

export function useChange<Item>(known: Known, adding = false): Change<Item> {
  const [{ editing, proposal, result }, set] = useState<{
    editing?: { old?: Item };
    proposal?: Proposal;
    result?: ReferencePreview;
  }>(adding ? { editing: {} } : {});
  const close = () => set({});
  const saved = (result: ReferencePreview) => {
    set({ result });
    readAgain();
    refresh();
  };
  return {
    editing,
    close,
    edit: (old) => set({ editing: { old } }),
    propose: (change, warning) => set({ editing: warning ? undefined : editing, proposal: { change, warning } }),
    discard: () => set({ editing }),
    shown: proposal ? (
      <Proposed {...proposal} known={known} discard={close} saved={saved} />
    ) : (
      result && <Notice tone="good">{savedText(result)}</Notice>
    ),
  };
}

interface ChangeEditorProps<Item> {
  title: string;
  change: Change<Item>;
  changeOf(values: Values): ReferenceChange;
  children: ComponentChildren;
}

/** Typing drops the preview, since one of other values must not stay there to be saved. */
export function ChangeEditor<Item>({ title, change, changeOf, children }: ChangeEditorProps<Item>): VNode {
  return (
    <Editor
      title={title}
      submit={t("Preview the change", "Ver el efecto")}
      onSubmit={(values) => change.propose(changeOf(values))}
      onInput={change.discard}
      onCancel={change.close}
    >
      {children}
    </Editor>
  );
}
