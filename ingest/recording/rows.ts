/** Which rows of a table have their cells where the header says. */
import { cellText, rowTexts, type Table, widthOf } from "../table/grid.ts";
import { REASON, type Rejects } from "./account.ts";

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
export function wellFormedRows(table: Table, rejects: Rejects, hasUnitsRow: boolean): Uint32Array {
  const { grid, headerRow, headings } = table;
  const width = headings.findLastIndex(Boolean) + 1;
  const rows = new Uint32Array(grid.rows);
  const unitsRow = hasUnitsRow || table.twoLines ? headerRow + 1 : -1;
  let count = 0;
  let leastWidth: number | undefined;
  const faultIn = (row: number, own: number): number | undefined => {
    if (row === unitsRow) return table.twoLines ? REASON.secondLine : REASON.units;
    if (table.openEnded && row === grid.rows - 1 && own <= width && isCut(table, width)) return REASON.cut;
    if (own >= width) return rowTexts(grid, row, headings.length).some(Boolean) ? REASON.long : undefined;
    leastWidth ??= leastWidthOf(table, width);
    return own < leastWidth ? REASON.short : undefined;
  };
  rejects.fill(REASON.title, 0, Math.max(0, headerRow));
  for (let row = headerRow + 1; row < grid.rows; row++) {
    const own = widthOf(grid, row);
    const fault = own === headings.length && row !== unitsRow && row !== grid.rows - 1 ? undefined : faultIn(row, own);
    if (fault) rejects[row] = fault;
    else rows[count++] = row;
  }
  return rows.subarray(0, count);
}
