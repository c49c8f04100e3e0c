import type { VNode } from "preact";
import type { IssuedReport } from "../api.ts";
import { daysText } from "./fleet/change.tsx";
import { DatePresets } from "./fleet/presets.tsx";
import { remember } from "./kit/address.ts";
import { call, urlOf } from "./kit/client.ts";
import { dateTime, zoneNote } from "./kit/format.ts";
import { language, t } from "./kit/language.ts";
import { nameOf } from "./kit/names.ts";
import { may, type Visit } from "./kit/view.ts";
import { Badge } from "./ui/badges.tsx";
import { Input, Select } from "./ui/fields.tsx";
import { anyOf, lineChoices } from "./ui/filters.tsx";
import { FormatButtons, saveFile, type Values } from "./ui/form.tsx";
import { Card, Download, Empty, LinkButton } from "./ui/layout.tsx";
import type { Page } from "./ui/page.ts";
import { column, PAGE_ROWS, Pager, table } from "./ui/table.tsx";
import { joined } from "./ui/text.ts";

const FORMATS = { pdf: "PDF", xlsx: "Excel", csv: "CSV", json: "JSON" };

async function make(format: string, asked: Values): Promise<void> {
  remember(asked);
  saveFile(
    `baliza-${asked.from}-${asked.to}.${format}`,
    await call("GET /api/report", { query: { ...asked, format } }),
  );
}

function MakeCard({ visit }: { visit: Visit }): VNode {
  const { meta, query } = visit;
  const note = t(
    "A page to sign, and train-km and violations under the codes of RD 929/2020, with drivers as pseudonyms. It feeds the annual safety report, and is not an official form.",
    "Una página para firmar, y los tren-km y las infracciones según los códigos del RD 929/2020, con seudónimos para los maquinistas. Aporta datos al informe anual de seguridad y no es un formulario oficial.",
  );
  return (
    <Card title={t("Make a report now", "Generar un informe ahora")} note={note}>
      <DatePresets visit={visit} />
      <FormatButtons formats={FORMATS} save={make}>
        {(["from", "to"] as const).map((name) => (
          <Input key={name} label={nameOf(name)} name={name} value={query[name] ?? meta[name]} type="date" required />
        ))}
        <Select label={nameOf("line")} name="line" value={query.line} choices={anyOf(lineChoices(visit))} />
        <Input
          label={t("Railway undertaking", "Empresa ferroviaria")}
          name="operator"
          value={query.operator ?? meta.operator_name}
          maxLength={120}
        />
        <Select
          label={t("Language", "Idioma")}
          name="language"
          value={query.language ?? language()}
          choices={[
            ["es", t("Spanish", "Español")],
            ["en", t("English", "Inglés")],
          ]}
        />
      </FormatButtons>
    </Card>
  );
}

function IssuedCard({ visit, issued }: { visit: Visit; issued: IssuedReport[] }): VNode {
  const { meta, query } = visit;
  const title = t("Issued reports", "Informes emitidos");
  const offset = Number(query.offset) || 0;
  const revised = (report: IssuedReport) =>
    issued.some(
      (it) => it.schedule === report.schedule && it.period_from === report.period_from && it.revision > report.revision,
    );
  const files = (report: IssuedReport) => (
    <div class="actions">
      {report.files.map(({ name, sha256 }) => (
        <Download key={name} href={urlOf("GET /api/reports/:sha256", { path: [sha256] })}>
          {name.replace(/.*\./, "").toUpperCase()}
        </Download>
      ))}
    </div>
  );
  const note = t(
    "An issued report never changes; later data gives a new revision",
    "Un informe emitido nunca cambia; los datos posteriores dan lugar a una revisión",
  );
  const schedules = may(visit, "admin") && (
    <LinkButton href="/schedules">{t("Schedules", "Programaciones")}</LinkButton>
  );
  return (
    <Card title={title} note={joined([note, zoneNote(meta.time_zone)])} actions={schedules}>
      {issued.length === 0 ? (
        <Empty
          title={t("No report has been issued yet", "Aún no se ha emitido ningún informe")}
          help={t(
            "Schedules issue them, and an admin sets those up.",
            "Los emiten las programaciones, que crea un administrador.",
          )}
        />
      ) : (
        <>
          {table(title, issued.slice(offset, offset + PAGE_ROWS), [
            column(nameOf("period"), (it) => <b>{daysText({ from: it.period_from, to: it.period_to })}</b>, "tight"),
            column(t("Schedule", "Programación"), ({ schedule }) => schedule),
            column(
              t("Revision", "Revisión"),
              (it) =>
                joined([it.revision, revised(it) && <Badge tone="plain">{t("Superseded", "Sustituida")}</Badge>], " "),
              "tight",
            ),
            column(t("Issued", "Emitido"), ({ issued_at }) => dateTime(issued_at, meta.time_zone), "tight"),
            column(t("Files", "Archivos"), files, "controls"),
          ])}
          <Pager total={issued.length} offset={offset} />
        </>
      )}
    </Card>
  );
}

export const reportsPage: Page = async (visit) => {
  const issued = await call("GET /api/reports", { signal: visit.signal });
  return {
    title: t("Reports", "Informes"),
    body: (
      <>
        <MakeCard visit={visit} />
        <IssuedCard visit={visit} issued={issued} />
      </>
    ),
  };
};
