import type { Ltv } from "../../../model/ltv.ts";
import { picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { anyOf, filterBar, lineChoices } from "../kit/filters.ts";
import { checkbox, input, numberInput, pkIn, pkInput, select } from "../kit/form.ts";
import { dateTime, pkRange, quantity, wallTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { button, card, empty, notice } from "../kit/layout.ts";
import { zonesNote } from "../kit/lists.ts";
import { type Known, nameOf, zoneOf } from "../kit/names.ts";
import { column, PAGE_ROWS, pager, table } from "../kit/table.ts";
import { may, type Page, type Visit } from "../kit/view.ts";
import { ChangeDesk, rowControls } from "./change.ts";
import { dataTabs } from "./frame.ts";

export function validity({ valid_from, valid_to }: Ltv, zone: string): string {
  const from = valid_from && `${t("from", "desde")} ${dateTime(valid_from, zone)}`;
  const to = valid_to && `${t("until", "hasta")} ${dateTime(valid_to, zone)}`;
  return joined([from, to], " ").join("") || t("no dates", "sin fechas");
}

function ltvTable(known: Known, ltvs: Ltv[], controls?: (ltv: Ltv) => Child): Child {
  return table("LTV", ltvs, [
    column("LTV", ({ id }) => h("b", {}, id), "tight"),
    column(nameOf("line"), ({ line }) => line),
    column("PK", ({ pk_from, pk_to }) => pkRange(pk_from, pk_to), "tight"),
    column(nameOf("track"), ({ track }) => track ?? t("All", "Todas")),
    column(nameOf("limit"), ({ speed }) => quantity(speed, "km/h"), "number"),
    column(t("Valid", "Vigencia"), (ltv) => validity(ltv, zoneOf(known, ltv.line))),
    column(t("Notes", "Notas"), (ltv) =>
      h("span", "quiet", joined([ltv.head_only && t("head only", "solo cabeza"), ltv.condition, ltv.note])),
    ),
    controls ? column(t("Actions", "Acciones"), controls, "controls") : false,
  ]);
}

function edit(visit: Visit, desk: ChangeDesk, old?: Ltv): void {
  const wall = (at?: string) => at && wallTime(at, zoneOf(visit.meta, old?.line)).replace(/:00$/, "");
  const time = (label: string, name: "valid_from" | "valid_to") =>
    input(label, name, wall(old?.[name]), { type: "datetime-local" });
  const lines = lineChoices(visit).filter(([id]) => !old?.line || id === old.line);
  const fields = [
    input(t("Id", "Identificador"), "id", old?.id, { required: true, readonly: Boolean(old), size: 12 }),
    select(nameOf("line"), "line", old?.line ?? visit.query.line, lines, { required: true }),
    pkInput(t("From PK", "Desde el PK"), "pk_from", old?.pk_from, { required: true }),
    pkInput(t("To PK", "Hasta el PK"), "pk_to", old?.pk_to, { required: true }),
    numberInput(`${nameOf("limit")} (km/h)`, "speed", old?.speed, { required: true, max: 600 }),
    input(nameOf("track"), "track", old?.track, { size: 6, placeholder: t("All", "Todas") }),
    time(t("Valid from (line's time)", "Desde (hora de la línea)"), "valid_from"),
    time(t("Valid until", "Hasta"), "valid_to"),
    input(t("Note", "Nota"), "note", old?.note, { size: 30 }),
    checkbox(t("Ends when the head leaves", "Termina al librar la cabeza"), "head_only", old?.head_only),
  ];
  desk.edit(old ? `${t("Edit", "Editar")} ${old.id}` : t("Add an LTV", "Añadir una LTV"), fields, (values) => {
    // An untouched time keeps its offset, which a wall time loses in the repeated hour.
    const instant = (name: "valid_from" | "valid_to") =>
      values[name] === wall(old?.[name]) ? old?.[name] : values[name] || undefined;
    const ltv = {
      ...old,
      id: values.id,
      line: values.line,
      pk_from: pkIn(values.pk_from),
      pk_to: pkIn(values.pk_to),
      speed: Number(values.speed),
      track: values.track || undefined,
      valid_from: instant("valid_from"),
      valid_to: instant("valid_to"),
      note: values.note || undefined,
      head_only: values.head_only ? true : undefined,
    };
    return { ltvs: [ltv] };
  });
}

export const ltvsPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const ltvs = await call("GET /api/ltvs", { query: picked(query, ["line"]), signal });
  const offset = Number(query.offset) || 0;
  const desk = new ChangeDesk(meta);
  const admin = may(visit, "admin") && meta.lines.length > 0;
  const withdraw = (ltv: Ltv) => {
    const warning = t(
      `Withdrawing ${ltv.id} says that it never applied. If it has only ended, edit it and give its end.`,
      `Retirar ${ltv.id} significa que nunca estuvo vigente. Si solo ha terminado, edítela e indique su fin.`,
    );
    desk.propose({ withdraw_ltvs: [{ line: ltv.line ?? "", id: ltv.id }] }, notice("warn", warning));
  };
  const controls = (ltv: Ltv) =>
    rowControls(
      ltv.id,
      () => edit(visit, desk, ltv),
      () => withdraw(ltv),
    );
  const imported = (all: Ltv[]) => [
    h("h3", {}, t(`LTVs in the file: ${all.length}`, `LTV en el archivo: ${all.length}`)),
    ltvTable(meta, all.slice(0, PAGE_ROWS)),
  ];
  const actions = admin && [
    desk.importButton("ltvs", query.line, (change) => imported(change.ltvs ?? [])),
    button(t("Add an LTV", "Añadir una LTV"), () => edit(visit, desk), "primary"),
  ];
  return {
    title: t("Data", "Datos"),
    body: [
      dataTabs(),
      filterBar(visit, select(nameOf("line"), "line", query.line, anyOf(lineChoices(visit)))),
      desk.element,
      card(
        {
          title: t("Temporary speed restrictions", "Limitaciones temporales de velocidad"),
          note: zonesNote(meta, ltvs),
          actions,
        },
        ltvs.length > 0
          ? [
              ltvTable(meta, ltvs.slice(offset, offset + PAGE_ROWS), admin ? controls : undefined),
              pager(ltvs.length, offset),
            ]
          : empty(
              t("No LTVs are stored", "No hay LTV guardadas"),
              t(
                "An admin can add one to a line, or import a CSV file or a workbook.",
                "Quien administre puede añadirlas a una línea, o importar un CSV o una hoja de cálculo.",
              ),
            ),
      ),
    ],
  };
};
