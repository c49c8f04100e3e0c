/** Lines' speeds and stations from the tables that people keep in spreadsheets. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { direction, kmh, label, pk } from "../../model/fields.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { phrase } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import { meaningOf } from "../cells/values.ts";
import { Faults } from "./faults.ts";
import { type Layout, type List, type ListKind, readList } from "./list.ts";
import { meansEveryTrack, NO_LINES, recordsOf, SPAN_SPELLINGS, settleFromAndTo } from "./records.ts";

type Speed = Line["speeds"][number];
type Station = Line["stations"][number];

const LETTERS = ["N", "A", "B", "C", "D"];
const TYPE_FIELDS = LETTERS.map((letter) => `type_${letter}`);
export const POINT_SPELLINGS = {
  pk: "km, kp, punto kilométrico, kilometre, kilómetro",
  station: "name, nombre, dependencia, label, stop name",
  line: SPAN_SPELLINGS.line,
};

export const SPEEDS: ListKind = {
  fields: [
    "pk_from",
    "pk_to",
    "from",
    "to",
    "pk",
    "speed",
    ...TYPE_FIELDS,
    "line",
    "track",
    "direction",
    "station",
    "source",
  ],
  spellings: {
    ...SPAN_SPELLINGS,
    ...POINT_SPELLINGS,
    ...Object.fromEntries(LETTERS.map((letter) => [`type_${letter}`, `tipo ${letter}, v ${letter}, vmax ${letter}`])),
    from: "desde",
    to: "hasta",
    source: "fuente",
  },
  required: [
    ["pk_from", "from", "pk"],
    ["speed", ...TYPE_FIELDS],
  ],
};

const typeSpeeds = Object.fromEntries(TYPE_FIELDS.map((field) => [field, kmh.optional()]));
const rowSchema = z.object({
  ...typeSpeeds,
  speed: kmh.optional(),
  track: label.optional(),
  direction: direction.optional(),
  source: label.optional(),
});
const spanSchema = rowSchema.extend({ pk_from: pk, pk_to: pk });
const pointSchema = rowSchema.extend({ pk, station: label.optional() });
type Row = z.output<typeof rowSchema>;

export interface SpeedTableOptions extends Layout {
  /** The line's id, which also picks its rows from a table of several lines. */
  id?: string;
  /** Where each row has one kilometre point: whether its limit starts there or ends there, reading down the table. */
  limits?: "start" | "end";
}

/** A list's rows, line by line, or only those of the line `wanted`. A table that names no line is under undefined. */
export function byLine(list: List, wanted: string | undefined): [line: string | undefined, list: List][] {
  // A sheet often names the line only on its first row.
  let current = wanted ?? list.rows.find(({ cells }) => cells.line)?.cells.line;
  for (const { cells } of list.rows) cells.line = current = cells.line ?? current;
  const groups = [...groupBy(list.rows, ({ cells }) => labelKey(cells.line ?? ""))];
  const own = groups.filter(([key]) => wanted === undefined || key === labelKey(wanted));
  return own.map(([, rows]) => [wanted ?? rows[0].cells.line, { ...list, rows }]);
}

/** With speeds by type alone, the plain limit is the highest, so that a train of unknown type is not accused. */
function limitsOf(row: Row): Omit<Speed, "from" | "to"> | undefined {
  const byType = LETTERS.flatMap((letter) => {
    const speed = (row as Record<string, unknown>)[`type_${letter}`];
    return typeof speed === "number" ? [[letter, speed] as const] : [];
  });
  if (row.speed === undefined && byType.length === 0) return undefined;
  const limit = row.speed ?? Math.max(...byType.map(([, speed]) => speed));
  return {
    limit,
    direction: row.direction,
    track: row.track,
    source: row.source,
    by_type: byType.length > 0 ? Object.fromEntries(byType) : undefined,
  };
}

function spansOf(list: List): Speed[] {
  const faults = new Faults();
  const speeds = recordsOf(list, spanSchema, NO_LINES).flatMap((row, k) => {
    const limits = limitsOf(row);
    if (limits) return { from: row.pk_from, to: row.pk_to, ...limits };
    const problem = phrase("the row has no speed", "la fila no tiene velocidad");
    const place = { file: list.table.file, at: list.rows[k].at };
    faults.add(new InputError(problem, phrase("Give it one, or remove it.", "Indíquela, o quite la fila."), place));
    return [];
  });
  faults.refuse();
  return speeds;
}

