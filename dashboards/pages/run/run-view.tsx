/** One run in full. The run's page, an upload's preview and the page of `check --html` all show this. */
import type { VNode } from "preact";
import { linesOn } from "../../../analytics/charts/way.ts";
import { kmLabel, placeLabel } from "../../../analytics/charts/words.ts";
import type { ReviewedFinding, RunPage } from "../../api.ts";
import { pathTo } from "../kit/address.ts";
import { clock, duration, NOTHING, number, period, quantity, range, share, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { articleName, type Known, nameOf, runTitle } from "../kit/names.ts";
import { SeverityBadge, StateBadge } from "../ui/badges.tsx";
import { Button, Card, Empty, Facts, Strip } from "../ui/layout.tsx";
import { findingTitle } from "../ui/lists.tsx";
import type { View } from "../ui/page.ts";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { RunChart, type RunChartProps } from "./chart.tsx";
import { type ChartLink, useChartLink } from "./link.ts";
import { CoverageNotice, NotAssessedCard, QualityList } from "./notes.tsx";
import { Paged } from "./paged.tsx";
import { RunMap } from "./run-map.tsx";

interface RunViewOptions {
  known: Pick<Known, "rules">;
  chart?: Partial<RunChartProps>;
  /** Its findings can be reviewed. */
  stored?: boolean;
  /** Where to download an original recording. */
  originalUrl?: (sha256: string) => string;
}

type Props = RunViewOptions & { page: RunPage };

const MAP_PX = 300;

function NoFindings({ incomplete }: { incomplete: boolean }): VNode {
  const help = incomplete
    ? t(
        "Part of the run could not be assessed, so it is not cleared.",
        "Parte de la circulación no se pudo evaluar, así que no se da por conforme.",
      )
    : t("No rule that could be assessed was broken.", "No se incumplió ninguna regla que se pudiera evaluar.");
  return <Empty title={t("No findings", "Sin hallazgos")} help={help} />;
}

function FindingsCard({
  page: { run, findings, trace },
  known,
  stored,
  chart,
  link,
}: Props & { link: ChartLink }): VNode {
  const what = (finding: ReviewedFinding) => (
    <>
      {stored ? (
        <a href={pathTo("findings", finding.id)}>{findingTitle(known, finding)}</a>
      ) : (
        <b>{findingTitle(known, finding)}</b>
      )}
      <div>{say(finding.sentence)}</div>
      <div class="quiet">{joined([articleName(finding.article), nameOf(finding.responsible)])}</div>
    </>
  );
  const when = ({ start, end, line, pk_start, pk_end, details }: ReviewedFinding) => {
    const place = (line: string | null, pk: number | null) => (pk === null ? NOTHING : placeLabel(trace, { line, pk }));
    return stacked(
      range(clock(start, trace.time_zone), clock(end, trace.time_zone)),
      range(place(line, pk_start), place((details.line_end as string) ?? line, pk_end ?? pk_start)),
    );
  };
  const show = (finding: ReviewedFinding) => (
    <Button class="small" onClick={() => link.wanted.set({ finding, reveal: true })}>
      {t("Show", "Ver")}
    </Button>
  );
  return (
    <Card title={nameOf("findings")}>
      {findings.length === 0 ? (
        <NoFindings incomplete={run.verdict === "incomplete"} />
      ) : (
        <Paged rows={findings} startAt={findings.findIndex(({ id }) => id === chart?.query?.finding)}>
          {(shown, offset) =>
            table(nameOf("findings"), shown, [
              column(t("No.", "N.º"), (_, i) => <b>{offset + i + 1}</b>, "number"),
              column(nameOf("severity"), (finding) => <SeverityBadge finding={finding} />, "tight"),
              column(nameOf("finding"), what, "wide"),
              column(t("When and where", "Cuándo y dónde"), when, "tight"),
              Boolean(stored) && column(nameOf("status"), ({ status }) => <StateBadge state={status} />, "tight"),
              column(t("Chart", "Gráfico"), show, "controls"),
            ])
          }
        </Paged>
      )}
    </Card>
  );
}

function RecordingCard({ page: { run, sources, train_document: train, quality, trace }, originalUrl }: Props): VNode {
  const files = sources.map(({ name, sha256 }, i) => (
    <div key={i} translate={false}>
      {sha256 && originalUrl ? (
        <a href={originalUrl(sha256)} download="">
          {name}
        </a>
      ) : (
        name
      )}
    </div>
  ));
  const document =
    train &&
    joined([
      train.type !== undefined && t("Type {type}", "Tipo {type}", { type: `${train.type}${train.type_letter ?? ""}` }),
      trace.train_length_m !== null && quantity(trace.train_length_m, "m", 0),
      train.brake_percentage !== undefined &&
        t("brake {share} %", "frenado {share} %", { share: train.brake_percentage }),
    ]);
  return (
    <Card title={t("Recording and reference data", "Registro y datos de referencia")}>
      <Facts
        pairs={[
          [t("Files", "Archivos"), files.length > 0 && files],
          [t("Samples", "Muestras"), number(run.samples)],
          [nameOf("rulebook"), <code translate={false}>{`${run.rulebook} ${run.rulebook_version}`}</code>],
          [t("Train document", "Documento del tren"), document ?? t("None given", "No aportado")],
          ["LTV", [...new Set(trace.ltvs.map(({ id }) => id))].join(", ")],
          [t("Run id", "Identificador"), <code translate={false}>{run.id}</code>],
        ]}
      />
      {quality.length > 0 && (
        <>
          <h3>{t("Notes on the data", "Notas sobre los datos")}</h3>
          <QualityList notes={quality} zone={trace.time_zone} />
        </>
      )}
    </Card>
  );
}

function RunBody(props: Props): VNode {
  const { page, known, chart } = props;
  const { run, trace, findings, coverage } = page;
  const link = useChartLink();
  const [firstKm, lastKm] = [trace.points.pk.find((km) => km !== null), trace.points.pk.findLast((km) => km !== null)];
  const setAside = run.violations - run.standing;
  return (
    <>
      <Strip
        pairs={[
          [nameOf("vehicle"), run.vehicle],
          [nameOf("driver"), run.driver],
          ["PK", firstKm !== undefined && range(kmLabel(trace, firstKm), kmLabel(trace, lastKm ?? firstKm))],
          [t("Distance", "Distancia"), quantity(run.distance_km, "km", 1)],
          [t("Duration", "Duración"), duration(Date.parse(run.end) - Date.parse(run.start))],
          [t("Top speed", "Velocidad máxima"), quantity(run.max_speed, "km/h", 0)],
          [t("Speed assessed on", "Velocidad evaluada en"), share(run.assessed_km, run.distance_km)],
          [nameOf("violations"), run.standing > 0 && number(run.standing)],
          [t("Dismissed or justified", "Descartadas o justificadas"), setAside > 0 && number(setAside)],
          [nameOf("advisories"), run.advisories > 0 && number(run.advisories)],
          [
            t("Coupled unit", "Unidad acoplada"),
            run.leading_run_id && (
              <a href={pathTo("runs", run.leading_run_id)}>{t("See the leading one", "Ver la de cabeza")}</a>
            ),
          ],
        ]}
      />
      {coverage && <CoverageNotice known={known} coverage={coverage} />}
      <RunChart trace={trace} findings={findings} link={link} {...chart} />
      <div class="beside-map">
        <FindingsCard {...props} link={link} />
        <RunMap trace={trace} findings={findings} link={link} heightPx={MAP_PX} />
      </div>
      <div class="columns">
        <NotAssessedCard known={known} items={page.not_assessed} zone={trace.time_zone} />
        <RecordingCard {...props} />
      </div>
    </>
  );
}

export function runView(page: RunPage, options: RunViewOptions): View {
  const { run, trace } = page;
  const zone = trace.time_zone;
  const lines = run.line ? linesOn(trace) : [];
  const lineLink = (id: string) => {
    const text = joined([nameOf("line"), id, lines.length === 1 && page.line_name], " ");
    return options.stored ? <a href={pathTo("lines", id)}>{text}</a> : text.join("");
  };
  const remarks = [
    run.reviewed_verdict !== run.verdict && t("After review", "Tras la revisión"),
    page.coverage?.speed_only && nameOf("speed_only"),
  ];
  return {
    title: runTitle(run),
    badge: (
      <>
        <StateBadge state={run.reviewed_verdict} />
        <span class="quiet">{joined(remarks)}</span>
      </>
    ),
    subtitle: joined([...lines.map(lineLink), period(run.start, run.end, zone), zoneNote(zone)]),
    body: <RunBody key={run.id} page={page} {...options} />,
  };
}
