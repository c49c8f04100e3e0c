/** Where every file comes in. With an empty store it also leads through the first steps. */
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Holdings, ReferencePreview, SavedProfile } from "../../api.ts";
import { batch, isRecording, isUnstored, readAgain, useBatch } from "../data/batch.ts";
import { savedText } from "../data/change.tsx";
import { FileButton } from "../data/drop.tsx";
import { dataPage } from "../data/frame.tsx";
import { call } from "../kit/client.ts";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { may, type Visit } from "../kit/view.ts";
import { Select } from "../ui/fields.tsx";
import { lineChoices } from "../ui/filters.tsx";
import { FirstSteps } from "../ui/first-steps.tsx";
import { Card, Empty, LinkButton, Notice } from "../ui/layout.tsx";
import { hasQuestions, isReady } from "./draft.ts";
import { Files, isBusy, runsOf } from "./files.tsx";
import { Recorder } from "./recorder.tsx";
import { ReferenceImport } from "./reference.tsx";
import { Watched } from "./watched.tsx";

const MB = 2 ** 20;

function AskForLine({ visit }: { visit: Visit }): VNode {
  if (!may(visit, "admin")) {
    return (
      <Notice tone="warn">
        {t(
          "No line is stored, so nothing can be checked yet. Ask an admin to add it.",
          "No hay ninguna línea guardada, así que aún no se puede comprobar nada. Pida a quien administre Baliza que la añada.",
        )}
      </Notice>
    );
  }
  return (
    <div class="drop">
      <div>
        <p class="lead">{t("Drop the line's speed table here", "Suelte aquí el cuadro de velocidades de la línea")}</p>
        <p class="quiet">
          {t(
            "A workbook or a CSV file with kilometres and limits. Its stations, track geometry and LTVs can come with it.",
            "Una hoja de cálculo o un CSV con kilómetros y límites. Con él pueden venir las estaciones, el trazado y las LTV.",
          )}
        </p>
      </div>
      <div class="actions">
        <LinkButton href="/network?add=1">{t("I have none: type it in", "No lo tengo: escribirlo")}</LinkButton>
        <FileButton meta={visit.meta} unless="speeds" primary={batch.items.length === 0}>
          {t("Choose files", "Elegir archivos")}
        </FileButton>
      </div>
    </div>
  );
}

function AskForRecordings({ visit }: { visit: Visit }): VNode {
  const { meta } = visit;
  const chooseLine = (line: string) => {
    batch.line = line;
    readAgain();
  };
  return (
    <div class="drop">
      <div>
        <p class="lead">
          {t(
            "Drop recordings here: files, a folder or a ZIP",
            "Suelte aquí los registros: archivos, una carpeta o un ZIP",
          )}
        </p>
        <p class="quiet">
          {t(
            "Excel, CSV, ASFA Digital, ETCS and others, of up to {limit} MB each. Lines, LTVs and other lists are recognised too.",
            "Excel, CSV, ASFA Digital, ETCS y otros, de hasta {limit} MB cada uno. También se reconocen líneas, LTV y otras listas.",
            { limit: number(meta.max_upload_bytes / MB, 1) },
          )}
        </p>
      </div>
      <div class="fields">
        {meta.lines.length > 1 && (
          <Select
            label={t("Line, if the file names none", "Línea, si el archivo no la indica")}
            value={batch.line}
            choices={[["", t("As the file says", "La del archivo")], ...lineChoices(visit)]}
            onValue={chooseLine}
          />
        )}
        <FileButton meta={meta} folder>
          {t("Choose a folder", "Elegir una carpeta")}
        </FileButton>
        <FileButton meta={meta} primary={!batch.items.some(isRecording)}>
          {t("Choose files", "Elegir archivos")}
        </FileButton>
      </div>
    </div>
  );
}

