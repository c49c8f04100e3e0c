/** The account of the rows that were not used. */

import { InputError } from "../../model/errors.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import type { QualityNote, RowAccount, SetAside } from "../../model/run.ts";
import { parseNumber } from "../cells/number.ts";
import { atLine, counted, fold, isBlank, isTotal, quote } from "../cells/words.ts";
import { EXPORT_AGAIN, grouped, MAX_COLUMNS, MAX_DISTINCT, SPLIT_IT } from "../limits.ts";
import { cellText, type Grid, rowTexts, type Table, widthOf } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";
import { whichColumn, whichCount } from "./questions.ts";
import type { Assignment, Assignments } from "./roles.ts";

/** From `time` on, the row may have been a sample, so it gets a quality note as well. */
export const REASON = {
  title: 1,
  empty: 2,
  header: 3,
  units: 4,
  secondLine: 5,
  text: 6,
  time: 7,
  long: 8,
  short: 9,
  cut: 10,
  damaged: 11,
};
export const WORDING = {
  [REASON.title]: phrase("title above the header", "título sobre la cabecera"),
  [REASON.empty]: phrase("empty row", "fila vacía"),
  [REASON.header]: phrase("repeated header", "cabecera repetida"),
  [REASON.units]: phrase("row of units", "fila de unidades"),
  [REASON.secondLine]: phrase("second line of the header", "segunda línea de la cabecera"),
  [REASON.text]: phrase("text between the rows", "texto entre las filas"),
  [REASON.time]: phrase("no readable time", "sin hora legible"),
  [REASON.long]: phrase("more cells than the header", "más celdas que la cabecera"),
  [REASON.short]: phrase("fewer cells than the header", "menos celdas que la cabecera"),
  [REASON.cut]: phrase("last line cut short", "última línea cortada"),
  [REASON.damaged]: phrase("damaged record", "registro dañado"),
};

/** For each row of the grid, the `REASON` why it was not used, or 0. */
export type Rejects = Uint8Array;

/** A spreadsheet may save a million empty rows, so they are known without making their texts. */
function isEmpty({ bytes, starts, firstCell }: Grid, row: number): boolean {
  for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
    for (let at = starts[cell]; at < starts[cell + 1] - 1; at++) if (bytes[at] > 32) return false;
  }
  return true;
}

const keyOf = (cells: string[]): string => cells.map(fold).join().replace(/,+$/, "");

