import { channelName } from "../../../model/glossary/channels.ts";
import type { SavedProfile } from "../../api.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { may } from "../kit/view.ts";
import { RowRemoval } from "../ui/editor.tsx";
import { Card, Empty, LinkButton } from "../ui/layout.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { dataPage } from "./frame.tsx";

function columnsOf({ profile }: SavedProfile) {
  return joined(
    Object.entries(profile.columns ?? {}).map(([role, given]) => {
      const { column: heading, unit } = typeof given === "string" ? { column: given, unit: undefined } : given;
      return (
        <span key={role}>
          {say(channelName(role))}: <b translate={false}>{joined([heading, unit], ", ")}</b>
        </span>
      );
    }),
  );
}

export const recordersPage = dataPage(async (visit) => {
  const profiles = await call("GET /api/profiles", { signal: visit.signal });
  const title = t("Recorder profiles", "Perfiles de registrador");
  const note = t(
    "A file with the same headings is read with its profile, however it arrives. To change one, upload such a file and open it.",
    "Un archivo con los mismos encabezados se lee con su perfil, llegue por donde llegue. Para cambiarlo, cargue uno de esos archivos y ábralo.",
  );
  const remove = ({ name }: SavedProfile) => (
    <RowRemoval
      text={t("Remove", "Eliminar")}
      of={name}
      onClick={() => call("DELETE /api/profiles/:id", { path: [name] }).then(refresh)}
    />
  );
  return (
    <Card title={title} note={note}>
      {profiles.length > 0 ? (
        table(
          title,
          profiles,
          [
            column(t("Name", "Nombre"), ({ name }) => <b>{name}</b>, "tight"),
            column(t("Columns", "Columnas"), columnsOf, "wide"),
            column(
              t("Saved", "Guardado"),
              ({ saved_at, saved_by }) => stacked(dateTime(saved_at, visit.meta.time_zone), saved_by),
              "tight",
            ),
            may(visit, "admin") && column(t("Actions", "Acciones"), remove, "controls"),
          ],
          { rowKey: ({ name }) => name },
        )
      ) : (
        <Empty
          title={t("No profile is saved", "No hay ningún perfil guardado")}
          help={t(
            "One is made when you say what the columns of a file are.",
            "Se crea uno cuando usted indica qué es cada columna de un archivo.",
          )}
        >
          <LinkButton href="/upload">{t("Upload a recording", "Cargar un registro")}</LinkButton>
        </Empty>
      )}
    </Card>
  );
});
