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
    "It names and places the runs that are stored from then on. It may be a table or GTFS.",
    "Identifica y sitúa las circulaciones que se guarden después. Puede ser una tabla o un GTFS.",
  ),
  aspects: t("It says what each signal showed, and when.", "Dice qué indicaba cada señal, y cuándo."),
  rulebook: t("Each line's is chosen under Lines.", "El de cada línea se elige en Líneas."),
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
        <p class="quiet">{t("Nothing is stored.", "No hay nada guardado.")}</p>
      )}
    </Card>
  )),
);
