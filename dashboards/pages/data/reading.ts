/** How a file was read: its columns, and what became of its rows. */
import type { Inspection } from "../../api.ts";
import { badge } from "../kit/badges.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { number, range } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { english, more, notice, strip } from "../kit/layout.ts";
import { nameOf } from "../kit/names.ts";
import { column, table } from "../kit/table.ts";
import { qualityList } from "../run/limits-of-check.ts";

export function reading({
  format,
  timezone,
  timezone_assumed,
  account,
  columns,
  channels,
  unknown_events,
  quality,
  runs,
}: Inspection): Child {
  const aside = account?.setAside ?? [];
  const title = t("Columns", "Columnas");
  return [
    strip([
      [t("Format", "Formato"), format],
      [t("Time zone", "Zona horaria"), timezone_assumed ? t("Unknown", "Desconocida") : timezone],
      [t("Rows", "Filas"), account && number(account.rows)],
      [t("Used", "Usadas"), account && number(account.used)],
      [t("Repeated", "Repetidas"), account && number(account.duplicates)],
      [t("Set aside", "Apartadas"), account && number(account.rows - account.used - account.duplicates)],
      [nameOf("runs"), account && number(runs.length)],
    ]),
    columns.length > 0
      ? h(
          "div",
          "short",
          table(title, columns, [
            column(t("Column in the file", "Columna del archivo"), ({ heading }) => h("b", {}, heading), "tight"),
            column(
              t("Read as", "Leída como"),
              ({ role }) => (role ? h("code", {}, role) : badge("plain", t("Not read", "No se lee"))),
              "tight",
            ),
            column(t("Unit", "Unidad"), ({ unit }) => unit, "tight"),
            column(
              t("First values", "Primeros valores"),
              ({ examples }) => h("span", "quiet", joined(examples)),
              "wide",
            ),
          ]),
        )
      : channels.length > 0 && h("p", {}, t("Channels: ", "Canales: "), channels.join(", ")),
    unknown_events.length > 0 &&
      notice(
        "warn",
        t("No rule knows these events: ", "Ninguna regla conoce estos eventos: "),
        unknown_events.join(", "),
      ),
    aside.length > 0 &&
      more(
        t("Rows set aside", "Filas apartadas"),
        h(
          "ul",
          "notes",
          aside
            .slice(0, 100)
            .map(({ from, to, reason }) =>
              h("li", {}, h("b", {}, range(String(from), String(to))), " ", english(reason)),
            ),
        ),
      ),
    qualityList(quality, timezone ?? "UTC"),
  ];
}
