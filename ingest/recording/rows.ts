/** Which rows of a table are data, and the account of those that are not. */
import { InputError } from "../../model/errors.ts";
import type { QualityNote, SetAside } from "../../model/run.ts";
import { counted, fold, isBlank, isTotal, quote } from "../cells/words.ts";
import { MAX_COLUMNS } from "../limits.ts";
import { cellText, rowTexts, type Table, widthOf } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";
import type { Assignments } from "./roles.ts";

const REASON = {
  title: "title above the header",
  empty: "empty row",
  header: "repeated header",
  units: "row of units",
  text: "text between the rows",
  time: "no readable time",
  long: "more cells than the header",
  short: "fewer cells than the header",
  cut: "last line cut short",
};
/** These may have been samples, so they get a quality note as well. */
const LOSSES = [REASON.time, REASON.long, REASON.short, REASON.cut];

/** Why each row of the grid was not used. */
export type Rejects = Map<number, string>;

/** A last line with no line end, whose last cell is the start of the wider ones above it. */
function endsInCutCell({ grid, headerRow }: Table): boolean {
  const last = grid.rows - 1;
  if (last - headerRow < 5) return false;
  const [cell, ...above] = [0, 1, 2, 3, 4].map((up) => cellText(grid, last - up, widthOf(grid, last) - 1));
  const shape = (text: string): string => text.replace(/\d/g, "0");
  const starts = above[0].startsWith(cell) || (/[.,:+]/.test(above[0]) && shape(above[0]).startsWith(shape(cell)));
  return starts && above.every((text) => text.length > cell.length);
}

/** A last line with no line end that has fewer cells than is usual above it, or a cut one. */
function isCut(table: Table, width: number): boolean {
  const { grid, headerRow } = table;
  const last = grid.rows - 1;
  const above = Array.from({ length: Math.min(50, last - headerRow - 1) }, (_, up) => widthOf(grid, last - 1 - up));
  const asNarrow = above.filter((own) => own <= widthOf(grid, last)).length;
  return (widthOf(grid, last) < width && asNarrow <= above.length / 4) || endsInCutCell(table);
}

/** Some programs leave out a row's empty cells at its end. Where only a stray row is short, its cells may have slipped. */
function leastWidthOf({ grid, headerRow, keyed }: Table, width: number): number {
  if (keyed) return 0;
  const counts = new Uint32Array(width + 1);
  for (let row = headerRow + 1; row < grid.rows; row++) {
    let filled = Math.min(widthOf(grid, row), width);
    const cell = grid.firstCell[row];
    while (
      filled > 0 &&
      grid.starts[cell + filled] - grid.starts[cell + filled - 1] <= 2 &&
      !cellText(grid, row, filled - 1)
    )
      filled--;
    counts[filled]++;
  }
  const usual = Math.max(2, (grid.rows - headerRow) / 20);
  const least = counts.findIndex((count, filled) => filled > 1 && count >= usual);
  return least < 0 ? width : least;
}

/** The rows below the header whose cells are where the header says. */
export function wellFormedRows(table: Table, rejects: Rejects, unitsRow: number): Uint32Array {
  const { grid, headerRow, headings } = table;
  const width = headings.findLastIndex(Boolean) + 1;
  const rows = new Uint32Array(grid.rows);
  let count = 0;
  let leastWidth: number | undefined;
  const faultIn = (row: number, own: number): string | undefined => {
    if (row === unitsRow) return REASON.units;
    if (table.openEnded && row === grid.rows - 1 && own <= width && isCut(table, width)) return REASON.cut;
    if (own >= width) return rowTexts(grid, row, headings.length).some(Boolean) ? REASON.long : undefined;
    leastWidth ??= leastWidthOf(table, width);
    return own < leastWidth ? REASON.short : undefined;
  };
  for (let row = 0; row < headerRow; row++) rejects.set(row, REASON.title);
  for (let row = headerRow + 1; row < grid.rows; row++) {
    const own = widthOf(grid, row);
    const fault = own === headings.length && row !== unitsRow && row !== grid.rows - 1 ? undefined : faultIn(row, own);
    if (fault) rejects.set(row, fault);
    else rows[count++] = row;
  }
  return rows.subarray(0, count);
}

