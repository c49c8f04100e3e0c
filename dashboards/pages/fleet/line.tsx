import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { lineAxis, lineChart } from "../../../analytics/charts/line-chart.ts";
import { COLOUR, causeColour } from "../../../analytics/charts/theme.ts";
import { ltvName } from "../../../analytics/charts/words.ts";
import type { Direction } from "../../../model/fields.ts";
import type { LinePage, SpeedDrop } from "../../api.ts";
import { address, changed, go, pathTo, picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { day, number, pk, pkRange, quantity, share, validity, zoneNote } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { lineTitle, nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { MapCard } from "../map/map-card.tsx";
import { Badge } from "../ui/badges.tsx";
import { rangeIn, useBrush } from "../ui/brush.tsx";
import { Input, Select } from "../ui/fields.tsx";
import { Figure, Legend } from "../ui/figure.tsx";
import { DayFields, FilterBar, lineChoices } from "../ui/filters.tsx";
import { Card, Empty, LinkButton, More, Tabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { HotSpotsCard, KilometresChart, marksOf } from "./hot-spots.tsx";
import { countLink, standingHref } from "./rates.tsx";

const CHART_PX = 290;
const AROUND_KM = 3;

const viewOf = (ends: number[]): string => ends.map((end) => end.toFixed(3)).join();
const zoomHref = (pks: number[], direction?: Direction) =>
  changed({
    view: viewOf([Math.min(...pks) - AROUND_KM, Math.max(...pks) + AROUND_KM]),
    ...(direction && { direction }),
  });

function LimitsCard({ visit: { query }, page: { line, ltvs, drops, date } }: { visit: Visit; page: LinePage }): VNode {
  const direction = query.direction === "decreasing" ? "decreasing" : "increasing";
  const domain = rangeIn(query.view);
  const inForce = ltvs.filter(({ in_force }) => in_force).map(({ ltv }) => ltv);
  const own = drops.filter((drop) => drop.direction === direction);
  const options = (width: number) =>
    lineChart(line, inForce, own, { language: language(), width, height: CHART_PX, direction, domain });
  const directions = (["increasing", "decreasing"] as const).map((one) => ({
    href: changed({ direction: one }),
    text: nameOf(one),
    current: one === direction,
  }));
  return (
    <Card
      title={t("Limits on {day}", "Límites el {day}", { day: day(date) })}
      note={t("Drag to zoom, or follow a PK in the tables.", "Arrastre para ampliar, o siga un PK de las tablas.")}
      actions={
        <>
          {domain && <LinkButton href={changed({ view: null })}>{t("Whole line", "Toda la línea")}</LinkButton>}
          <Tabs label={nameOf("direction")} items={directions} class="segments" />
        </>
      }
    >
      <Zoomable axisAt={(width) => lineAxis(line, { width, domain })}>
        <Figure heightPx={CHART_PX} options={options} />
      </Zoomable>
      <Legend
        keys={[
          ["thick", causeColour("line"), t("Permanent limit", "Límite permanente")],
          inForce.length > 0 && ["hatch", COLOUR.ltvFill, t("LTV in force", "LTV vigente")],
          own.some(({ late }) => late > 0) && [
            "triangle",
            COLOUR.violation,
            t("Runs that braked late for a drop", "Circulaciones que frenaron tarde ante una reducción"),
          ],
        ]}
      />
    </Card>
  );
}

/** Apart from the chart, so that dragging does not draw it again. */
function Zoomable({
  axisAt,
  children,
}: {
  axisAt: (width: number) => ReturnType<typeof lineAxis>;
  children: VNode;
}): VNode {
  const stage = useRef<HTMLDivElement>(null);
  const { surface, brush } = useBrush(() => axisAt(stage.current?.clientWidth ?? 0), {
    range: (range) => go(changed({ view: viewOf(range) })),
  });
  return (
    <div class="stage" ref={stage} {...surface}>
      {children}
      {brush}
    </div>
  );
}

function LtvCard({ page: { ltvs, time_zone, line }, days }: { page: LinePage; days: object }): VNode {
  const title = t("Compliance with each LTV", "Cumplimiento de cada LTV");
  const manage = (
    <LinkButton href={address("/ltvs", { line: line.id })}>{t("Manage LTVs", "Gestionar LTV")}</LinkButton>
  );
  if (ltvs.length === 0)
    return <Card title={title} note={t("This line has no LTVs.", "Esta línea no tiene LTV.")} actions={manage} />;
  return (
    <Card title={title} actions={manage}>
      {table(title, ltvs, [
        column("LTV", ({ ltv }) => stacked(<b>{ltvName(ltv.code ?? ltv.id)}</b>, validity(ltv, time_zone))),
        column(
          "PK",
          ({ ltv }) =>
            stacked(
              <a href={zoomHref([ltv.pk_from, ltv.pk_to])}>{pkRange(ltv.pk_from, ltv.pk_to)}</a>,
              ltv.track && t("Track {track}", "Vía {track}", { track: ltv.track }),
            ),
          "tight",
        ),
        column(nameOf("limit"), ({ ltv }) => quantity(ltv.speed, "km/h"), "number"),
        column(
          t("That day", "Ese día"),
          ({ in_force }) => in_force && <Badge tone="warn">{t("In force", "Vigente")}</Badge>,
          "tight",
        ),
        column(t("Passages", "Pasos"), ({ passages }) => countLink(passages, undefined), "number"),
        column(
          t("Over it", "Con exceso"),
          ({ ltv, runs_over }) => countLink(runs_over, standingHref({ ...days, line: line.id, source: ltv.id })),
          "number",
        ),
        column(
          t("No violation", "Sin infracción"),
          (one) => share(Math.max(0, one.passages - one.runs_over), one.passages),
          "number",
        ),
        column(t("Worst", "Peor"), ({ worst_kmh }) => quantity(worst_kmh, "km/h", 1), "number"),
      ])}
    </Card>
  );
}

function DropsCard({ drops }: { drops: SpeedDrop[] }): VNode {
  const title = t("Large drops in permitted speed", "Grandes reducciones de velocidad");
  const [late, others] = [true, false].map((wanted) => drops.filter((drop) => drop.late > 0 === wanted));
  const lateHref = ({ filter }: SpeedDrop) => address("/review", { kind: "all", status: "all", ...filter });
  const tableOf = (rows: SpeedDrop[]) =>
    table(title, rows, [
      column("PK", (drop) => <a href={zoomHref([drop.pk], drop.direction)}>{pk(drop.pk)}</a>, "tight"),
      column(nameOf("direction"), ({ direction }) => nameOf(direction), "tight"),
      column("km/h", ({ from_kmh, to_kmh }) => `${number(from_kmh)} → ${number(to_kmh)}`, "tight"),
      column(t("Set by", "Origen"), ({ ltv }) => (ltv ? ltvName(ltv) : nameOf("line"))),
      column(t("Passages", "Pasos"), ({ passages }) => countLink(passages, undefined), "number"),
      rows === late && column(t("Late", "Tarde"), (drop) => countLink(drop.late, lateHref(drop)), "number"),
      rows === late && column(t("Share", "Proporción"), (drop) => share(drop.late, drop.passages), "number"),
    ]);
  const note = t(
    "A run is late when service braking could no longer meet the lower limit.",
    "Una circulación frena tarde cuando el freno de servicio ya no bastaba para cumplir el límite inferior.",
  );
  const summary = t("Drops for which no run braked late ({count})", "Reducciones sin frenados tardíos ({count})", {
    count: others.length,
  });
  return (
    <Card title={title} note={note}>
      {late.length > 0 && tableOf(late)}
      {others.length > 0 && <More summary={summary}>{tableOf(others)}</More>}
    </Card>
  );
}

function NoLines({ visit }: { visit: Visit }): VNode {
  const help = t("An admin adds each line, with its limits.", "Un administrador añade cada línea, con sus límites.");
  return (
    <Card>
      <Empty title={t("No line is described yet", "Aún no hay ninguna línea descrita")} help={help}>
        {may(visit, "admin") && (
          <LinkButton href="/network" primary>
            {t("Add a line", "Añadir una línea")}
          </LinkButton>
        )}
      </Empty>
    </Card>
  );
}

export const linePage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const id = visit.id || meta.lines[0]?.id;
  if (!id) return { title: nameOf("lines"), body: <NoLines visit={visit} /> };
  const days = picked(query, ["from", "to"]);
  const page = await call("GET /api/lines/:id", { path: [id], query: { ...days, ...picked(query, ["date"]) }, signal });
  const { line, drops } = page;
  const marks = marksOf(page, days);
  const choose = (other: string) => go(address(pathTo("lines", other), picked(query, ["date", "from", "to"])));
  return {
    title: t("Line {line}", "Línea {line}", { line: lineTitle(meta, line.id) }),
    subtitle: joined([
      t("From and To set the days that the figures count", "Desde y Hasta fijan los días que cuentan las cifras"),
      zoneNote(page.time_zone),
    ]),
    actions: <Select label={nameOf("line")} name="id" value={line.id} choices={lineChoices(visit)} onValue={choose} />,
    body: (
      <>
        <FilterBar visit={visit}>
          <Input label={t("Limits on", "Límites del día")} name="date" value={page.date} type="date" />
          <DayFields visit={visit} />
        </FilterBar>
        <LimitsCard visit={visit} page={page} />
        <MapCard
          lineIds={[line.id]}
          ltvs={page.ltvs.filter(({ in_force }) => in_force).map(({ ltv }) => ltv)}
          marks={marks}
        />
        {marks.length > 0 && (
          <HotSpotsCard known={meta} spots={page.hot_spots} filter={days}>
            <KilometresChart marks={marks} stations={line.stations} domain={lineAxis(line, { width: 0 }).domain} />
          </HotSpotsCard>
        )}
        <LtvCard page={page} days={days} />
        {drops.length > 0 && <DropsCard drops={drops} />}
      </>
    ),
  };
};
