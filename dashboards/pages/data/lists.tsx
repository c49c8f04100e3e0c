import type { VNode } from "preact";
import { FILE_NAMES, type FileKind } from "../../../model/glossary/reference.ts";
import type { Holdings } from "../../api.ts";
import { call } from "../kit/client.ts";
import { number } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import type { Known } from "../kit/names.ts";
import { may } from "../kit/view.ts";
import { Card } from "../ui/layout.tsx";
import { dataPage, ImportButton } from "./frame.tsx";
import { aspectTable, orderTable, rosterTable, rulebookTable, timetableTable } from "./tables.tsx";

export interface List {
  kind: FileKind;
  total: number;
  shown: number;
  table: VNode;
}

export function listOf<Row>(
  kind: FileKind,
  rows: Row[] | { total: number; first: Row[] },
  tableOf: (rows: Row[]) => VNode,
): List {
  const { total, first } = Array.isArray(rows) ? { total: rows.length, first: rows } : rows;
  return { kind, total, shown: first.length, table: tableOf(first) };
}

/** Those that have no page of their own. */
export const otherLists = (known: Known, holdings: Holdings): List[] => [
  listOf("orders", holdings.orders, (rows) => orderTable(known, rows)),
  listOf("roster", holdings.roster, rosterTable),
  listOf("timetable", holdings.timetables, timetableTable),
  listOf("aspects", holdings.aspects, (rows) => aspectTable(known, rows)),
  listOf("rulebook", holdings.rulebooks, rulebookTable),
];

export function ListRows({ list: { total, shown, table } }: { list: List }): VNode {
  return (
    <>
      <div class="short">{table}</div>
      {shown < total && (
        <p class="quiet">
          {t("{shown} of {total} are shown.", "Se muestran {shown} de {total}.", { shown, total: number(total) })}
        </p>
      )}
    </>
  );
}

const purposes = (): Partial<Record<FileKind, string>> => ({
  orders: t(
    "They show what a driver was allowed to do, such as to pass a signal at stop.",
    "Muestran qué se autorizó al maquinista, como rebasar una señal en parada.",
  ),
  roster: t(
    "It says when each driver last drove each line.",
    "Dice cuándo condujo cada maquinista por última vez en cada línea.",
  ),
  timetable: t(
    "It names and places the runs whose recorders do not.",
    "Identifica y sitúa las circulaciones cuando el registrador no lo hace.",
  ),
  aspects: t("It says what each signal showed, and when.", "Dice qué indicaba cada señal, y cuándo."),
  rulebook: t("Each line's is chosen under Lines.", "El de cada línea se elige en Líneas."),
});

const shapes = (): Partial<Record<FileKind, string>> => ({
  orders: t(
    "A table with the date and time, the kind and the train will do.",
    "Basta una tabla con la fecha y la hora, el tipo y el tren.",
  ),
  roster: t(
    "A table with the driver, the line and the day last driven will do.",
    "Basta una tabla con el maquinista, la línea y la última conducción.",
  ),
  timetable: t(
    "GTFS will do, or a table with the train, the station, the arrival and the departure.",
    "Basta un GTFS, o una tabla con el tren, la estación, la llegada y la salida.",
  ),
  aspects: t(
    "A table with the date and time, the signal and its aspect will do.",
    "Basta una tabla con la fecha y la hora, la señal y su indicación.",
  ),
});

export const listsPage = dataPage(async (visit) =>
  otherLists(visit.meta, await call("GET /api/reference", { signal: visit.signal })).map((list) => (
    <Card
      key={list.kind}
      title={say(FILE_NAMES[list.kind])}
      note={purposes()[list.kind]}
      actions={may(visit, "admin") && <ImportButton visit={visit} kind={list.kind} />}
    >
      {list.total > 0 ? (
        <ListRows list={list} />
      ) : (
        <p>
          {t("Nothing is stored.", "No hay nada guardado.")} <span class="quiet">{shapes()[list.kind]}</span>
        </p>
      )}
    </Card>
  )),
);