/** The reason for a rejected row that holds no sample; undefined where it may hold one. */
function harmless(cells: string[], roles: Assignments): number | undefined {
  const filled = cells.filter((cell) => !isBlank(cell));
  if (filled.length === 0) return REASON.empty;
  if (isTotal(filled[0]) || (filled.length === 1 && /^[^\d{$]{4}/.test(filled[0]))) return REASON.text;
  const hasData = Object.values(roles).some(({ index }) => !isBlank(cells[index] ?? ""));
  return hasData || filled.some((cell) => /\d/.test(cell)) ? undefined : REASON.text;
}

/** Looks again at the rejected rows, most of which are harmless. Refuses a second header that moves the columns. */
function explain(table: Table, rejects: Rejects, roles: Assignments, expected: Expected): void {
  const { grid, file, headings, headerRow } = table;
  // Each page of a printout repeats its titles, its header and its units.
  const top = new Set<string>();
  const topRows = headerRow + (rejects[headerRow + 1] === REASON.units || table.twoLines ? 2 : 1);
  for (let row = 0; row < topRows; row++) {
    if (widthOf(grid, row) > 1 && widthOf(grid, row) <= MAX_COLUMNS) top.add(keyOf(rowTexts(grid, row)));
  }
  for (let row = 0; row < grid.rows; row++) {
    if (rejects[row] === 0) continue;
    if (isEmpty(grid, row)) rejects[row] = REASON.empty;
    if (rejects[row] < REASON.time || widthOf(grid, row) > MAX_COLUMNS) continue;
    const cells = rowTexts(grid, row);
    const milder = harmless(cells, roles);
    if (milder) rejects[row] = milder;
    else if (top.has(keyOf(cells))) rejects[row] = REASON.header;
    else if (table.keyed && !headings[0] && cells[0]) rejects[row] = REASON.damaged;
    else if (!cells.some((cell) => /^[-+]?\d/.test(cell)) && expected.recognise(cells).enough) {
      if (!expected.header && keyOf(cells) !== keyOf(headings)) {
        throw new InputError(
          phrase(
            "a second header has other columns than the first",
            "hay una segunda cabecera con otras columnas que la primera",
          ),
          phrase("Save each table as its own file.", "Guarde cada tabla en su propio fichero."),
          { file, at: atLine(grid.lines[row]) },
        );
      }
      rejects[row] = REASON.header;
    }
  }
}

/** For a table with more rows lost than read, where the fault is in how it is being read. */
function refusalAt(table: Table, row: number, reason: number, clock: Assignment): InputError {
  const { grid, file, headings } = table;
  const place = { file, at: atLine(grid.lines[row]) };
  if (reason === REASON.damaged)
    return new InputError(
      phrase("most records are damaged", "la mayoría de los registros están dañados"),
      EXPORT_AGAIN,
      place,
    );
  if (reason === REASON.time) {
    const text = cellText(grid, row, clock.index);
    const count = parseNumber(text);
    return new Unanswered(
      phrase("{text} is not a time", "{text} no es una hora", { text: quote(text) }),
      phrase(
        "Write it as 2024-03-12 10:00:41 or 12/03/2024 10:00:41. For a count, set columns.{role}.unit in a profile to s, ms or excel.",
        "Escríbala como 2024-03-12 10:00:41 o 12/03/2024 10:00:41. Si es un contador, indique su unidad en el perfil del registrador.",
        { role: clock.role },
      ),
      place,
      Number.isNaN(count) ? whichColumn("time", headings) : whichCount(clock, count),
    );
  }
  const values = { cells: counted(widthOf(grid, row), "cell"), count: widthOf(grid, row), width: headings.length };
  const problem = phrase(
    "the row has {cells} and the header has {width}",
    "la cabecera tiene {width} celdas, y la fila, {count}",
    values,
  );
  const remedy =
    reason === REASON.long && table.decimal === "."
      ? phrase(
          "With decimal commas, put semicolons between the cells, or quotes round them. If a heading is missing, name all the columns from the left in a profile, as header: [time, speed].",
          "Si usa comas decimales, separe las celdas con punto y coma. Si falta un encabezado, indique en el perfil del registrador los nombres de todas las columnas.",
        )
      : phrase(
          "Name the rows' columns from the left in a profile, as header: [time, speed].",
          "Indique en el perfil del registrador los nombres de las columnas de las filas, de izquierda a derecha.",
        );
  return new InputError(problem, remedy, place);
}

/** Rejected rows as stretches of lines with one reason. */
function setAsideOf({ grid, file }: Table, rejects: Rejects): SetAside[] {
  const stretches: SetAside[] = [];
  for (let row = 0; row < grid.rows; row++) {
    if (rejects[row] === 0) continue;
    const [line, { en, es }, last] = [grid.lines[row], WORDING[rejects[row]], stretches.at(-1)];
    if (last?.reason === en && last.to === line - 1) last.to = line;
    else
      stretches.push({
        from: line,
        to: line,
        reason: en,
        reason_es: es,
        ...(rejects[row] >= REASON.time && { lost: true }),
      });
    if (stretches.length > MAX_DISTINCT) {
      const problem = phrase(
        "the rows are interrupted over {most} times",
        "las filas se interrumpen más de {most} veces",
        { most: grouped(MAX_DISTINCT) },
      );
      throw new InputError(problem, SPLIT_IT, { file });
    }
  }
  return stretches;
}

/** Accounts for every row but the header, and notes those that may have been samples. Refuses a table that is mostly lost. */
export function accountFor(
  table: Table,
  { rejects, used }: { rejects: Rejects; used: number },
  roles: Assignments,
  clock: Assignment,
  expected: Expected,
): { account: RowAccount; notes: QualityNote[] } {
  const { grid, file, headerRow } = table;
  const rows = grid.rows - (headerRow < 0 ? 0 : 1);
  if (used === rows && used > 0) return { account: { rows, used, duplicates: 0, setAside: [] }, notes: [] };
  explain(table, rejects, roles, expected);
  const first = rejects.findIndex((reason) => reason >= REASON.time);
  const lost = rejects.reduce((count, reason) => count + Number(reason >= REASON.time), 0);
  if (lost > used) throw refusalAt(table, first, rejects[first], clock);
  if (used === 0)
    throw new InputError(
      phrase("there are no rows below the header", "no hay filas bajo la cabecera"),
      phrase("Export it again, with its rows.", "Expórtelo de nuevo, con sus filas."),
      { file },
    );
  const account = { rows, used, duplicates: 0, setAside: setAsideOf(table, rejects) };
  if (lost === 0) return { account, notes: [] };
  const message = phrase(
    "{rows} could not be read; the first is line {line}: {reason}.",
    "Filas que no se pudieron leer: {lost}. La primera es la línea {line}: {reason}.",
    { rows: counted(lost, "row"), lost, line: grid.lines[first], reason: WORDING[rejects[first]] },
  );
  return { account, notes: [noteOf("rows-set-aside", message)] };
}
