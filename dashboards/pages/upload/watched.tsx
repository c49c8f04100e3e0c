/** What has become of the files left in the folder that the server watches. */
import type { VNode } from "preact";
import type { WatchStatus } from "../../api.ts";
import { pathTo } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, number } from "../kit/format.ts";
import { say, t, twin } from "../kit/language.ts";
import { type Known, nameOf } from "../kit/names.ts";
import { Badge } from "../ui/badges.tsx";
import { useAnswer, useTicks } from "../ui/hooks.ts";
import { Card, Notice, Strip } from "../ui/layout.tsx";
import { column, stacked, table } from "../ui/table.tsx";

const ASK_EVERY_MS = 15_000;

function outcomeCell({ error, error_es, runs }: WatchStatus["recent"][number]): VNode {
  if (error)
    return stacked(<Badge tone="bad">{t("It cannot be stored", "No se puede guardar")}</Badge>, twin(error, error_es));
  return (
    <a href={runs.length === 1 ? pathTo("runs", runs[0]) : "/runs"}>
      {t("Runs stored: {count}", "Circulaciones guardadas: {count}", { count: runs.length })}
    </a>
  );
}

export function Watched({ known, first }: { known: Known; first: WatchStatus }): VNode {
  const ticks = useTicks(ASK_EVERY_MS);
  const latest = useAnswer(async (signal) => (ticks > 0 ? call("GET /api/watch", { signal }) : first), [ticks]);
  const { folder, waiting, stored, failed, recent, problem } = latest.value ?? first;
  const title = t("Watched folder", "Carpeta vigilada");
  return (
    <Card title={title} note={<span translate={false}>{folder}</span>}>
      {problem && <Notice tone="warn">{say(problem)}</Notice>}
      <Strip
        pairs={[
          [t("Stored", "Guardados"), number(stored)],
          [t("Waiting", "En espera"), number(waiting)],
          [t("Refused", "Rechazados"), number(failed)],
        ]}
      />
      {failed > 0 && (
        <p class="quiet">
          {t(
            "If a file's columns are not known, upload one like it above and save its profile. The folder's files are then read again.",
            "Si no se conocen las columnas de un archivo, cargue arriba uno igual y guarde su perfil. Los de la carpeta se leerán de nuevo.",
          )}
        </p>
      )}
      {recent.length > 0 && (
        <div class="short">
          {table(title, recent, [
            column(nameOf("time"), ({ at }) => dateTime(at, known.time_zone), "tight"),
            column(t("File", "Archivo"), ({ files }) => (
              <span translate={false}>{files[0].replace(folder, "").replace(/^[\\/]/, "")}</span>
            )),
            column(nameOf("status"), outcomeCell),
          ])}
        </div>
      )}
    </Card>
  );
}
