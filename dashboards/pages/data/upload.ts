import type { RunPage, Upload } from "../../api.ts";
import { stateBadge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, fill, h, joined } from "../kit/dom.ts";
import { lineChoices } from "../kit/filters.ts";
import { field, form, select, submit } from "../kit/form.ts";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { button, card, empty, english, more, notice, showWork } from "../kit/layout.ts";
import { runsTable, zonesNote } from "../kit/lists.ts";
import { runTitle } from "../kit/names.ts";
import { may, type Page, type Visit } from "../kit/view.ts";
import { runView } from "../run/run-view.ts";
import { dataTabs, fileButton, onDrop } from "./frame.ts";
import { reading } from "./reading.ts";

const MB = 2 ** 20;

function runPreview({ meta }: Visit, page: RunPage): Child {
  const { title, subtitle, body } = runView(page, { known: meta, chart: { heightPx: 280 } });
  const name = `${t("Preview", "Vista previa")}: ${title}`;
  return [
    h("div", {}, h("div", "title", h("h2", {}, name), stateBadge(page.run.verdict)), h("p", "quiet", subtitle)),
    body,
  ];
}

/** One file, from its preview to its verdict. Nothing is stored until the user accepts it. */
class Offer {
  readonly element = h("div", "stack");
  /** While its preview waits for a decision. */
  private waiting?: { id: string | null; profile?: string };

  constructor(
    private readonly visit: Visit,
    private readonly file: File,
    private readonly line: () => string,
  ) {}

  read(profile?: string): Promise<void> {
    const { file, visit } = this;
    this.release();
    const work = async () => {
      const mostMb = number(visit.meta.max_upload_bytes / MB, 1);
      if (file.size > visit.meta.max_upload_bytes)
        throw new Error(
          t(
            `${file.name} is over the limit of ${mostMb} MB. Compress it, or store it with baliza ingest.`,
            `${file.name} supera el límite de ${mostMb} MB. Comprímalo o guárdelo con baliza ingest.`,
          ),
        );
      const body = new FormData();
      body.append("file", file);
      if (profile) body.append("profile", new File([profile], "profile.yaml"));
      const query = { name: file.name, line: this.line() };
      return this.preview(await call("POST /api/uploads", { query, body, signal: visit.signal }), profile);
    };
    return showWork(this.element, work, t(`Reading ${file.name}…`, `Leyendo ${file.name}…`));
  }

  /** Another line was chosen. */
  readAgain(): Promise<void> | undefined {
    return this.waiting && this.read(this.waiting.profile);
  }

  private release(): void {
    // Should this fail, the server forgets the file before long.
    if (this.waiting?.id) call("DELETE /api/uploads/:id", { path: [this.waiting.id] }).catch(() => undefined);
    this.waiting = undefined;
  }

  private profileForm(profile: string): HTMLElement {
    const editor = h("textarea", { name: "profile", rows: 10, class: "code", spellcheck: "false" }, profile);
    const load = async ([file]: File[]) => {
      editor.value = await file.text();
    };
    return form(
      "stack",
      (values) => this.read(values.profile),
      field(
        t("Profile", "Perfil"),
        editor,
        t(
          "Says which column is which, and their units and time zone.",
          "Indica qué es cada columna, sus unidades y la zona horaria.",
        ),
      ),
      h(
        "div",
        "actions",
        submit(t("Read it again", "Leer de nuevo"), ""),
        fileButton(t("Load a profile", "Abrir un perfil"), load),
      ),
    );
  }

  private async accept(id: string): Promise<void> {
    const { meta } = this.visit;
    const { runs, already_stored } = await call("POST /api/uploads/:id/accept", { path: [id] });
    this.waiting = undefined;
    const done = already_stored ? t("It was already stored.", "Ya estaba guardado.") : t("Stored.", "Guardado.");
    fill(
      this.element,
      card({ title: this.file.name, note: zonesNote(meta, runs) }, notice("good", done), runsTable(meta, runs)),
    );
    this.element.querySelector("a")?.focus();
  }