export function rejectUntimed(rejects: Rejects, rows: Uint32Array, has: Uint8Array): void {
  for (let i = 0; i < rows.length; i++) if (has[i] === 0) rejects.set(rows[i], REASON.time);
}

/** The reason for a rejected row that holds no sample; undefined where it may hold one. */
function harmless(table: Table, cells: string[], reason: string, roles: Assignments): string | undefined {
  const key = (texts: string[]): string => texts.map(fold).join().replace(/,+$/, "");
  const filled = cells.filter((cell) => !isBlank(cell));
  if (filled.length === 0) return REASON.empty;
  if (!LOSSES.includes(reason)) return reason;
  if (key(cells) === key(table.headings)) return REASON.header;
  if (isTotal(filled[0])) return REASON.text;
  if (filled.length === 1 && /^[^\d{]{4}/.test(filled[0])) return REASON.text;
  const hasData = Object.values(roles).some(({ index }) => !isBlank(cells[index] ?? ""));
  return hasData || filled.some((cell) => /\d/.test(cell)) ? undefined : REASON.text;
}

/** Looks again at the rejected rows, most of which are harmless. Refuses a second header that moves the columns. */
export function explainRejects(table: Table, rejects: Rejects, roles: Assignments, expected: Expected): void {
  const { grid, file } = table;
  for (const [row, reason] of rejects) {
    if (widthOf(grid, row) > MAX_COLUMNS) continue;
    const cells = rowTexts(grid, row);
    const milder = harmless(table, cells, reason, roles);
    if (milder) rejects.set(row, milder);
    else if (!cells.some((cell) => /^[-+]?\d/.test(cell)) && expected.recognise(cells).enough) {
      const place = { file, at: `line ${grid.lines[row]}` };
      if (!expected.header)
        throw new InputError(
          "a second header has other columns than the first",
          "Save each table as its own file.",
          place,
        );
      rejects.set(row, REASON.header);
    }
  }
}

/** The first row that may have been a sample, and how many there are. */
function lossesIn(rejects: Rejects): { count: number; row: number; reason: string } | undefined {
  const lost = [...rejects].filter(([, reason]) => LOSSES.includes(reason)).sort(([a], [b]) => a - b);
  return lost.length > 0 ? { count: lost.length, row: lost[0][0], reason: lost[0][1] } : undefined;
}

export function lossNotes({ grid }: Table, rejects: Rejects): QualityNote[] {
  const lost = lossesIn(rejects);
  if (!lost) return [];
  const message = `${counted(lost.count, "row")} could not be read; the first is line ${grid.lines[lost.row]}: ${lost.reason}.`;
  return [{ kind: "rows-set-aside", message }];
}

/** Refuses a table with no readable row, or with more lost than read: then the fault is in how it is being read. */
export function requireRows(table: Table, rejects: Rejects, used: number, timeIndex: number): void {
  const { grid, file } = table;
  const lost = lossesIn(rejects);
  if (used > 0 && (lost?.count ?? 0) <= used) return;
  if (!lost) throw new InputError("there are no rows below the header", "Export it again, with its rows.", { file });
  const place = { file, at: `line ${grid.lines[lost.row]}` };
  if (lost.reason === REASON.time) {
    const remedy =
      "Write it as 2024-03-12 10:00:41 or 12/03/2024 10:00:41. For a count, set columns.time.unit in a profile to s, ms or excel.";
    throw new InputError(`${quote(cellText(grid, lost.row, timeIndex))} is not a time`, remedy, place);
  }
  const problem = `the row has ${counted(widthOf(grid, lost.row), "cell")} and the header has ${table.headings.length}`;
  throw new InputError(problem, "With decimal commas, put semicolons between the cells, or quotes round them.", place);
}

/** Rejected rows as runs of lines with one reason. */
export function setAsideOf(lines: [line: number, reason: string][]): SetAside[] {
  const runs: SetAside[] = [];
  for (const [line, reason] of lines.sort(([a], [b]) => a - b)) {
    const last = runs.at(-1);
    if (last?.reason === reason && last.to === line - 1) last.to = line;
    else runs.push({ from: line, to: line, reason });
  }
  return runs;
}
