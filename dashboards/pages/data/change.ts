/** A change of reference data is shown with what it would do to the findings, and only then saved. */
import type { ChangedRun, ReferenceChange, ReferencePreview } from "../../api.ts";
import { pathTo, refresh } from "../kit/address.ts";
import { stateBadge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, fill, h } from "../kit/dom.ts";
import { form, submit } from "../kit/form.ts";
import { dateTime, number, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { button, card, link, notice, showWork, strip } from "../kit/layout.ts";
import { findingTitle } from "../kit/lists.ts";
import { type Known, nameOf, runTitle } from "../kit/names.ts";
import { column, stacked, table } from "../kit/table.ts";
import { fileButton } from "./frame.ts";

let applied: ReferencePreview | undefined;

function effects(known: Known, { runs, totals, changes }: ReferencePreview): Child {
  const differences = ({ appear, disappear, change }: ChangedRun) => [
    appear.map((one) => h("div", {}, h("b", {}, t("New: ", "Nuevo: ")), findingTitle(known, one))),
    disappear.map((one) => h("div", {}, h("b", {}, t("Withdrawn: ", "Retirado: ")), findingTitle(known, one))),
    change.map(({ after }) => h("div", {}, h("b", {}, t("Changed: ", "Modificado: ")), findingTitle(known, after))),
  ];
  return [
    strip([
      [t("Runs checked again", "Circulaciones comprobadas"), number(runs)],
      [t("Runs that differ", "Circulaciones que cambian"), number(totals.runs)],
      [t("New findings", "Hallazgos nuevos"), number(totals.appear)],
      [t("Withdrawn", "Retirados"), number(totals.disappear)],
      [t("Changed", "Modificados"), number(totals.change)],
    ]),
    changes.length > 0 && [
      table(nameOf("runs"), changes, [
        column(
          nameOf("run"),
          (run) => stacked(link(pathTo("runs", run.run_id), runTitle(run)), dateTime(run.start, known.time_zone)),
          "tight",
        ),
        column(t("Before", "Antes"), ({ verdict }) => stateBadge(verdict.before), "tight"),
        column(t("After", "Después"), ({ verdict }) => stateBadge(verdict.after), "tight"),
        column(nameOf("findings"), differences, "wide"),
      ]),
      h("p", "quiet", zoneNote(known.time_zone)),
    ],
  ];
}

export class ChangeDesk {
  private readonly editor = h("div");
  private readonly preview = h("div");
  readonly element = h("div", "stack", this.editor, this.preview);

  constructor(private readonly known: Known) {
    if (!applied) return;
    const runs = number(applied.runs);
    fill(
      this.preview,
      notice(
        "good",
        t(`Saved. Runs checked again: ${runs}.`, `Guardado. Circulaciones comprobadas de nuevo: ${runs}.`),
      ),
    );
    applied = undefined;
  }

  /** Opens a form. `changeOf` turns its values into a change, which `describe` then shows. */
  edit(title: string, fields: Child, changeOf: (values: Record<string, string>) => ReferenceChange): void {
    const buttons = h(
      "div",
      "actions",
      submit(t("Preview the change", "Ver el efecto")),
      button(t("Cancel", "Cancelar"), () => this.close()),
    );
    // A preview of other values must not stay there to be saved.
    const attributes = { class: "stack", oninput: () => showWork(this.preview, async () => null) };
    fill(
      this.editor,
      card(
        title,
        form(attributes, (values) => this.show(async () => changeOf(values)), h("div", "fields", fields), buttons),
      ),
    );
    fill(this.preview);
    this.editor.querySelector<HTMLElement>("input:not([readonly])")?.focus();
  }

  propose(change: ReferenceChange, summary: Child): Promise<void> {
    this.close();
    return this.show(
      async () => change,
      () => summary,
    );
  }

  importButton(
    kind: "ltvs" | "train",
    line: string | undefined,
    summary: (change: ReferenceChange) => Child,
  ): HTMLElement {
    return fileButton(t("Import a file", "Importar un archivo"), ([file]) => {
      this.close();
      this.show(
        () => call("POST /api/reference/read", { query: { kind, name: file.name, line }, body: file }),
        summary,
      );
    });
  }

  private close(): void {
    fill(this.editor);
    fill(this.preview);
  }

  private async show(
    changeOf: () => Promise<ReferenceChange>,
    summary?: (change: ReferenceChange) => Child,
  ): Promise<void> {
    const work = async () => {
      const body = await changeOf();
      const preview = await call("POST /api/reference/preview", { body });
      const apply = async () => {
        applied = await call("POST /api/reference/apply", { body });
        refresh();
      };
      const actions = form(
        "actions",
        apply,
        button(t("Discard", "Descartar"), () => this.close()),
        submit(t("Save and check again", "Guardar y volver a comprobar")),
      );
      const note = t(
        "Nothing is saved yet. Decisions already made are kept.",
        "Aún no se ha guardado nada. Las decisiones tomadas se conservan.",
      );
      return card(
        { title: t("What this would change", "Qué cambiaría"), note, actions },
        summary?.(body),
        effects(this.known, preview),
      );
    };
    await showWork(
      this.preview,
      work,
      t("Checking the runs that it touches…", "Comprobando las circulaciones afectadas…"),
    );
    this.preview.querySelector("button")?.focus();
  }
}

/** The two buttons of a row, which say for a screen reader which row they belong to. */
export function rowControls(name: string, edit: () => void, withdraw: () => void): Child {
  const control = (text: string, onclick: () => void) =>
    h("button", { type: "button", class: "small", "aria-label": `${text} ${name}`, onclick }, text);
  return h("div", "actions", control(t("Edit", "Editar"), edit), control(t("Withdraw", "Retirar"), withdraw));
}