  private preview({ id, inspection, refusal, starter_profile, already_stored, runs }: Upload, profile?: string): Child {
    const discard = () => {
      this.element.remove();
      this.release();
    };
    this.waiting = { id, profile };
    const actions = form(
      "actions",
      () => id && this.accept(id),
      button(t("Discard", "Descartar"), discard),
      id && submit(t("Store it", "Guardarlo")),
    );
    const editor = this.profileForm(profile ?? starter_profile ?? "");
    const unseen = inspection.runs.length - runs.length;
    return [
      card(
        {
          title: this.file.name,
          note: t("How it was read. Nothing is stored yet.", "Así se ha leído. Aún no se ha guardado nada."),
          actions,
        },
        refusal && notice("bad", h("b", {}, t("It cannot be stored. ", "No se puede guardar. ")), english(refusal)),
        already_stored && notice("plain", t("This file is already stored.", "Este archivo ya está guardado.")),
        runs.some(({ quality }) => quality.some(({ kind }) => kind === "line-unknown")) &&
          notice(
            "warn",
            t(
              "Its line is not known, so no line limit was checked. Choose the line above.",
              "No se conoce su línea, así que no se ha comprobado ningún límite de línea. Elíjala arriba.",
            ),
          ),
        h(
          "div",
          "actions",
          runs.map(({ run }) => h("span", {}, runTitle(run), " ", stateBadge(run.verdict))),
        ),
        reading(inspection),
        refusal && (profile ?? starter_profile)
          ? editor
          : more(t("Read it another way", "Leerlo de otra forma"), editor),
      ),
      runs.map((run) => runPreview(this.visit, run)),
      runs.length > 0 &&
        unseen > 0 &&
        notice(
          "plain",
          t(
            `Runs in the file that are not previewed: ${unseen}.`,
            `Circulaciones del archivo sin vista previa: ${unseen}.`,
          ),
        ),
    ];
  }
}

export const uploadPage: Page = async (visit) => {
  const { meta, signal } = visit;
  const title = t("Data", "Datos");
  if (!may(visit, "reviewer")) {
    const help = t("Ask an admin for the reviewer role.", "Pida el perfil de revisión a quien administre Baliza.");
    return {
      title,
      body: [
        dataTabs(),
        h(
          "div",
          "card",
          empty(t("Viewers cannot upload recordings", "El perfil de consulta no puede cargar registros"), help),
        ),
      ],
    };
  }
  const offers = h("div", "stack");
  const lineField = select(t("Line, if the file names none", "Línea, si el archivo no la indica"), "line", "", [
    ["", t("As the file says", "La del archivo")],
    ...lineChoices(visit),
  ]);
  const line = () => lineField.querySelector("select")?.value ?? "";
  const all: Offer[] = [];
  lineField.addEventListener("change", async () => {
    for (const offer of all) await offer.readAgain();
  });
  const take = async (files: File[]) => {
    const added = files.map((file) => new Offer(visit, file, line));
    all.push(...added);
    offers.prepend(...added.map(({ element }) => element));
    for (const offer of added) await offer.read();
  };
  const zone = h(
    "div",
    "drop",
    h(
      "div",
      {},
      h("p", "lead", t("Drop a recording here", "Suelte aquí un registro")),
      h(
        "p",
        "quiet",
        joined([
          "CSV, Excel, JSON, Parquet, Arrow, ASFA Digital, ETCS",
          `${t("up to", "hasta")} ${number(meta.max_upload_bytes / MB, 1)} MB`,
        ]),
      ),
    ),
    h("div", "fields", lineField, fileButton(t("Choose files", "Elegir archivos"), take, true)),
  );
  onDrop(zone, signal, take);
  const noLine = [
    t(
      "No line is described yet, so nothing can be checked. Store one with ",
      "Aún no hay ninguna línea descrita, así que no se puede comprobar nada. Guarde una con ",
    ),
    h("code", {}, "baliza load --line"),
    ".",
  ];
  return { title, body: [dataTabs(), meta.lines.length === 0 && notice("warn", noLine), zone, offers] };
};
