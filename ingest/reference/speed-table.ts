/** A line's speeds and stations from the tables that people keep in spreadsheets. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { direction, kmh, label, pk } from "../../model/fields.ts";
import type { Line } from "../../model/line.ts";
import { meaningOf } from "../cells/values.ts";
import { listOf } from "../cells/words.ts";
import { type Layout, type List, type ListKind, readList } from "./list.ts";
import { recordsOf, SPAN_SPELLINGS, settleFromAndTo } from "./records.ts";

type Speed = Line["speeds"][number];
type Station = Line["stations"][number];

const LETTERS = ["N", "A", "B", "C", "D"];
const TYPE_FIELDS = LETTERS.map((letter) => `type_${letter}`);
const POINT_SPELLINGS = {
  pk: "km, kp, punto kilométrico",
  station: "name, nombre, estación, dependencia",
  line: SPAN_SPELLINGS.line,
};

const SPEEDS: ListKind = {
  fields: ["pk_from", "pk_to", "from", "to", "pk", "speed", ...TYPE_FIELDS, "line", "track", "direction", "station"],
  spellings: {
    ...SPAN_SPELLINGS,
    ...POINT_SPELLINGS,
    ...Object.fromEntries(LETTERS.map((letter) => [`type_${letter}`, `tipo ${letter}, v ${letter}, vmax ${letter}`])),
    from: "desde",
    to: "hasta",
    direction: "sentido",
  },
  required: [
    ["pk_from", "from", "pk"],
    ["speed", ...TYPE_FIELDS],
  ],
};
const STATIONS: ListKind = {
  fields: ["station", "pk", "line"],
  spellings: POINT_SPELLINGS,
  required: [["station"], ["pk"]],
};

const typeSpeeds = Object.fromEntries(TYPE_FIELDS.map((field) => [field, kmh.optional()]));
const rowSchema = z.object({
  ...typeSpeeds,
  speed: kmh.optional(),
  track: label.optional(),
  direction: direction.optional(),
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

const noLine = { lineOf: () => undefined };

/** Keeps the rows of one line, and gives its id. */
function pickLine(list: List, wanted: string | undefined): string {
  const key = (id: string): string => id.replace(/^0+(?=\d)/, "");
  const ids = [...new Set(list.rows.flatMap(({ cells }) => cells.line ?? []))];
  const id = wanted ?? (ids.length === 1 ? ids[0] : undefined);
  const place = { file: list.table.file };
  if (id === undefined && ids.length === 0)
    throw new InputError("the table does not name its line", "Give --id.", place);
  if (id === undefined || (ids.length > 0 && !ids.some((own) => key(own) === key(id)))) {
    throw new InputError(`the table is of the lines ${listOf(ids)}`, "Choose one with --id.", place);
  }
  // A sheet often names the line only on its first row.
  let current = id;
  list.rows = list.rows.filter(({ cells }) => {
    current = cells.line ?? current;
    return key(current) === key(id);
  });
  return id;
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
    by_type: byType.length > 0 ? Object.fromEntries(byType) : undefined,
  };
}

function spansOf(list: List): Speed[] {
  return recordsOf(list, spanSchema, noLine).map((row, k) => {
    const limits = limitsOf(row);
    if (limits) return { from: row.pk_from, to: row.pk_to, ...limits };
    throw new InputError("the row has no speed", "Give it one, or remove it.", {
      file: list.table.file,
      at: list.rows[k].at,
    });
  });
}

/** Rows with one kilometre point each. A row with no speed leaves the limit as it is. */
function stepsOf(list: List, limits: SpeedTableOptions["limits"]): { speeds: Speed[]; stations: Station[] } {
  const { file } = list.table;
  if (!limits) {
    const remedy =
      "Reading down the table, give --limits start if a row's limit starts at its point, or --limits end if it ends there.";
    throw new InputError("each row has one kilometre point, and its limit could lie on either side", remedy, { file });
  }
  for (const { cells } of list.rows) cells.pk ??= cells.pk_from ?? cells.pk_to;
  list.rows = list.rows.filter(({ cells }) => ["pk", "speed", ...TYPE_FIELDS].some((field) => cells[field]));
  const rows = recordsOf(list, pointSchema, noLine).map((row, k) => ({ ...row, at: list.rows[k].at }));
  const sideOf = (row: Row): string => `${row.direction} ${row.track}`;
  const speeds = [...new Set(rows.map(sideOf))].flatMap((side) => {
    const own = rows.filter((row) => sideOf(row) === side);
    const rising = own[own.length - 1].pk > own[0].pk;
    const stray = own.find((row, k) => k > 0 && row.pk !== own[k - 1].pk && row.pk > own[k - 1].pk !== rising);
    if (stray) throw new InputError("the kilometres turn back here", "Put the rows in order.", { file, at: stray.at });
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

export async function readSpeedTable(
  bytes: Uint8Array,
  file: string,
  options: SpeedTableOptions,
): Promise<Pick<Line, "id" | "speeds" | "stations"> & { unread: string[] }> {
  const list = await readList(bytes, file, SPEEDS, options);
  settleFromAndTo(list, ["", ""]);
  const id = pickLine(list, options.id);
  for (const { cells } of list.rows) {
    if (meaningOf(cells.direction ?? "", ["both"])) cells.direction = undefined;
    if (meaningOf(cells.track ?? "", ["both"])) cells.track = undefined;
  }
  const hasSpans = list.columns.has("pk_from") && list.columns.has("pk_to");
  const limits = options.limits ?? (list.columns.has("pk_from") ? "start" : undefined);
  const found = hasSpans ? { speeds: spansOf(list), stations: [] } : stepsOf(list, limits);
  if (found.speeds.length === 0) throw new InputError("the table gives no speeds", "Add its rows.", { file });
  return { id, ...found, unread: list.unread };
}

export async function readStations(bytes: Uint8Array, file: string, id: string, layout: Layout): Promise<Station[]> {
  const list = await readList(bytes, file, STATIONS, layout);
  pickLine(list, id);
  return recordsOf(list, z.object({ station: label, pk }), noLine).map(({ station, pk }) => ({ name: station, pk }));
}

/** The stretches between the first kilometre and the last that no row covers. */
export function gapsIn(speeds: Speed[]): [from: number, to: number][] {
  const spans = speeds.map(({ from, to }) => [Math.min(from, to), Math.max(from, to)]).sort(([a], [b]) => a - b);
  const gaps: [number, number][] = [];
  let reached = spans[0][0];
  for (const [from, to] of spans) {
    if (from > reached) gaps.push([reached, from]);
    reached = Math.max(reached, to);
  }
  return gaps;
}
