/** The dates and times in a list's cells. */
import { InputError } from "../../model/errors.ts";
import { columnName } from "../../model/glossary/reference.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { DAY_MS, instantsOfWall, wallToUtc } from "../../model/time-zone.ts";
import { type DateOrder, settleDateOrder } from "../cells/date-order.ts";
import { parseNumber } from "../cells/number.ts";
import { parseStamp, type Stamp, stampOfSerial } from "../cells/stamp.ts";
import type { LineOf } from "../cells/values.ts";
import { fold, quote } from "../cells/words.ts";
import { cellText } from "../table/grid.ts";
import { cellAt, type List, type ListRow } from "./list.ts";

export interface TimeOptions {
  lineOf: LineOf;
  /** These two stand before the line's. */
  timezone?: string;
  dateOrder?: DateOrder;
}

/** A date alone in one of these fields is the last day, all of which counts. */
const ENDS = ["valid_to", "until"];

function stampOf(text: string): Stamp | undefined {
  // A date that lost its format in a spreadsheet shows as a count of days.
  const stamp = /^[3-6]\d{4}([.,]\d+)?$/.test(text) ? stampOfSerial(parseNumber(text)) : parseStamp(text);
  if (stamp && /^\d{5}$/.test(text)) stamp.clockMs = undefined;
  return stamp;
}

function stampIn({ table }: List, row: ListRow, field: string): Stamp & Required<Pick<Stamp, "date">> {
  const text = row.cells[field] ?? "";
  const stamp = stampOf(text);
  if (stamp?.date) return { ...stamp, date: stamp.date };
  throw new InputError(
    phrase("{text} is not a date", "{text} no es una fecha", { text: quote(text) }),
    phrase("Write it as 2024-03-12 or 2024-03-12 10:00.", "Escríbala como 2024-03-12 o 2024-03-12 10:00."),
    { file: table.file, at: cellAt(row, field) },
  );
}

export function dateOrderOf(list: List, fields: string[], options: TimeOptions): DateOrder {
  const cells = list.rows.flatMap((row) =>
    fields.flatMap((field) => {
      const text = row.cells[field];
      const date = text && stampOf(text)?.date;
      return date ? [{ text, row, field, ...date }] : [];
    }),
  );
  const dates = {
    dmy: cells.map(({ dmy }) => dmy),
    mdy: cells.map(({ mdy }) => mdy),
    describe: (i: number) => ({ text: cells[i].text, at: cellAt(cells[i].row, cells[i].field) }),
  };
  const usual = options.dateOrder ?? options.lineOf(list.rows[0]?.cells.line ?? null)?.date_order;
  return settleDateOrder(dates, { file: list.table.file, headings: list.table.headings, usual });
}

export function dayIn(list: List, row: ListRow, field: string, order: DateOrder): string {
  return new Date(stampIn(list, row, field).date[order]).toISOString().slice(0, 10);
}

export function instantIn(list: List, row: ListRow, field: string, order: DateOrder, options: TimeOptions): string {
  const { date, clockMs, offsetMs } = stampIn(list, row, field);
  const wallMs = date[order] + (clockMs ?? (ENDS.includes(field) ? DAY_MS : 0));
  const iso = (ms: number): string => new Date(ms).toISOString().replace(".000", "");
  if (offsetMs !== undefined || list.columns.get(field)?.unit === "UTC") return iso(wallMs - (offsetMs ?? 0));
  const zone = options.timezone ?? (options.lineOf(row.cells.line ?? null) ?? options.lineOf(null))?.timezone;
  if (zone && (clockMs === undefined || instantsOfWall(zone, wallMs).length < 2)) return iso(wallToUtc(zone, wallMs));
  const values = { text: quote(row.cells[field] ?? ""), example: "2024-10-27T02:30:00+01:00" };
  const place = { file: list.table.file, at: cellAt(row, field) };
  if (!zone) {
    throw new InputError(
      phrase(
        "{text} has no offset, and no time zone is known",
        "{text} no indica su zona horaria, ni se conoce",
        values,
      ),
      phrase(
        "Give the line a timezone, or the time its offset, as {example}.",
        "Indique la zona horaria de la línea, o escriba la hora con su desfase, como {example}.",
        values,
      ),
      place,
    );
  }
  throw new InputError(
    phrase(
      "{text} is ambiguous, since the clocks went back and showed it twice",
      "{text} es ambigua, porque los relojes se atrasaron y la marcaron dos veces",
      values,
    ),
    phrase("Give it its offset, as {example}.", "Escríbala con su desfase, como {example}.", values),
    place,
  );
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
      throw new InputError(
        phrase(
          "the column {heading} holds dates of unknown meaning",
          "la columna {heading} contiene fechas cuyo significado se desconoce",
          { heading: quote(heading) },
        ),
        phrase("Head it {names} if that is what it is, or remove it.", "Titúlela {names} si es eso, o quítela.", {
          names: joinPhrases(lacking.map(columnName), phrase(" or ", " o ")),
        }),
        { file: table.file },
      );
    }
  }
}
