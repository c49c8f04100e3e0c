import { InputError } from "../../model/errors.ts";
import type { QualityNote } from "../../model/run.ts";
import { counted, fold, quote } from "../cells/words.ts";
import { cellText, type Table } from "../table/grid.ts";
import type { Assignment } from "./roles.ts";

/** The rows of a table that are being read, and the notes that reading them gives. */
export interface Body {
  table: Table;
  /** Rows of the table's grid. */
  rows: Uint32Array;
  notes: QualityNote[];
  /** For a setting or display, the rows that say it has no value, and so must not carry the last one on. */
  endings: [channel: string, rows: number[]][];
}

export function textIn({ table, rows }: Body, column: Assignment, i: number): string {
  return cellText(table.grid, rows[i], column.index);
}

export function lineAt({ table, rows }: Body, i: number): string {
  return `line ${table.grid.lines[rows[i]]}`;
}

/** A refusal that names a cell. */
export function badCell(body: Body, column: Assignment, i: number, problem: string, remedy: string): InputError {
  const at = `${lineAt(body, i)}, column ${quote(column.heading)}`;
  return new InputError(`${quote(textIn(body, column, i))} ${problem}`, remedy, { file: body.table.file, at });
}

/** Notes the cells that held something and were read as empty. */
export function noteUnread(body: Body, column: Assignment, count: number, first: number): void {
  const example = `${quote(textIn(body, column, first))} on ${lineAt(body, first)}`;
  const message = `Column ${quote(column.heading)} has ${counted(count, "cell")} with no value of ${column.role}; the first is ${example}.`;
  body.notes.push({ kind: "unreadable-cell", message });
}

/** Notes a column whose heading suggested a channel, and none of whose cells fit it. */
export function noteMistaken(body: Body, column: Assignment, first: number): void {
  const message = `Column ${quote(column.heading)} was not read as ${column.role}, since it holds values such as ${quote(textIn(body, column, first))}. A profile can say what they mean.`;
  body.notes.push({ kind: "unreadable-column", message });
}

/** What the profile says a text means, in any letter case; undefined where it does not say. */
export function translator({ values = {} }: Assignment): (text: string) => string | undefined {
  const key = (text: string): string => (/\d/.test(text) ? text.toLowerCase() : fold(text));
  const exact = new Map(Object.entries(values));
  const loose = new Map([...exact].map(([written, meant]) => [key(written), meant]));
  return (text) => (exact.size === 0 ? undefined : (exact.get(text) ?? loose.get(key(text))));
}
