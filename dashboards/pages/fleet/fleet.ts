import { trendChart } from "../../../analytics/charts/trend.ts";
import type { Bucket, Fleet } from "../../api.ts";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { figure } from "../kit/figure.ts";
import { filterBar, nothingMatches, nothingStored, RUN_FILTERS, ruleField, runFields } from "../kit/filters.ts";
import { counted, dateTime, day, number, quantity, range, rateText, share, zoneNote } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { card, download, empty, link, linkButton, more, tabs, tile, tiles } from "../kit/layout.ts";
import { lineTitle, nameOf } from "../kit/names.ts";
import { column, table } from "../kit/table.ts";
import type { Page, Visit } from "../kit/view.ts";
import { breakdownCard, cutShort, rateLabel, standingHref, tallyColumns } from "./breakdown.ts";
import { hotSpots } from "./hot-spots.ts";

type Filter = Record<string, string>;
const TOP = 8;
const TREND_PX = 210;
const CHARTED_LINES = 6;

function headline({ total, waiting, verdicts, advisories }: Fleet, filter: Filter): Child {
  const { confirmed, unreviewed, dismissed, justified } = total.violations;
  const review = (more: object, text: string) => link(address("/review", { ...filter, ...more }), text);
  const runs = (verdict?: string) => address("/runs", { ...picked(filter, RUN_FILTERS), verdict });
  const serious = waiting.critical + waiting.high;
  return tiles(
    tile(
      rateLabel(),
      rateText(total.rate),
      t("Confirmed and unreviewed", "Confirmadas y sin revisar"),
      standingHref(filter),
    ),
    tile(
      nameOf("violations"),
      number(total.standing),
      joined([
        review(
          { status: "confirmed" },
          counted(confirmed, t("confirmed", "confirmada"), t("confirmed", "confirmadas")),
        ),
        review(
          { status: "dismissed,justified" },
          `${number(dismissed + justified)} ${t("left out on review", "excluidas al revisar")}`,
        ),
      ]),
      standingHref(filter),
    ),
    tile(
      t("Waiting for review", "Pendientes de revisión"),
      number(unreviewed),
      joined([
        review({ severity: "critical,high" }, `${number(serious)} ${t("high or critical", "altas o críticas")}`),
        review(
          { kind: "advisory", status: "all" },
          counted(advisories, t("advisory", "aviso"), t("advisories", "avisos")),
        ),
      ]),
      address("/review", filter),
    ),
    tile(
      t("Distance assessed", "Distancia evaluada"),
      share(total.assessed_km, total.distance_km),
      link(
        runs("incomplete"),
        counted(
          verdicts.incomplete,
          t("incomplete run", "circulación incompleta"),
          t("incomplete runs", "circulaciones incompletas"),
        ),
      ),
    ),
    tile(nameOf("runs"), number(total.runs), quantity(total.distance_km, t("train-km", "tren-km"), 0), runs()),
  );
}

function trendCard({ trend, bucket, total }: Fleet, filter: Filter): Child {
  const buckets: [Bucket, string][] = [
    ["day", t("Days", "Días")],
    ["week", t("Weeks", "Semanas")],
    ["month", t("Months", "Meses")],
  ];
  const href = ({ period, to }: Fleet["trend"][number]) => standingHref({ ...filter, from: period, to });
  const points = trend.map(({ period, rate }) => ({
    period: bucket === "month" ? period.slice(0, 7) : period,
    value: rate,
  }));
  const label = t(
    `Dashed: the whole period, ${rateText(total.rate)}`,
    `A trazos: todo el periodo, ${rateText(total.rate)}`,
  );
  const choices = buckets.map(([one, text]) => ({ href: changed({ bucket: one }), text, current: one === bucket }));
  return card(
    {
      title: rateLabel(),
      actions: [
        tabs(t("Period", "Periodo"), choices, "segments"),
        download(urlOf("GET /api/fleet.csv", { query: { ...filter, bucket, by: "period" } }), "CSV"),
      ],
    },
    figure(TREND_PX, (width) => ({
      ...trendChart(points, {
        language: language(),
        width,
        height: TREND_PX,
        label,
        reference: total.rate ?? undefined,
        href: (point) => href(trend[points.indexOf(point)]),
      }),
      ariaLabel: rateLabel(),
    })),
    more(
      t("As a table", "En tabla"),
      table(rateLabel(), trend, [
        column(t("Period", "Periodo"), ({ period, to }) => range(day(period), day(to)), "wide"),
        ...tallyColumns(trend, href),
      ]),
    ),
  );
}

