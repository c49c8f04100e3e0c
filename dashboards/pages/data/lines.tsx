import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Holdings, LineOutline } from "../../api.ts";
import { call } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { lineTitle, nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { RowButton } from "../ui/editor.tsx";
import { Button, Card, Empty, Failure, LinkButton } from "../ui/layout.tsx";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { useChange } from "./change.tsx";
import { dataPage, ImportButton } from "./frame.tsx";
import { type EditedLine, LineEditor } from "./line-editor.tsx";
import { LinePicture } from "./line-picture.tsx";
import { lineTable } from "./tables.tsx";

function Lines({ visit, holdings }: { visit: Visit; holdings: Holdings }): VNode {
  const change = useChange<EditedLine>(visit.meta, Boolean(visit.query.add));
  const [error, setError] = useState<unknown>();
  const admin = may(visit, "admin");
  const offset = Number(visit.query.offset) || 0;
  const edit = (line: LineOutline) =>
    call("GET /api/reference/lines/:id", { path: [line.id] }).then(
      (drawing) => change.edit({ ...line, drawing }),
      setError,
    );
  const actions = admin && (
    <>
      <Button onClick={() => change.edit()}>{t("Describe a line", "Describir una línea")}</Button>
      <ImportButton visit={visit} kind="speeds" />
    </>
  );
  const note = t(
    "Import a speed table. Stations, kilometre points and track geometry can come with it or later.",
    "Importe un cuadro de velocidades. Las estaciones, los puntos kilométricos y el trazado pueden venir con él o después.",
  );
  const old = change.editing?.old;
  return (
    <>
      {error && <Failure error={error} />}
      {change.editing && <LineEditor key={old?.id} change={change} holdings={holdings} />}
      {change.shown}
      {visit.meta.runs === 0 && holdings.lines.length > 0 && !change.editing && (
        <div class="outcome good">
          <p class="lead">
            {t(
              "The line is stored. Next come its recordings.",
              "La línea está guardada. Lo siguiente son sus registros.",
            )}
          </p>
          <LinkButton href="/upload" primary>
            {t("Upload recordings", "Cargar registros")}
          </LinkButton>
        </div>
      )}
      {old && (
        <Card title={lineTitle(visit.meta, old.id)} note={t("As it is stored now", "Tal como está guardada")}>
          <LinePicture line={old.drawing} />
        </Card>
      )}
      <Card title={nameOf("lines")} note={note} actions={actions}>
        {holdings.lines.length > 0 ? (
          <>
            {lineTable(
              holdings.lines.slice(offset, offset + PAGE_ROWS),
              holdings.rulebooks,
              admin && ((line) => <RowButton text={t("Edit", "Editar")} of={line.id} onClick={() => edit(line)} />),
            )}
            <Pager total={holdings.lines.length} offset={offset} />
          </>
        ) : (
          <Empty
            title={t("No line is stored", "No hay ninguna línea guardada")}
            help={t("Without one, no recording can be checked.", "Sin ella no se puede comprobar ningún registro.")}
          />
        )}
      </Card>
    </>
  );
}

export const linesPage = dataPage(async (visit) => (
  <Lines visit={visit} holdings={await call("GET /api/reference", { signal: visit.signal })} />
));
