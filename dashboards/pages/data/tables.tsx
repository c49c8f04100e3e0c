/** Reference data as tables, the same whether it is stored or about to be. */
import type { ComponentChildren, VNode } from "preact";
import type { AspectChange } from "../../../model/aspect-log.ts";
import { aspectName } from "../../../model/glossary/channels.ts";
import { FILE_NAMES, ORDER_NAMES } from "../../../model/glossary/reference.ts";
import type { Ltv } from "../../../model/ltv.ts";
import type { Order } from "../../../model/order.ts";
import type { RosterEntry } from "../../../model/roster.ts";
import type { TrainFile } from "../../../model/train.ts";
import type { Holdings, LineOutline } from "../../api.ts";
import { dateTime, day, NOTHING, number, pkRange, quantity, validity } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { type Known, nameOf, zoneOf } from "../kit/names.ts";
import type { Choice } from "../ui/fields.tsx";
import { type Column, column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

type Controls<Row> = false | ((row: Row) => ComponentChildren);

const controlsColumn = <Row,>(controls: Controls<Row>): Column<Row> | false =>
  controls && column(t("Actions", "Acciones"), controls, "controls");

export function ltvTable(known: Known, ltvs: Ltv[], controls: Controls<Ltv> = false): VNode {
  const notes = ({ head_only, note }: Ltv) => (
    <span class="quiet">{joined([head_only && t("head only", "solo cabeza"), note])}</span>
  );
  return table("LTV", ltvs, [
    column("LTV", ({ id, code }) => stacked(<b>{code ?? id}</b>, code && code !== id && id), "tight"),
    column(nameOf("line"), ({ line }) => line),
    column("PK", ({ pk_from, pk_to }) => pkRange(pk_from, pk_to), "tight"),
    column(nameOf("track"), ({ track }) => track ?? t("All", "Todas")),
    column(nameOf("limit"), ({ speed }) => quantity(speed, "km/h"), "number"),
    column(t("Valid", "Vigencia"), (ltv) => validity(ltv, zoneOf(known, ltv.line))),
    column(t("Condition", "Condición"), ({ condition }) => condition ?? NOTHING),
    column(t("Notes", "Notas"), notes),
    controlsColumn(controls),
  ]);
}

export const trainKinds = (): Choice[] => [
  ["", NOTHING],
  ["multiple_unit", t("Multiple unit", "Automotor")],
  ["locomotive_hauled", t("Locomotive hauled", "Con locomotora")],
];

export function trainTable(trains: TrainFile[], controls: Controls<TrainFile> = false): VNode {
  return table(t("Train documents", "Documentos del tren"), trains, [
    column(nameOf("train"), (train) => <b>{train.number ?? NOTHING}</b>, "tight"),
    column(t("Day", "Día"), ({ date }) => (date ? day(date) : t("Every day", "Todos")), "tight"),
    column(t("Type", "Tipo"), ({ type, type_letter }) => joined([number(type), type_letter], " "), "tight"),
    column(t("Kind", "Clase"), ({ kind = "" }) => trainKinds().find(([key]) => key === kind)?.[1]),
    column(t("Length", "Longitud"), ({ length = null }) => quantity(length, "m"), "number"),
    column(t("Axles", "Ejes"), ({ axles }) => number(axles), "number"),
    column(t("Brake", "Frenado"), ({ brake_percentage = null }) => quantity(brake_percentage, "%"), "number"),
    column(nameOf("vehicles"), ({ vehicles }) => number(vehicles?.length), "number"),
    controlsColumn(controls),
  ]);
}

export const rulebookChoices = (rulebooks: Holdings["rulebooks"]): Choice[] =>
  rulebooks.map(({ id, title }) => [id, say(title)]);

export function lineTable(
  lines: LineOutline[],
  rulebooks: Holdings["rulebooks"],
  controls: Controls<LineOutline> = false,
): VNode {
  const titles = new Map(rulebookChoices(rulebooks));
  return table(nameOf("lines"), lines, [
    column(nameOf("line"), ({ id, name }) => stacked(<b>{id}</b>, name)),
    column("PK", ({ from, to }) => pkRange(from, to), "tight"),
    column(t("Limits", "Límites"), ({ speeds }) => number(speeds), "number"),
    column(t("Stations", "Estaciones"), ({ stations }) => number(stations), "number"),
    column(t("Signals", "Señales"), ({ signals }) => number(signals), "number spare"),
    column(t("Track geometry", "Trazado"), ({ drawn }) => (drawn ? t("Yes", "Sí") : t("No", "No"))),
    column(nameOf("rulebook"), ({ rulebook }) => titles.get(rulebook) ?? rulebook),
    column(t("Time zone", "Zona horaria"), ({ timezone }) => timezone?.replaceAll("_", " ") ?? NOTHING),
    controlsColumn(controls),
  ]);
}

export function orderTable(known: Known, orders: Order[]): VNode {
  return table(say(FILE_NAMES.orders), orders, [
    column(nameOf("time"), ({ time, line }) => dateTime(time, zoneOf(known, line)), "tight"),
    column(t("Kind", "Tipo"), ({ kind }) => say(ORDER_NAMES[kind])),
    column(nameOf("train"), ({ train }) => train ?? t("Every train", "Todos")),
    column(nameOf("line"), ({ line }) => line ?? NOTHING),
    column("PK", ({ pk_from, pk_to }) => pkRange(pk_from ?? pk_to, pk_to), "tight"),
    column(nameOf("speed"), ({ speed = null }) => quantity(speed, "km/h"), "number"),
    column(
      t("Valid until", "Válido hasta"),
      ({ until, line }) => (until ? dateTime(until, zoneOf(known, line)) : NOTHING),
      "tight",
    ),
    column(t("Reference", "Referencia"), ({ reference }) => reference),
  ]);
}

export function rosterTable(roster: RosterEntry[]): VNode {
  return table(say(FILE_NAMES.roster), roster, [
    column(nameOf("driver"), ({ driver }) => <b>{driver}</b>),
    column(nameOf("line"), ({ line }) => line ?? t("All", "Todas")),
    column(t("Last driven", "Última conducción"), ({ last_driven }) => (last_driven ? day(last_driven) : NOTHING)),
    column(t("Works certificate", "Certificado de trabajos"), ({ works_certificate }) =>
      works_certificate ? day(works_certificate) : NOTHING,
    ),
  ]);
}

export function aspectTable(known: Known, changes: AspectChange[]): VNode {
  return table(say(FILE_NAMES.aspects), changes, [
    column(nameOf("time"), ({ time, line }) => dateTime(time, zoneOf(known, line), true), "tight"),
    column(nameOf("line"), ({ line }) => line ?? NOTHING),
    column(t("Signal", "Señal"), ({ signal }) => signal),
    column(t("Aspect", "Indicación"), ({ aspect }) => say(aspectName(aspect))),
  ]);
}

export function timetableTable(timetables: Holdings["timetables"]): VNode {
  return table(say(FILE_NAMES.timetable), timetables, [
    column(t("File", "Archivo"), ({ name }) => name ?? NOTHING, "wide"),
    column(t("Trains", "Trenes"), ({ services }) => number(services), "number"),
    column(t("Stations", "Estaciones"), ({ stops }) => number(stops), "number"),
  ]);
}

export function rulebookTable(rulebooks: Holdings["rulebooks"]): VNode {
  return table(nameOf("rulebook"), rulebooks, [
    column(nameOf("rulebook"), ({ title }) => say(title), "wide"),
    column(
      t("Origin", "Origen"),
      ({ built_in }) => (built_in ? t("Comes with Baliza", "Viene con Baliza") : t("Your own", "Propio")),
      "tight",
    ),
  ]);
}
