import { lineAxis, lineChart } from "../../../analytics/charts/line-chart.ts";
import { COLOUR, causeColour } from "../../../analytics/charts/theme.ts";
import { ltvName } from "../../../analytics/charts/words.ts";
import type { Direction } from "../../../model/fields.ts";
import type { LinePage, LtvCompliance } from "../../api.ts";
import { validity } from "../data/ltvs.ts";
import { address, changed, go, pathTo, picked } from "../kit/address.ts";
import { badge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { figure, legend, onDrag, rangeIn } from "../kit/figure.ts";
import { dayFields, filterBar, lineChoices } from "../kit/filters.ts";
import { input, select } from "../kit/form.ts";
import { day, NOTHING, number, pk, pkRange, quantity, share, zoneNote } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { card, empty, link, linkButton, tabs } from "../kit/layout.ts";
import { lineTitle, nameOf } from "../kit/names.ts";
import { column, stacked, table } from "../kit/table.ts";
import type { Page, Visit } from "../kit/view.ts";
import { standingHref } from "./breakdown.ts";
import { hotSpots } from "./hot-spots.ts";

const CHART_PX = 290;
const AROUND_KM = 3;

const zoomHref = (pks: number[], direction?: Direction) =>
  changed({
    view: [Math.min(...pks) - AROUND_KM, Math.max(...pks) + AROUND_KM].map((end) => end.toFixed(3)).join(),
    ...(direction && { direction }),
  });

function limitsCard({ query }: Visit, { line, ltvs, drops, date }: LinePage): Child {
  const direction = query.direction === "decreasing" ? "decreasing" : "increasing";
  const domain = rangeIn(query.view);
  const inForce = ltvs.filter(({ in_force }) => in_force).map(({ ltv }) => ltv);
  const own = drops.filter((drop) => drop.direction === direction);
  const chart = figure(CHART_PX, (width) =>
    lineChart(line, inForce, own, { language: language(), width, height: CHART_PX, direction, domain }),
  );
  const stage = h("div", "stage", chart);
  onDrag(stage, () => lineAxis(line, { width: stage.clientWidth, domain }), {
    range: (range) => go(changed({ view: range.map((end) => end.toFixed(3)).join() })),
  });
  const directions = (["increasing", "decreasing"] as const).map((one) => ({
    href: changed({ direction: one }),
    text: nameOf(one),
    current: one === direction,
  }));
  return card(
    {
      title: t(`Limits on ${day(date)}`, `Límites el ${day(date)}`),
      note: t("Drag to zoom, or follow a PK in the tables.", "Arrastre para ampliar, o siga un PK de las tablas."),
      actions: [
        domain && linkButton(changed({ view: null }), t("Whole line", "Toda la línea")),
        tabs(t("Direction", "Sentido"), directions, "segments"),
      ],
    },
    stage,
    legend([
      ["thick", causeColour("line"), t("Permanent limit", "Límite permanente")],
      ["hatch", COLOUR.ltvFill, t("LTV in force", "LTV vigente")],
      [
        "triangle",
        COLOUR.violation,
        t("Runs that braked late for a drop", "Circulaciones que frenaron tarde ante una reducción"),
      ],
    ]),
  );
}

function ltvCard({ ltvs, time_zone, line }: LinePage, days: object): Child {
  const title = t("Compliance with each LTV", "Cumplimiento de cada LTV");
  const over = ({ ltv, runs_over }: LtvCompliance) =>
    runs_over > 0 ? link(standingHref({ ...days, line: line.id, source: ltv.id }), number(runs_over)) : "0";
  return card(
    { title, actions: linkButton(address("/ltvs", { line: line.id }), t("Manage LTVs", "Gestionar LTV")) },
    ltvs.length === 0
      ? empty(t("This line has no LTVs", "Esta línea no tiene LTV"))
      : table(title, ltvs, [
          column("LTV", ({ ltv }) => stacked(h("b", {}, ltvName(ltv.id)), validity(ltv, time_zone))),
          column(
            "PK",
            ({ ltv }) =>
              stacked(
                link(zoomHref([ltv.pk_from, ltv.pk_to]), pkRange(ltv.pk_from, ltv.pk_to)),
                ltv.track && `${nameOf("track")} ${ltv.track}`,
              ),
            "tight",
          ),
          column(nameOf("limit"), ({ ltv }) => quantity(ltv.speed, "km/h"), "number"),
          column(
            t("That day", "Ese día"),
            ({ in_force }) => (in_force ? badge("warn", t("In force", "Vigente")) : NOTHING),
            "tight",
          ),
          column(t("Passages", "Pasos"), ({ passages }) => number(passages), "number"),
          column(t("Over it", "Con exceso"), over, "number"),
          column(
            t("No violation", "Sin infracción"),
            (one) => share(one.passages - one.runs_over, one.passages),
            "number",
          ),
          column(t("Worst", "Peor"), ({ worst_kmh }) => quantity(worst_kmh, "km/h", 1), "number"),
        ]),
  );
}

function dropsCard({ drops }: LinePage): Child {
  const title = t("Large drops in permitted speed", "Grandes reducciones de velocidad");
  const note = t(
    "Late: runs in which service braking could no longer meet the lower limit.",
    "Tarde: circulaciones en las que el freno de servicio ya no bastaba para cumplir el límite inferior.",
  );
  const worstFirst = drops.toSorted((a, b) => b.late - a.late || b.from_kmh - b.to_kmh - (a.from_kmh - a.to_kmh));
  return card(
    { title, note },
    drops.length === 0
      ? empty(t("This line has no large drops", "Esta línea no tiene grandes reducciones"))
      : table(title, worstFirst, [
          column("PK", (drop) => link(zoomHref([drop.pk], drop.direction), pk(drop.pk)), "tight"),
          column(t("Direction", "Sentido"), ({ direction }) => nameOf(direction), "tight"),
          column("km/h", ({ from_kmh, to_kmh }) => `${number(from_kmh)} → ${number(to_kmh)}`, "tight"),
          column(t("Set by", "Origen"), ({ ltv }) => (ltv ? ltvName(ltv) : nameOf("line"))),
          column(t("Passages", "Pasos"), ({ passages }) => number(passages), "number"),
          column(
            t("Late", "Tarde"),
            ({ late, filter }) =>
              late > 0 ? link(address("/review", { kind: "all", status: "all", ...filter }), number(late)) : "0",
            "number",
          ),
          column(t("Share", "Proporción"), ({ late, passages }) => share(late, passages), "number"),
        ]),
  );
}

export const linePage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const id = visit.id || meta.lines[0]?.id;
  if (!id) {
    const help = [
      t("Store a line's file with ", "Guarde el archivo de una línea con "),
      h("code", {}, "baliza load --line"),
      ".",
    ];
    return {
      title: t("Lines", "Líneas"),
      body: h("div", "card", empty(t("No line is described yet", "Aún no hay ninguna línea descrita"), help)),
    };
  }
  const days = picked(query, ["from", "to"]);
  const page = await call("GET /api/lines/:id", { path: [id], query: { ...days, ...picked(query, ["date"]) }, signal });
  const { line, kilometres: hot_spots } = page;
  const onchange = ({ target }: Event) =>
    go(address(pathTo("lines", (target as HTMLSelectElement).value), picked(query, ["date", "from", "to"])));
  return {
    title: `${nameOf("line")} ${lineTitle(meta, id)}`,
    subtitle: joined([
      t("From and To set the days that the figures count", "Desde y Hasta fijan los días que cuentan las cifras"),
      zoneNote(page.time_zone),
    ]),
    actions: select(nameOf("line"), "id", id, lineChoices(visit), { onchange }),
    body: [
      filterBar(visit, input(t("Limits on", "Límites del día"), "date", page.date, { type: "date" }), dayFields(visit)),
      limitsCard(visit, page),
      hot_spots.length > 0 &&
        card(
          t("Hot spots", "Puntos negros"),
          hotSpots(hot_spots, days, { stations: line.stations, domain: lineAxis(line, { width: 0 }).domain }),
        ),
      ltvCard(page, days),
      dropsCard(page),
    ],
  };
};
