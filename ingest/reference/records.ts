/** From a list's rows to the records of a schema. */
import type { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { DAY_MS, instantsOfWall, wallToUtc } from "../../model/time-zone.ts";
import { unitFactor } from "../../model/units.ts";
import { validate } from "../../model/validate.ts";
import { type DateOrder, settleDateOrder } from "../cells/date-order.ts";
import { markAfterThousands, parseNumber, parsePk } from "../cells/number.ts";
import { parseStamp, type Stamp, stampOfSerial } from "../cells/stamp.ts";
import { type LineOf, nameOf } from "../cells/values.ts";
import { fold, quote } from "../cells/words.ts";
import { cellText } from "../table/grid.ts";
import type { Layout, List, ListRow } from "./list.ts";
import { kindOf, valueFor } from "./shape.ts";

export interface ListOptions extends Layout {
  lineOf: LineOf;
  /** These two stand before the line's. */
  timezone?: string;
  dateOrder?: DateOrder;
}

/** A date alone in one of these fields is the last day, all of which counts. */
const ENDS = ["valid_to", "until"];

const NAMES = ["line", "track", "train", "driver"];

type DatedStamp = Stamp & Required<Pick<Stamp, "date">>;

function stampIn({ table }: List, row: ListRow, field: string): DatedStamp {
  const text = row.cells[field] ?? "";
  // A date that lost its format in a spreadsheet shows as a count of days.
  const stamp = /^[3-6]\d{4}([.,]\d+)?$/.test(text) ? stampOfSerial(parseNumber(text)) : parseStamp(text);
  if (stamp && /^\d{5}$/.test(text)) stamp.clockMs = undefined;
  if (stamp?.date) return stamp as DatedStamp;
  const place = { file: table.file, at: `${row.at}, ${field}` };
  throw new InputError(
    `${quote(row.cells[field] ?? "")} is not a date`,
    "Write it as 2024-03-12 or 2024-03-12 10:00.",
    place,
  );
}

function dateOrderOf(list: List, fields: string[], options: ListOptions): DateOrder {
  const cells = list.rows.flatMap((row) =>
    fields.flatMap((field) =>
      row.cells[field]
        ? [{ text: row.cells[field], at: `${row.at}, ${field}`, ...stampIn(list, row, field).date }]
        : [],
    ),
  );
  const dates = {
    dmy: cells.map(({ dmy }) => dmy),
    mdy: cells.map(({ mdy }) => mdy),
    describe: (i: number) => cells[i],
  };
  const usual = options.dateOrder ?? options.lineOf(list.rows[0]?.cells.line ?? null)?.date_order;
  return settleDateOrder(dates, { file: list.table.file, headings: list.table.headings, usual });
}

function instantIn(list: List, row: ListRow, field: string, order: DateOrder, options: ListOptions): string {
  const { date, clockMs, offsetMs } = stampIn(list, row, field);
  const wallMs = date[order] + (clockMs ?? (ENDS.includes(field) ? DAY_MS : 0));
  const iso = (ms: number): string => new Date(ms).toISOString().replace(".000", "");
  if (offsetMs !== undefined || list.columns.get(field)?.unit === "UTC") return iso(wallMs - (offsetMs ?? 0));
  const zone = options.timezone ?? (options.lineOf(row.cells.line ?? null) ?? options.lineOf(null))?.timezone;
  const refuse = (problem: string, remedy: string): InputError =>
    new InputError(`${quote(row.cells[field] ?? "")} ${problem}`, remedy, {
      file: list.table.file,
      at: `${row.at}, ${field}`,
    });
  const addOffset = "its offset, as 2024-10-27T02:30:00+01:00.";
  if (!zone)
    throw refuse("has no offset, and no time zone is known", `Give the line a timezone, or the time ${addOffset}`);
  if (clockMs !== undefined && instantsOfWall(zone, wallMs).length > 1) {
    throw refuse("is ambiguous, since the clocks went back and showed it twice", `Give it ${addOffset}`);
  }
  return iso(wallToUtc(zone, wallMs));
}

/** A cell as its field's schema wants it, in km or km/h where its heading gave another unit. */
function cellValue(list: List, row: ListRow, field: string, schema: z.core.$ZodType): unknown {
  const column = list.columns.get(field);
  const text = row.cells[field] ?? "";
  const value = valueFor(schema, text, column?.unit ?? "km/h");
  if (typeof value !== "number" || !column?.unit) return value;
  const factor = unitFactor(column.unit, field.startsWith("pk") ? "km" : "km/h") ?? 1;
  if (factor !== 1 && /[.,]\d{3}$|\d\+/.test(text)) {
    const problem = `${quote(text)} is ambiguous in ${column.unit}`;
    throw new InputError(problem, "Write it with no mark between thousands, or in km.", {
      file: list.table.file,
      at: `${row.at}, ${field}`,
    });
  }
  return Number((value * factor).toFixed(4));
}

/** Joins a time of day that has its own column to its date. */
export function joinClock({ cells }: ListRow, dateField: string, clockField: string, into = dateField): void {
  const [date, clock] = [cells[dateField], cells[clockField]];
  const joined = date && clock && !parseStamp(clock)?.date ? `${date} ${clock}` : (clock ?? date);
  if (joined) cells[into] = joined;
}

/** A column of dates that goes unread may be when the rows apply, and without it they would always apply. */
export function refuseUnreadDates({ table, unread, columns }: List, fields: string[]): void {
  const lacking = fields.filter((field) => !columns.has(field));
  for (const heading of lacking.length > 0 ? unread : []) {
    if (/prev|crea|updat|actualiza|modifi|publi|export/.test(fold(heading))) continue;
    const index = table.headings.indexOf(heading);
    for (let row = table.headerRow + 1; row < table.grid.rows; row++) {
      const text = cellText(table.grid, row, index);
      if (!/\d\D/.test(text) || !parseStamp(text)?.date) continue;
      const remedy = `Head it ${lacking.join(" or ")} if that is what it is, or remove it.`;
      throw new InputError(`the column ${quote(heading)} holds dates of unknown meaning`, remedy, { file: table.file });
    }
  }
}

/** 1.041 is a kilometre point with its metres, unless another cell shows that the list groups thousands so. */
function ungroupKilometres({ rows, columns }: List): void {
  const fields = [...columns.keys()].filter((field) => field.startsWith("pk"));
  const decimal = rows.flatMap(({ cells }) =>
    fields.flatMap((field) => markAfterThousands(cells[field] ?? "") ?? []),
  )[0];
  for (const { cells } of decimal ? rows : []) {
    for (const field of fields) cells[field] &&= String(parsePk(cells[field], decimal) || cells[field]);
  }
}

/** Fields of the rows that the schema does not have are left out. */
export function recordsOf<S extends z.ZodObject>(list: List, schema: S, options: ListOptions): z.output<S>[] {
  const fields = Object.keys(schema.shape);
  for (const { cells } of list.rows) {
    for (const field of NAMES) cells[field] &&= nameOf(field, cells[field], options.lineOf);
  }
  ungroupKilometres(list);
  const order = dateOrderOf(
    list,
    fields.filter((field) => kindOf(schema.shape[field]) !== "other"),
    options,
  );
  const read = (row: ListRow, field: string): unknown => {
    const kind = kindOf(schema.shape[field]);
    if (kind === "instant") return instantIn(list, row, field, order, options);
    if (kind === "day") return new Date(stampIn(list, row, field).date[order]).toISOString().slice(0, 10);
    return cellValue(list, row, field, schema.shape[field]);
  };
  return list.rows.map((row) => {
    const record = Object.fromEntries(fields.flatMap((field) => (row.cells[field] ? [[field, read(row, field)]] : [])));
    const [start, end] = [record.valid_from ?? record.time, record.valid_to ?? record.until];
    if (Date.parse(String(end)) < Date.parse(String(start))) {
      throw new InputError("it ends before it starts", "Mend its dates.", { file: list.table.file, at: row.at });
    }
    return validate(schema, record, list.table.file, row.at);
  });
}

/** Headings that the lists share. */
export const SPAN_SPELLINGS = {
  pk_from:
    "pk ini, pk inicio, pk inicial, pk desde, pk de inicio, desde pk, km ini, km inicio, km inicial, km desde, from pk, from km, km from, start pk, pk start, start km",
  pk_to:
    "pk fin, pk final, pk hasta, pk de fin, hasta pk, km fin, km final, km hasta, to pk, to km, km to, end pk, pk end, end km",
  speed:
    "limit, speed limit, max speed, v, vmax, vma, vel, velocidad, velocidad máxima, límite, limitación, restricción velocidad, km/h",
  line: "línea, cod línea, código línea, line id",
  track: "vía, vías, tracks",
};

/** "Desde" and "hasta" head kilometres in some lists and dates in others; they are dates where the kilometres have their own. */
export function settleFromAndTo(list: List, dateFields: [string, string]): void {
  (["from", "to"] as const).forEach((loose, k) => {
    const column = list.columns.get(loose);
    const field = [`pk_${loose}`, dateFields[k]].find((name) => !list.columns.has(name));
    if (!column || !field) return;
    list.columns.set(field, column);
    for (const { cells } of list.rows) cells[field] = cells[loose];
  });
}