const askSide = (file: string): Unanswered =>
  new Unanswered(
    phrase(
      "each row has one kilometre point, and its limit could lie on either side",
      "cada fila tiene un solo punto kilométrico, y su límite puede quedar a cualquiera de los dos lados",
    ),
    phrase(
      "Reading down the table, give --limits start if a row's limit starts at its point, or --limits end if it ends there.",
      "Indique si, leyendo hacia abajo, el límite de cada fila empieza en su punto o acaba en él.",
    ),
    { file },
    {
      about: "limits",
      setting: ["limits"],
      text: phrase(
        "Reading down the table, does each row's limit start at its kilometre point, or end there?",
        "Leyendo la tabla hacia abajo, ¿el límite de cada fila empieza en su punto kilométrico o acaba en él?",
      ),
      options: [
        { value: "start", label: phrase("It starts there", "Empieza en él") },
        { value: "end", label: phrase("It ends there", "Acaba en él") },
      ],
    },
  );

/** Rows with one kilometre point each. A row with no speed leaves the limit as it is. */
function stepsOf(list: List, limits: SpeedTableOptions["limits"]): { speeds: Speed[]; stations: Station[] } {
  const { file } = list.table;
  for (const { cells } of list.rows) cells.pk ??= cells.pk_from ?? cells.pk_to;
  list.rows = list.rows.filter(({ cells }) => ["pk", "speed", ...TYPE_FIELDS].some((field) => cells[field]));
  const rows = recordsOf(list, pointSchema, NO_LINES).map((row, k) => ({ ...row, at: list.rows[k].at }));
  const sideOf = (row: Row): string => `${row.direction} ${row.track}`;
  const speeds = [...new Set(rows.map(sideOf))].flatMap((side) => {
    const own = rows.filter((row) => sideOf(row) === side);
    const rising = own[own.length - 1].pk > own[0].pk;
    const stray = own.find((row, k) => k > 0 && row.pk !== own[k - 1].pk && row.pk > own[k - 1].pk !== rising);
    if (stray)
      throw new InputError(
        phrase("the kilometres turn back here", "aquí los kilómetros retroceden"),
        phrase("Put the rows in order.", "Ordene las filas."),
        { file, at: stray.at },
      );
    if (limits === "end") own.reverse();
    const changes = own.filter((row, k) => limitsOf(row) || k === own.length - 1);
    return changes.slice(0, -1).flatMap((row, k) => {
      const [from, to] = [row.pk, changes[k + 1].pk].sort((a, b) => a - b);
      const found = limitsOf(row);
      return found && from < to ? [{ from, to, ...found }] : [];
    });
  });
  const stations = rows.flatMap(({ station, pk }) => (station ? [{ name: station, pk }] : []));
  return { speeds: speeds.sort((a, b) => a.from - b.from), stations };
}

export interface LineSpeeds extends Pick<Line, "speeds" | "stations"> {
  line: string | undefined;
}

export async function readSpeedTable(
  bytes: Uint8Array,
  file: string,
  options: SpeedTableOptions,
): Promise<{ list: List; readLines(): LineSpeeds[] }> {
  const list = await readList(bytes, file, SPEEDS, options);
  settleFromAndTo(list, ["", ""]);
  for (const { cells } of list.rows) {
    if (meaningOf(cells.direction ?? "", ["both"])) cells.direction = undefined;
    if (meansEveryTrack(cells.track)) cells.track = undefined;
  }
  if (list.rows.length === 0) {
    const problem = phrase("the table gives no speeds", "la tabla no da ninguna velocidad");
    throw new InputError(problem, phrase("Add its rows.", "Añada sus filas."), { file });
  }
  const hasSpans = list.columns.has("pk_from") && list.columns.has("pk_to");
  const limits = options.limits ?? (list.columns.has("pk_from") ? "start" : undefined);
  const readLines = (): LineSpeeds[] => {
    if (!hasSpans && !limits) throw askSide(file);
    const faults = new Faults();
    const lines = byLine(list, options.id).flatMap(
      ([line, own]) =>
        faults.attempt(() => ({
          line,
          ...(hasSpans ? { speeds: spansOf(own), stations: [] } : stepsOf(own, limits)),
        })) ?? [],
    );
    faults.refuse();
    return lines;
  };
  return { list, readLines };
}