function hotSpotsCard({ meta }: Visit, { kilometres: hot_spots, places }: Fleet, filter: Filter): Child {
  const lines = [...new Set(hot_spots.map(({ line }) => line))]
    .map((id) => ({ id, spots: hot_spots.filter(({ line }) => line === id) }))
    .map((line) => ({ ...line, count: line.spots.reduce((sum, { count }) => sum + count, 0) }))
    .sort((a, b) => b.count - a.count);
  const charts = lines.slice(0, CHARTED_LINES).map(({ id, spots }) => {
    const place = places[id];
    const title = h("h3", {}, link(address(pathTo("lines", id), picked(filter, ["from", "to"])), lineTitle(meta, id)));
    return h(
      "div",
      {},
      title,
      hotSpots(spots, filter, place ? { stations: place.stations, domain: [place.from, place.to] } : {}),
    );
  });
  const others = lines
    .slice(CHARTED_LINES)
    .map(({ id, count }) => link(changed({ line: id }), `${id} (${number(count)})`));
  return card(
    {
      title: t("Hot spots", "Puntos negros"),
      note: t("Violations on each kilometre", "Infracciones en cada kilómetro"),
    },
    charts.length > 0
      ? h("div", "columns", charts)
      : empty(t("No violations with a known place", "Sin infracciones localizadas")),
    others.length > 0 && h("p", "quiet", t("Other lines: ", "Otras líneas: "), joined(others)),
  );
}

function silentCard({ silent, time_zone }: Fleet): Child {
  const title = t("Vehicles with no recent recording", "Vehículos sin registro reciente");
  const asOf = silent.as_of && dateTime(silent.as_of, time_zone);
  const note = joined([
    t(
      `Nothing in the ${silent.days} days before the latest run, on ${asOf}`,
      `Nada en los ${silent.days} días anteriores a la última circulación, del ${asOf}`,
    ),
    cutShort(silent),
  ]);
  return card(
    { title, note },
    silent.items.length === 0
      ? empty(
          t("Every known vehicle has a recent recording", "Todos los vehículos conocidos tienen un registro reciente"),
        )
      : table(title, silent.items, [
          column(nameOf("vehicle"), ({ vehicle }) => link(address("/runs", { vehicle }), vehicle)),
          column(t("Last run", "Última circulación"), (one) =>
            link(pathTo("runs", one.last_run), dateTime(one.last_seen, time_zone)),
          ),
          column(t("Days of silence", "Días sin registro"), ({ days }) => number(days), "number"),
        ]),
  );
}

export const fleetPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = t("Fleet", "Flota");
  if (meta.runs === 0) return { title, body: nothingStored(visit) };
  const filter = picked(query, [...RUN_FILTERS, "rule"]);
  const shape = { top: String(TOP), ...picked(query, ["bucket", "top", "silent_days"]) };
  const fleet = await call("GET /api/fleet", { query: { ...filter, ...shape }, signal });
  const breakdowns = (["rule", "line", "vehicle", "driver"] as const).map((by) =>
    breakdownCard(visit, fleet, filter, by),
  );
  return {
    title,
    subtitle: joined([fleet.from && fleet.to && range(day(fleet.from), day(fleet.to)), zoneNote(fleet.time_zone)]),
    actions: linkButton(address("/review", filter), t("Review findings", "Revisar hallazgos"), true),
    body: [
      filterBar(visit, runFields(visit), ruleField(visit)),
      fleet.total.runs === 0
        ? h("div", "card", nothingMatches())
        : [
            headline(fleet, filter),
            trendCard(fleet, filter),
            h("div", "columns", breakdowns),
            hotSpotsCard(visit, fleet, filter),
          ],
      silentCard(fleet),
    ],
  };
};
