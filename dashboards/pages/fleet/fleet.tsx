import type { VNode } from "preact";
import { PARTIES } from "../../../model/finding.ts";
import { groupBy } from "../../../model/group.ts";
import { inForceDuring } from "../../../model/speed-drops.ts";
import type { Bucket, Fleet } from "../../api.ts";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { dateTime, number, rateText, share, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { lineTitle, nameOf } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { MapCard } from "../map/map-card.tsx";
import { FilterBar, NothingMatches, NothingStored, RUN_FILTERS, RuleField, RunFields } from "../ui/filters.tsx";
import { Card, Download, LinkButton, More, Tabs, Tile, Tiles } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { BreakdownCard, cutShort } from "./breakdown.tsx";
import { ChangeCard, daysText } from "./change.tsx";
import { HotSpotsCard, KilometresChart, marksOf } from "./hot-spots.tsx";
import { DatePresets } from "./presets.tsx";
import { intervalNote, rateLabel, standingHref, Trend } from "./rates.tsx";

interface Shown {
  visit: Visit;
  fleet: Fleet;
  filter: Record<string, string>;
}

const TOP = 8;
const CHARTED_LINES = 6;

/** A link with a count after its name, or nothing for a count of none. */
const counted = (name: string, count: number, href: string) =>
  count > 0 && <a href={href}>{`${name}: ${number(count)}`}</a>;

function Headline({ fleet, filter }: Shown): VNode {
  const { total, waiting, verdicts, advisories, responsible, speed_only_runs } = fleet;
  const review = (more?: object) => address("/review", { ...filter, ...more });
  const runs = (verdict?: string) => address("/runs", { ...picked(filter, RUN_FILTERS), verdict });
  return (
    <Tiles>
      <Tile label={rateLabel()} value={rateText(total.rate)} href={standingHref(filter)}>
        {intervalNote(total)}
      </Tile>
      <Tile label={nameOf("violations")} value={number(total.standing)} href={standingHref(filter)}>
        {joined(
          PARTIES.map((it) => counted(nameOf(it), responsible[it], standingHref({ ...filter, responsible: it }))),
        )}
      </Tile>
      <Tile
        label={t("Waiting for review", "Pendientes de revisión")}
        value={number(total.violations.unreviewed)}
        href={review()}
      >
        {joined([
          counted(
            t("High or critical", "Altas o críticas"),
            waiting.critical + waiting.high,
            review({ severity: "critical,high" }),
          ),
          counted(nameOf("advisories"), advisories, review({ kind: "advisory", status: "all" })),
        ])}
      </Tile>
      <Tile label={t("Distance assessed", "Distancia evaluada")} value={share(total.assessed_km, total.distance_km)}>
        {joined([
          counted(t("Incomplete runs", "Circulaciones incompletas"), verdicts.incomplete, runs("incomplete")),
          speed_only_runs > 0 &&
            t("Speed only on {some} of {all} runs", "Solo velocidad en {some} de {all} circulaciones", {
              some: number(speed_only_runs),
              all: number(total.runs),
            }),
        ])}
      </Tile>
      <Tile label={nameOf("runs")} value={number(total.runs)} href={runs()}>
        {t("{km} train-km", "{km} tren-km", { km: number(total.distance_km) })}
      </Tile>
    </Tiles>
  );
}

function TrendCard({ fleet: { trend, bucket, total }, filter }: Shown): VNode {
  const buckets: [Bucket, string][] = [
    ["day", t("Days", "Días")],
    ["week", t("Weeks", "Semanas")],
    ["month", t("Months", "Meses")],
  ];
  const choices = buckets.map(([one, text]) => ({ href: changed({ bucket: one }), text, current: one === bucket }));
  const label = t(
    "Thin lines: the 95 % interval. Dashed: the whole period, {rate}",
    "Líneas finas: intervalo del 95 %. A trazos: todo el periodo, {rate}",
    { rate: rateText(total.rate) },
  );
  const actions = (
    <>
      <Tabs label={nameOf("period")} items={choices} class="segments" />
      <Download href={urlOf("GET /api/fleet.csv", { query: { ...filter, bucket, by: "period" } })}>CSV</Download>
    </>
  );
  return (
    <Card title={rateLabel()} actions={actions}>
      <Trend trend={trend} bucket={bucket} filter={filter} reference={total.rate} label={label} />
    </Card>
  );
}

function PlacesCard({ visit: { meta }, fleet, filter }: Shown): VNode {
  const marks = marksOf(fleet, filter);
  const weight = (some: typeof marks): number =>
    some.reduce((sum, { count, hot }) => sum + count * (hot ? 1000 : 1), 0);
  const lines = [...groupBy(marks, ({ line }) => line)].sort(([, a], [, b]) => weight(b) - weight(a));
  const lineLink = (id: string) => (
    <a href={address(pathTo("lines", id), picked(filter, ["from", "to"]))}>{lineTitle(meta, id)}</a>
  );
  return (
    <HotSpotsCard known={meta} spots={fleet.hot_spots} filter={filter}>
      {lines.length > 0 && (
        <More lazy summary={t("Violations along each line", "Infracciones a lo largo de cada línea")}>
          <div class="columns">
            {lines.slice(0, CHARTED_LINES).map(([id, own]) => (
              <div key={id}>
                <h3>{lineLink(id)}</h3>
                <KilometresChart
                  marks={own}
                  stations={fleet.places[id].stations}
                  domain={[fleet.places[id].from, fleet.places[id].to]}
                />
              </div>
            ))}
          </div>
          <p class="quiet">{joined(lines.slice(CHARTED_LINES).map(([id]) => lineLink(id)))}</p>
        </More>
      )}
    </HotSpotsCard>
  );
}

function SilentCard({ fleet: { silent, time_zone } }: Shown): VNode {
  const title = t("Vehicles with no recent recording", "Vehículos sin registro reciente");
  const note = t(
    "Nothing in the {days} days before the latest run, on {time}",
    "Nada en los {days} días anteriores a la última circulación, del {time}",
    { days: silent.days, time: dateTime(silent.as_of ?? 0, time_zone) },
  );
  return (
    <Card title={title} note={joined([note, cutShort(silent)])}>
      {table(title, silent.items, [
        column(nameOf("vehicle"), ({ vehicle }) => <a href={address("/runs", { vehicle })}>{vehicle}</a>),
        column(t("Last run", "Última circulación"), (one) => (
          <a href={pathTo("runs", one.last_run)}>{dateTime(one.last_seen, time_zone)}</a>
        )),
        column(t("Days of silence", "Días sin registro"), ({ days }) => number(days), "number"),
      ])}
    </Card>
  );
}

export const fleetPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = t("Fleet", "Flota");
  if (meta.runs === 0) return { title, body: <NothingStored visit={visit} /> };
  const filter = picked(query, [...RUN_FILTERS, "rule"]);
  const shape = { top: String(TOP), ...picked(query, ["bucket", "top", "silent_days"]) };
  const [fleet, ltvs] = await Promise.all([
    call("GET /api/fleet", { query: { ...filter, ...shape }, signal }),
    call("GET /api/ltvs", { query: picked(filter, ["line"]), signal }),
  ]);
  const { from, to, change, total } = fleet;
  const inForce = ltvs.filter((ltv) =>
    inForceDuring(ltv, { zone: fleet.time_zone, from: to ?? undefined, to: to ?? undefined }),
  );
  const shown = { visit, fleet, filter };
  return {
    title,
    subtitle: joined([from && to && daysText({ from, to }), zoneNote(fleet.time_zone)]),
    actions: (
      <>
        <LinkButton href={address("/reports", { from, to, line: filter.line })}>
          {t("Make a report", "Generar un informe")}
        </LinkButton>
        <LinkButton href={address("/review", filter)} primary>
          {t("Review findings", "Revisar hallazgos")}
        </LinkButton>
      </>
    ),
    body: (
      <>
        <DatePresets visit={visit} />
        <FilterBar visit={visit}>
          <RunFields visit={visit} />
          <RuleField visit={visit} />
        </FilterBar>
        {total.runs === 0 ? (
          <Card>
            <NothingMatches />
          </Card>
        ) : (
          <>
            {change && <ChangeCard change={change} filter={filter} />}
            <Headline {...shown} />
            {total.standing > 0 && (
              <>
                <TrendCard {...shown} />
                <BreakdownCard {...shown} />
                <PlacesCard {...shown} />
              </>
            )}
            <MapCard lineIds={filter.line ? [filter.line] : undefined} ltvs={inForce} marks={marksOf(fleet, filter)} />
          </>
        )}
        {fleet.silent.total > 0 && <SilentCard {...shown} />}
      </>
    ),
  };
};
