/** The account of the rows that were not used. */
import { InputError } from "../../model/errors.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import type { QualityNote, RowAccount, SetAside } from "../../model/run.ts";
import { counted, fold, isBlank, isTotal, quote } from "../cells/words.ts";
import { MAX_COLUMNS, MAX_DISTINCT } from "../limits.ts";
import { cellText, type Grid, rowTexts, type Table, widthOf } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";
import type { Assignments } from "./roles.ts";

/** From `time` on, the row may have been a sample, so it gets a quality note as well. */
export const REASON = { title: 1, empty: 2, header: 3, units: 4, text: 5, time: 6, long: 7, short: 8, cut: 9 };
const WORDING = {
  [REASON.title]: phrase("title above the header", "título sobre la cabecera"),
  [REASON.empty]: phrase("empty row", "fila vacía"),
  [REASON.header]: phrase("repeated header", "cabecera repetida"),
  [REASON.units]: phrase("row of units", "fila de unidades"),
  [REASON.text]: phrase("text between the rows", "texto entre las filas"),
  [REASON.time]: phrase("no readable time", "sin hora legible"),
  [REASON.long]: phrase("more cells than the header", "más celdas que la cabecera"),
  [REASON.short]: phrase("fewer cells than the header", "menos celdas que la cabecera"),
  [REASON.cut]: phrase("last line cut short", "última línea cortada"),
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
  if (isTotal(filled[0]) || (filled.length === 1 && /^[^\d{]{4}/.test(filled[0]))) return REASON.text;
  const hasData = Object.values(roles).some(({ index }) => !isBlank(cells[index] ?? ""));
  return hasData || filled.some((cell) => /\d/.test(cell)) ? undefined : REASON.text;
}

/** Looks again at the rejected rows, most of which are harmless. Refuses a second header that moves the columns. */
function explain(table: Table, rejects: Rejects, roles: Assignments, expected: Expected): void {
  const { grid, file, headings } = table;
  for (let row = 0; row < grid.rows; row++) {
    if (rejects[row] === 0) continue;
    if (isEmpty(grid, row)) rejects[row] = REASON.empty;
    if (rejects[row] < REASON.time || widthOf(grid, row) > MAX_COLUMNS) continue;
    const cells = rowTexts(grid, row);
    const milder = harmless(cells, roles);
    if (milder) rejects[row] = milder;
    else if (!cells.some((cell) => /^[-+]?\d/.test(cell)) && expected.recognise(cells).enough) {
      if (!expected.header && keyOf(cells) !== keyOf(headings)) {
        const place = { file, at: `line ${grid.lines[row]}` };
        throw new InputError(
          "a second header has other columns than the first",
          "Save each table as its own file.",
          place,
        );
      }
      rejects[row] = REASON.header;
    }
  }
}

/** For a table with more rows lost than read, where the fault is in how it is being read. */
function refusalAt(table: Table, row: number, reason: number, timeIndex: number): InputError {
  const { grid, file } = table;
  const place = { file, at: `line ${grid.lines[row]}` };
  if (reason === REASON.time) {
    const remedy =
      "Write it as 2024-03-12 10:00:41 or 12/03/2024 10:00:41. For a count, set columns.time.unit in a profile to s, ms or excel.";
    return new InputError(`${quote(cellText(grid, row, timeIndex))} is not a time`, remedy, place);
  }
  const problem = `the row has ${counted(widthOf(grid, row), "cell")} and the header has ${table.headings.length}`;
  return new InputError(problem, "With decimal commas, put semicolons between the cells, or quotes round them.", place);
}

/** Rejected rows as stretches of lines with one reason. */
function setAsideOf({ grid, file }: Table, rejects: Rejects): SetAside[] {
  const stretches: SetAside[] = [];
  for (let row = 0; row < grid.rows; row++) {
    if (rejects[row] === 0) continue;
    const [line, reason, last] = [grid.lines[row], WORDING[rejects[row]].en, stretches.at(-1)];
    if (last?.reason === reason && last.to === line - 1) last.to = line;
    else if (stretches.push({ from: line, to: line, reason }) > MAX_DISTINCT) {
      throw new InputError(`the rows are interrupted over ${counted(MAX_DISTINCT, "time")}`, "Split the file.", {
        file,
      });
    }
  }
  return stretches;
}

/** Accounts for every row but the header, and notes those that may have been samples. Refuses a table that is mostly lost. */
export function accountFor(
  table: Table,
  { rejects, used }: { rejects: Rejects; used: number },
  roles: Assignments,
  expected: Expected,
): { account: RowAccount; notes: QualityNote[] } {
  const { grid, file, headerRow } = table;
  const rows = grid.rows - (headerRow < 0 ? 0 : 1);
  if (used === rows && used > 0) return { account: { rows, used, duplicates: 0, setAside: [] }, notes: [] };
  explain(table, rejects, roles, expected);
  const first = rejects.findIndex((reason) => reason >= REASON.time);
  const lost = rejects.reduce((count, reason) => count + Number(reason >= REASON.time), 0);
  if (lost > used) throw refusalAt(table, first, rejects[first], (roles.time ?? roles.date)?.index ?? 0);
  if (used === 0)
    throw new InputError("there are no rows below the header", "Export it again, with its rows.", { file });
  const account = { rows, used, duplicates: 0, setAside: setAsideOf(table, rejects) };
  if (lost === 0) return { account, notes: [] };
  const message = phrase(
    "{rows} could not be read; the first is line {line}: {reason}.",
    "Filas que no se pudieron leer: {lost}. La primera es la línea {line}: {reason}.",
    { rows: counted(lost, "row"), lost, line: grid.lines[first], reason: WORDING[rejects[first]] },
  );
  return { account, notes: [noteOf("rows-set-aside", message)] };
}
