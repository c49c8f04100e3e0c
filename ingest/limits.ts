import { InputError, type Place } from "../model/errors.ts";

const MB = 2 ** 20;

export const MAX_FILE_BYTES = 512 * MB;
/** Of a gzip or Parquet file. */
export const MAX_UNPACKED_BYTES = 512 * MB;
/** Of a workbook once unpacked, and of JSON Lines, UTF-16, Windows-1252 and printouts, which are held as strings. */
export const MAX_TEXT_BYTES = 256 * MB;
/** Of a file that is one JSON value: a line, train, profile or rulebook, or a list of rows. */
export const MAX_DOCUMENT_BYTES = 32 * MB;
export const MAX_YAML_BYTES = 8 * MB;
export const MAX_LINE_BYTES = MB;
export const MAX_COLUMNS = 2000;
export const MAX_ROWS = 20_000_000;
export const MAX_CELLS = 150_000_000;
/** Of a workbook or a table of variables, whose cells are each held as a value. */
export const MAX_HELD_CELLS = 30_000_000;
/** Of the different texts in a column, and of the stretches of rows set aside. */
export const MAX_DISTINCT = 1_000_000;
/** Of a list of LTVs, orders or drivers, or a speed table. */
export const MAX_LIST_ROWS = 200_000;

export function tooLarge(what: string, limitBytes: number, place: Place): InputError {
  return new InputError(`${what} is over the limit of ${limitBytes / MB} MB`, "Split it into smaller files.", place);
}

/** Refuses a table before memory is taken for it. */
export function checkTableSize(
  file: string,
  size: { rows?: number; columns?: number; cells?: number },
  mostCells = MAX_CELLS,
): void {
  const limits = { rows: MAX_ROWS, columns: MAX_COLUMNS, cells: mostCells };
  for (const what of ["rows", "columns", "cells"] as const) {
    if ((size[what] ?? 0) <= limits[what]) continue;
    const problem = `the table is over the limit of ${limits[what].toLocaleString("en")} ${what}`;
    throw new InputError(problem, "Split it into smaller files.", { file });
  }
}
