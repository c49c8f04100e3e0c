import { InputError } from "../../model/errors.ts";
import { channelInText } from "../../model/glossary/channels.ts";
import { noteOf } from "../../model/note.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type Question, Unanswered } from "../../model/question.ts";
import type { QualityNote } from "../../model/run.ts";
import { counted, fold, quote } from "../cells/words.ts";
import { cellText, type Table } from "../table/grid.ts";
import { type Assignment, isDispensable } from "./roles.ts";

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

export function lineAt({ table, rows }: Body, i: number): number {
  return table.grid.lines[rows[i]];
}

interface Fault {
  /** Given the cell's text, in quotes. */
  problem(text: string): Sentence;
  remedy: Sentence;
  question?: Question;
}

/** A refusal that names a cell. */
export function badCell(body: Body, column: Assignment, i: number, fault: Fault): InputError {
  const { problem, remedy, question } = fault;
  const at = phrase("line {line}, column {heading}", "línea {line}, columna {heading}", {
    line: lineAt(body, i),
    heading: quote(column.heading),
  });
  const place = { file: body.table.file, at };
  const said = problem(quote(textIn(body, column, i)));
  return question ? new Unanswered(said, remedy, place, question) : new InputError(said, remedy, place);
}

function cellOf(body: Body, column: Assignment, i: number) {
  const { heading, role } = column;
  return { heading: quote(heading), role, name: channelInText(role), text: quote(textIn(body, column, i)) };
}

/** Notes the cells that held something and were read as empty. */
export function noteUnread(body: Body, column: Assignment, count: number, first: number): void {
  const message = phrase(
    "Column {heading} has {cells} with no value of {role}; the first is {text} on line {line}.",
    "La columna {heading} tiene celdas sin un valor de {name} ({count}); la primera es {text}, en la línea {line}.",
    { ...cellOf(body, column, first), cells: counted(count, "cell"), count, line: lineAt(body, first) },
  );
  body.notes.push(noteOf("unreadable-cell", message));
}

/** Notes a column whose heading suggested a channel, and none of whose cells fit it. */
export function noteMistaken(body: Body, column: Assignment, first: number): void {
  const message = phrase(
    "Column {heading} was not read as {role}, since it holds values such as {text}. A profile can say what they mean.",
    "La columna {heading} no se leyó como {name}, porque contiene valores como {text}. Un perfil puede indicar qué significan.",
    cellOf(body, column, first),
  );
  body.notes.push(noteOf("unreadable-column", message));
}

/** Reads a column, where there is one. A fault in a dispensable one becomes a note. */
export function readColumn<T>(
  body: Body,
  column: Assignment | undefined,
  read: (column: Assignment) => T,
): T | undefined {
  try {
    return column && read(column);
  } catch (error) {
    if (!(error instanceof InputError && column && isDispensable(column))) throw error;
    const message = phrase(
      "Column {heading} was left out: {problem}. {remedy}",
      "Se descartó la columna {heading}: {problem}. {remedy}",
      { problem: error.parts.problem, remedy: error.parts.remedy, heading: quote(column.heading) },
    );
    body.notes.push(noteOf("unreadable-column", message));
    return undefined;
  }
}

/** What the profile says a text means, in any letter case; undefined where it does not say. */
export function translator({ values = {} }: Assignment): (text: string) => string | undefined {
  const key = (text: string): string => (/\d/.test(text) ? text.toLowerCase() : fold(text));
  const exact = new Map(Object.entries(values));
  const loose = new Map([...exact].map(([written, meant]) => [key(written), meant]));
  return (text) => (exact.size === 0 ? undefined : (exact.get(text) ?? loose.get(key(text))));
}
