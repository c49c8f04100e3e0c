import { InputError, type Place } from "../model/errors.ts";
import { inBoth, phrase, type Sentence } from "../model/phrase.ts";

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

export const EXPORT_AGAIN = phrase("Export or copy it again.", "Expórtelo o cópielo de nuevo.");
export const SPLIT_IT = phrase("Split it into smaller files.", "Divídalo en ficheros más pequeños.");
export const THE_FILE = phrase("the file", "el fichero");
export const THE_UNPACKED_FILE = phrase("unpacked, the file", "una vez descomprimido, el fichero");

/** A count with its thousands grouped. */
export const grouped = (count: number): Sentence => inBoth((language) => count.toLocaleString(language));

export function tooLarge(what: string | Sentence, limitBytes: number, place: Place<string | Sentence>): InputError {
  const values = { what, megabytes: limitBytes / MB };
  const problem = phrase(
    "{what} is over the limit of {megabytes} MB",
    "{what} supera el límite de {megabytes} MB",
    values,
  );
  return new InputError(problem, SPLIT_IT, place);
}

const PARTS = {
  rows: phrase("rows", "filas"),
  columns: phrase("columns", "columnas"),
  cells: phrase("cells", "celdas"),
};

/** Refuses a table before memory is taken for it. */
export function checkTableSize(
  file: string,
  size: { rows?: number; columns?: number; cells?: number },
  mostCells = MAX_CELLS,
): void {
  const limits = { rows: MAX_ROWS, columns: MAX_COLUMNS, cells: mostCells };
  for (const what of ["rows", "columns", "cells"] as const) {
    if ((size[what] ?? 0) <= limits[what]) continue;
    const values = { most: grouped(limits[what]), parts: PARTS[what] };
    const problem = phrase(
      "the table is over the limit of {most} {parts}",
      "la tabla supera el límite de {most} {parts}",
      values,
    );
    throw new InputError(problem, SPLIT_IT, { file });
  }
}
