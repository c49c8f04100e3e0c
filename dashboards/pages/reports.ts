import type { IssuedReport } from "../api.ts";
import { remember } from "./kit/address.ts";
import { badge } from "./kit/badges.ts";
import { call, urlOf } from "./kit/client.ts";
import { type Child, h, saveFile } from "./kit/dom.ts";
import { anyOf, lineChoices } from "./kit/filters.ts";
import { formatButtons, input, select } from "./kit/form.ts";
import { dateTime, day, range, zoneNote } from "./kit/format.ts";
import { language, t } from "./kit/language.ts";
import { card, download, empty } from "./kit/layout.ts";
import { nameOf } from "./kit/names.ts";
import { column, PAGE_ROWS, pager, table } from "./kit/table.ts";
import type { Page, Visit } from "./kit/view.ts";

const FORMATS = { pdf: "PDF", xlsx: "Excel", csv: "CSV", json: "JSON" };

function makeCard(visit: Visit): Child {
  const { meta, query } = visit;
  const make = async (format: string, asked: Record<string, string>) => {
    remember(asked);
    saveFile(
      `baliza-${asked.from}-${asked.to}.${format}`,
      await call("GET /api/report", { query: { ...asked, format } }),
    );
  };
  const note = t(
    "Train-km and findings under the codes of RD 929/2020, with drivers as pseudonyms. It feeds the annual safety report, and is not an official form.",
    "Tren-km y hallazgos según los códigos del RD 929/2020, con seudónimos para los maquinistas. Alimenta el informe anual de seguridad y no es un formulario oficial.",
  );
  return card(
    { title: t("Make a report now", "Generar un informe ahora"), note },
    formatButtons(
      FORMATS,
      make,
      (["from", "to"] as const).map((name) =>
        input(nameOf(name), name, query[name] ?? meta[name], { type: "date", required: true }),
      ),
      select(nameOf("line"), "line", query.line, anyOf(lineChoices(visit))),
      select(t("Language", "Idioma"), "language", query.language ?? language(), [
        ["es", "Español"],
        ["en", "English"],
      ]),
    ),
  );
}

function issuedCard({ meta, query }: Visit, issued: IssuedReport[]): Child {
  const title = t("Issued reports", "Informes emitidos");
  const offset = Number(query.offset) || 0;
  const revised = (report: IssuedReport) =>
    issued.some(
      ({ schedule, period_from, revision }) =>
        schedule === report.schedule && period_from === report.period_from && revision > report.revision,
    );
  const files = (report: IssuedReport) =>
    h(
      "div",
      "actions",
      report.files.map(({ name, sha256 }) =>
        download(urlOf("GET /api/reports/:sha256", { path: [sha256] }), name.replace(/.*\./, "").toUpperCase()),
      ),
    );
  const note = t(
    "An issued report never changes; later data gives a new revision.",
    "Un informe emitido nunca cambia; los datos posteriores dan lugar a una revisión.",
  );
  const help = [
    t("Schedules issue them. Add one with ", "Los emiten las programaciones. Añada una con "),
    h("code", {}, "baliza schedule"),
    ".",
  ];
  return card(
    { title, note: `${note} ${zoneNote(meta.time_zone)}.` },
    issued.length === 0
      ? empty(t("No report has been issued yet", "Aún no se ha emitido ningún informe"), help)
      : [
          table(title, issued.slice(offset, offset + PAGE_ROWS), [
            column(
              t("Period", "Periodo"),
              (report) => h("b", {}, range(day(report.period_from), day(report.period_to))),
              "tight",
            ),
            column(t("Schedule", "Programación"), ({ schedule }) => schedule),
            column(
              t("Revision", "Revisión"),
              (report) => [report.revision, " ", revised(report) && badge("plain", t("Superseded", "Sustituida"))],
              "tight",
            ),
            column(t("Issued", "Emitido"), ({ issued_at }) => dateTime(issued_at, meta.time_zone), "tight"),
            column(t("Files", "Archivos"), files, "controls"),
          ]),
          pager(issued.length, offset),
        ],
  );
}

export const reportsPage: Page = async (visit) => {
  const issued = await call("GET /api/reports", { signal: visit.signal });
  return { title: t("Reports", "Informes"), body: [makeCard(visit), issuedCard(visit, issued)] };
};
