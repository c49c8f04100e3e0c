import type { TrainFile } from "../../../model/train.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { filterBar } from "../kit/filters.ts";
import { type Choice, input, numberInput, select } from "../kit/form.ts";
import { day, NOTHING, number, quantity } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { button, card, empty, notice } from "../kit/layout.ts";
import { nameOf } from "../kit/names.ts";
import { column, PAGE_ROWS, pager, table } from "../kit/table.ts";
import { may, type Page } from "../kit/view.ts";
import { ChangeDesk, rowControls } from "./change.ts";
import { dataTabs } from "./frame.ts";

const kinds = (): Choice[] => [
  ["", NOTHING],
  ["multiple_unit", t("Multiple unit", "Automotor")],
  ["locomotive_hauled", t("Locomotive hauled", "Con locomotora")],
];

function trainTable(trains: TrainFile[], controls?: (train: TrainFile) => Child): Child {
  return table(t("Train documents", "Documentos del tren"), trains, [
    column(nameOf("train"), (train) => h("b", {}, train.number ?? NOTHING), "tight"),
    column(t("Day", "Día"), ({ date }) => (date ? day(date) : t("Every day", "Todos")), "tight"),
    column(t("Type", "Tipo"), ({ type, type_letter }) => joined([number(type), type_letter], " "), "tight"),
    column(t("Kind", "Clase"), ({ kind = "" }) => kinds().find(([key]) => key === kind)?.[1]),
    column(t("Length", "Longitud"), ({ length = null }) => quantity(length, "m"), "number"),
    column(t("Axles", "Ejes"), ({ axles }) => number(axles), "number"),
    column(t("Brake", "Frenado"), ({ brake_percentage = null }) => quantity(brake_percentage, "%"), "number"),
    column(t("Vehicles", "Vehículos"), ({ vehicles }) => number(vehicles?.length), "number"),
    controls ? column(t("Actions", "Acciones"), controls, "controls") : false,
  ]);
}

/** What the form does not show, such as vehicles and stops, stays as it was. */
function edit(desk: ChangeDesk, old?: TrainFile): void {
  const readonly = Boolean(old);
  const fields = [
    input(nameOf("train"), "number", old?.number, { required: true, readonly, size: 8 }),
    input(t("Day (empty: every day)", "Día (vacío: todos)"), "date", old?.date, { type: "date", readonly }),
    numberInput(`${t("Type", "Tipo")} (km/h)`, "type", old?.type),
    input(t("Letter", "Letra"), "type_letter", old?.type_letter, { size: 3 }),
    select(t("Kind", "Clase"), "kind", old?.kind, kinds()),
    numberInput(`${t("Length", "Longitud")} (m)`, "length", old?.length),
    numberInput(t("Axles", "Ejes"), "axles", old?.axles, { step: 1 }),
    numberInput(`${t("Brake", "Frenado")} (%)`, "brake_percentage", old?.brake_percentage),
  ];
  const title = old ? `${t("Edit", "Editar")} ${old.number}` : t("Add a train document", "Añadir un documento");
  desk.edit(title, fields, (values) => {
    const numeric = ["type", "length", "axles", "brake_percentage"];
    const given = Object.entries(values).map(([name, text]) => [
      name,
      text === "" ? undefined : numeric.includes(name) ? Number(text) : text,
    ]);
    return { trains: [{ ...old, ...Object.fromEntries(given) }] };
  });
}

export const trainsPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const all = await call("GET /api/trains", { signal });
  const trains = all.filter((train) => (train.number ?? "").includes(query.train ?? ""));
  const offset = Number(query.offset) || 0;
  const desk = new ChangeDesk(meta);
  const admin = may(visit, "admin");
  const controls = (train: TrainFile) => {
    const which = { number: String(train.number), date: train.date };
    const warning = t(
      `The document of train ${which.number} will be withdrawn.`,
      `Se retirará el documento del tren ${which.number}.`,
    );
    return rowControls(
      which.number,
      () => edit(desk, train),
      () => desk.propose({ withdraw_trains: [which] }, notice("warn", warning)),
    );
  };
  const actions = admin && [
    desk.importButton("train", undefined, (change) => trainTable(change.trains ?? [])),
    button(t("Add a train document", "Añadir un documento"), () => edit(desk), "primary"),
  ];
  const help = t(
    "Without one, a limit ends when the head leaves it, and the train's own maximum is not checked.",
    "Sin documento, los límites terminan al librar la cabeza y no se comprueba la velocidad máxima del tren.",
  );
  return {
    title: t("Data", "Datos"),
    body: [
      dataTabs(),
      filterBar(visit, input(nameOf("train"), "train", query.train, { size: 8 })),
      desk.element,
      card(
        { title: t("Train documents", "Documentos del tren"), actions },
        trains.length > 0
          ? [
              trainTable(trains.slice(offset, offset + PAGE_ROWS), admin ? controls : undefined),
              pager(trains.length, offset),
            ]
          : empty(t("No train documents were found", "No se han encontrado documentos"), help),
      ),
    ],
  };
};
