import type { Sentence } from "../../model/phrase.ts";
import { checkTableSize, MAX_UNPACKED_BYTES, THE_UNPACKED_FILE, tooLarge } from "../limits.ts";

/**
 * A table's cells as places in UTF-8 text. Every format becomes one of these, so all are read alike,
 * and a CSV file is never copied into strings.
 */
export interface Grid {
  bytes: Buffer;
  rows: number;
  /**
   * Cell `i` runs from `starts[i]` up to the byte before `starts[i + 1]`, which is its separator.
   * Grids may share this memory, so ask for it again after reading another.
   */
  readonly starts: Uint32Array;
  /** Row `r` holds the cells from `firstCell[r]` up to `firstCell[r + 1]`. */
  firstCell: Uint32Array;
  /** The line of the file on which each row begins, from 1. */
  lines: Uint32Array;
  /** Whether cells may still be in CSV's quotes. */
  quoted: boolean;
}

/** A grid whose header has been found. */
export interface Table {
  file: string;
  /** "CSV", "JSON", "workbook" and so on. */
  format: string;
  /** For people: the format, with how it was read. */
  described: Sentence;
  grid: Grid;
  headings: string[];
  /** The row of the grid that holds the headings; -1 when they are not in it. */
  headerRow: number;
  /** The row after `headerRow` holds the rest of the headings. */
  twoLines?: boolean;
  /** The decimal mark that the format implies. */
  decimal?: "." | ",";
  /** Text with no line end after its last row, which may therefore be cut short. */
  openEnded?: boolean;
  /** Each row names its own fields, so a short one only lacks the later columns. A first column with no heading holds damaged rows. */
  keyed?: boolean;
  /** Of a JSON document: its values outside the rows, by their dotted paths. */
  about?: Map<string, string>;
}

/** For comparing four bytes at once. */
export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether two stretches of at least one byte are equal. The last read of each overlaps the one before. */
export function sameBytes(view: DataView, a: number, b: number, length: number): boolean {
  if (length === 1) return view.getUint8(a) === view.getUint8(b);
  if (length < 4)
    return (
      view.getUint16(a, true) === view.getUint16(b, true) &&
      view.getUint8(a + length - 1) === view.getUint8(b + length - 1)
    );
  for (let k = 0; k < length - 4; k += 4) if (view.getInt32(a + k, true) !== view.getInt32(b + k, true)) return false;
  return view.getInt32(a + length - 4, true) === view.getInt32(b + length - 4, true);
}

export function widthOf(grid: Grid, row: number): number {
  return grid.firstCell[row + 1] - grid.firstCell[row];
}

/** A cell's text as a person sees it: trimmed, and out of its quotes. */
export function cellText(grid: Grid, row: number, column: number): string {
  if (column >= widthOf(grid, row)) return "";
  const cell = grid.firstCell[row] + column;
  let text = grid.bytes.toString("utf8", grid.starts[cell], grid.starts[cell + 1] - 1).trim();
  if (/^[ !#-<>-~][ -~]*$/.test(text)) return text;
  if (grid.quoted && /^".*"$/s.test(text)) text = text.slice(1, -1).replaceAll('""', '"');
  // ="010" is how exports keep a spreadsheet from dropping the zero.
  return text
    .replace(/^="(.*)"$/, "$1")
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .normalize()
    .trim();
}

export function rowTexts(grid: Grid, row: number, from = 0): string[] {
  return Array.from({ length: widthOf(grid, row) - from }, (_, k) => cellText(grid, row, from + k));
}

/** A typed array with room for at least `size` items. */
export function withRoom(values: Uint32Array, size: number): Uint32Array {
  if (size <= values.length) return values;
  const larger = new Uint32Array(Math.max(size, Math.ceil(values.length * 1.5)));
  larger.set(values);
  return larger;
}

/** A grid from the formats whose cells come as strings. Each row comes with its line in the file. */
export function gridOf(rows: Iterable<[line: number, cells: readonly string[]]>, file: string): Grid {
  let bytes = Buffer.allocUnsafe(4096);
  let [starts, firstCell, lines]: Uint32Array[] = [new Uint32Array(1), new Uint32Array(1), new Uint32Array(0)];
  let [row, cell, at] = [0, 0, 0];
  for (const [line, cells] of rows) {
    checkTableSize(file, { rows: row, columns: cells.length, cells: cell });
    starts = withRoom(starts, cell + cells.length + 1);
    for (let column = 0; column < cells.length; column++) {
      const text = cells[column] ?? "";
      const needed = at + text.length * 3 + 1;
      if (needed > MAX_UNPACKED_BYTES) throw tooLarge(THE_UNPACKED_FILE, MAX_UNPACKED_BYTES, { file });
      if (needed > bytes.length) bytes = Buffer.concat([bytes], Math.min(needed * 2, MAX_UNPACKED_BYTES));
      if (text) at += bytes.write(text, at);
      bytes[at++] = 10;
      starts[++cell] = at;
    }
    lines = withRoom(lines, row + 1);
    firstCell = withRoom(firstCell, row + 2);
    lines[row] = line;
    firstCell[++row] = cell;
  }
  return { bytes: bytes.subarray(0, at), rows: row, starts, firstCell, lines, quoted: false };
}