function Stored(): VNode | false {
  const runs = [
    ...new Map(batch.items.flatMap((item) => (item.runs ? runsOf(item) : [])).map((run) => [run.id, run])).values(),
  ];
  const violations = runs.reduce((sum, run) => sum + run.violations, 0);
  return (
    runs.length > 0 && (
      <div class={violations > 0 ? "outcome open" : "outcome good"}>
        <p class="lead" role="status">
          {t(
            "Runs stored: {runs}. Violations found: {violations}.",
            "Circulaciones guardadas: {runs}. Infracciones encontradas: {violations}.",
            { runs: number(runs.length), violations: number(violations) },
          )}
        </p>
        <div class="actions">
          <LinkButton href="/runs" primary={violations === 0}>
            {t("See the runs", "Ver las circulaciones")}
          </LinkButton>
          {violations > 0 && (
            <LinkButton href="/review" primary>
              {t("Review findings", "Revisar hallazgos")}
            </LinkButton>
          )}
        </div>
      </div>
    )
  );
}

function Upload({ visit, stored, profiles }: { visit: Visit; stored: Holdings; profiles: SavedProfile[] }): VNode {
  useBatch();
  const { meta } = visit;
  const { items } = batch;
  const guided = useRef(meta.runs === 0).current;
  const [chosen, setChosen] = useState<number>();
  const [saved, setSaved] = useState<ReferencePreview>();
  const offered = useRef<number>(undefined);
  const closed = useRef(new Set<number>()).current;

  const hasLine = meta.lines.length > 0;
  const reference = items.filter((item) => item.id && !isRecording(item) && item.state === "waiting");
  const sending = items.some(({ state }) => state === "sending");
  const importing = reference.length > 0 && !sending && may(visit, "admin");
  const openable = (key?: number) => items.find((item) => item.key === key && isUnstored(item));
  // The first file with a question opens by itself, and stays open while it is read again.
  if (!openable(offered.current) && hasLine && !importing && !sending) {
    offered.current = items.find((item) => hasQuestions(item) && !closed.has(item.key))?.key;
  }
  const opened = openable(chosen) ?? openable(offered.current);
  const close = (keys: number[]) => {
    for (const key of keys) closed.add(key);
    offered.current = undefined;
    setChosen(undefined);
  };

  const done = !hasLine
    ? 0
    : meta.runs > 0
      ? 3
      : items.some((item) => isReady(item) || item.state === "storing")
        ? 2
        : 1;
  return (
    <>
      {guided && <FirstSteps done={done} />}
      {hasLine ? <AskForRecordings visit={visit} /> : <AskForLine visit={visit} />}
      {saved && saved.runs > 0 && !importing && <Notice tone="good">{savedText(saved)}</Notice>}
      {!items.some(isBusy) && <Stored />}
      {importing && <ReferenceImport known={meta} stored={stored} items={reference} onSaved={setSaved} />}
      {reference.length > 0 && !may(visit, "admin") && (
        <Notice tone="warn">
          {t(
            "Some of these files are reference data, which only an admin can save.",
            "Algunos de estos archivos son datos de referencia, que solo puede guardar quien administre Baliza.",
          )}
        </Notice>
      )}
      {items.some(({ state, reading }) => state === "read" && reading?.line_unknown) && (
        <Notice tone="warn">
          {t(
            "The line of some runs is not known, so no line limit was checked on them. Choose their line, or add it first.",
            "No se conoce la línea de algunas circulaciones, así que no se ha comprobado en ellas ningún límite de línea. Elija su línea, o añádala antes.",
          )}
        </Notice>
      )}
      {opened?.reading && (
        <Recorder
          key={opened.key}
          known={meta}
          item={{ ...opened, reading: opened.reading }}
          profiles={profiles}
          asked={opened.key === chosen}
          close={close}
        />
      )}
      {items.length > 0 && <Files known={meta} opened={opened} open={({ key }) => setChosen(key)} />}
    </>
  );
}

export const uploadPage = dataPage(async (visit) => {
  if (!may(visit, "reviewer")) {
    return (
      <Card>
        <Empty
          title={t("Viewers cannot upload recordings", "El permiso de consulta no deja cargar registros")}
          help={t("Ask an admin for the reviewer role.", "Pida el permiso de revisión a quien administre Baliza.")}
        />
      </Card>
    );
  }
  const { signal } = visit;
  const [stored, profiles, watched] = await Promise.all([
    call("GET /api/reference", { signal }),
    call("GET /api/profiles", { signal }),
    call("GET /api/watch", { signal }),
  ]);
  return (
    <>
      <Upload visit={visit} stored={stored} profiles={profiles} />
      {watched && <Watched known={visit.meta} first={watched} />}
    </>
  );
});
