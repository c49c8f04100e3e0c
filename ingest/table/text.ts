import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { grouped, MAX_COLUMNS, MAX_LINE_BYTES } from "../limits.ts";
import { lineTooLong, scanDelimited } from "./delimited.ts";
import { rowTexts, type Table, widthOf } from "./grid.ts";
import { type Candidate, type Expected, findHeader, MAX_TITLE_ROWS } from "./header.ts";
import { cellsUnder, printoutHeadings, readPrintout } from "./printout.ts";

const SEPARATORS = [",", ";", "\t", "|", "~", "^", "\x1f", ":", "#", "!", "@", "$", "&", "*", " "];
const HEADER_SEARCH_BYTES = 2 * MAX_LINE_BYTES;
const MOST_LINES_IN_QUOTES = 20;

type Cut = Candidate & { separator: string };

const endOfLine = (text: Buffer, at: number): number => text.indexOf(10, at) + 1 || text.length;

/** A heading in quotes may hold a line break, so a row may end some lines on. */
function endOfRow(text: Buffer, at: number): number {
  const isOpen = (end: number): boolean => text.toString("latin1", at, end).split('"', 9999).length % 2 === 0;
  let end = endOfLine(text, at);
  for (let more = 0; more < MOST_LINES_IN_QUOTES && isOpen(end); more++) end = endOfLine(text, end);
  return Math.min(end, at + MAX_LINE_BYTES);
}

function cellsOf(row: Buffer, separator: string, file: string): string[] {
  const grid = scanDelimited(row, separator, file);
  return grid.rows > 0 && widthOf(grid, 0) <= MAX_COLUMNS ? rowTexts(grid, 0) : [];
}

/** The file's first lines, each cut at every separator that it holds. `row` counts lines from 0. */
function* cuts(text: Buffer, file: string, separators: string[]): Generator<Cut> {
  const size = Math.min(text.length, HEADER_SEARCH_BYTES);
  for (let row = 0, at = 0; row <= MAX_TITLE_ROWS && at < size; row++) {
    const next = endOfLine(text, at);
    if (next - at > MAX_LINE_BYTES) throw lineTooLong(file, row + 1);
    const end = endOfRow(text, at);
    const line = text.subarray(at, end);
    const lineAt = (from: number): Buffer =>
      text.subarray(from, Math.min(endOfLine(text, from), from + MAX_LINE_BYTES));
    for (const separator of separators) {
      if (!line.includes(separator)) continue;
      if (separator !== " ") {
        const below = (): string[] => cellsOf(lineAt(end), separator, file);
        yield { row, headings: cellsOf(line, separator, file), separator, below };
        continue;
      }
      const own = text.toString("utf8", at, next);
      if (separators.length > 1 && /[;|]|,.*,/.test(own)) continue;
      for (const headings of printoutHeadings(own)) {
        const below = (): string[] => cellsUnder(own, headings.length, lineAt(next).toString());
        if (headings.length <= MAX_COLUMNS) yield { row, headings, separator, below };
      }
    }
    at = next;
  }
}

/** With no header to go by: the separator that most often gives as many cells as there are names. */
function separatorFor(names: string[], candidates: Iterable<Cut>): string {
  const votes = new Map<string, number>();
  for (const { headings, separator } of candidates) {
    if (separator === " " || separator === ":" || headings.length < names.length) continue;
    votes.set(separator, (votes.get(separator) ?? 0) + (headings.length === names.length ? 2 : 1));
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? " ";
}

/** The header of CSV or of a printout, found without reading the rows. */
export function headerOfText(text: Buffer, file: string, expected: Expected): Cut {
  const candidates = cuts(text, file, expected.separator ? [expected.separator] : SEPARATORS);
  const header = expected.header
    ? { row: -1, headings: expected.header, separator: expected.separator ?? separatorFor(expected.header, candidates) }
    : findHeader(candidates, expected);
  if (header) return header;
  const remedy = phrase(
    "Give a table with a header of at most {columns} columns in its first {rows} rows, and a comma, semicolon or tab between them.",
    "Use una tabla con una cabecera de hasta {columns} columnas en sus primeras {rows} filas, separadas por comas, puntos y comas o tabuladores.",
    { columns: grouped(MAX_COLUMNS), rows: MAX_TITLE_ROWS + 1 },
  );
  throw new InputError(phrase("there are no rows with columns", "no hay filas con columnas"), remedy, { file });
}

/** Reads text as CSV with any separator, or as a printout. */
export function readText(text: Buffer, file: string, encoding: string, expected: Expected): Table {
  const header = headerOfText(text, file, expected);
  const { separator, headings, twoLines } = header;
  const common = { file, headings, twoLines, openEnded: text.at(-1) !== 10 };
  if (separator === " ") {
    const described = phrase("printout, {encoding}", "listado, {encoding}", { encoding });
    const grid = readPrintout(text, file, header, expected);
    return { ...common, format: "printout", described, grid, headerRow: header.row };
  }
  const grid = scanDelimited(text, separator, file);
  const headerRow = header.row < 0 ? -1 : grid.lines.findIndex((line) => line > header.row);
  const described = phrase("CSV, {encoding}, separated by {mark}", "CSV, {encoding}, separado por {mark}", {
    encoding,
    mark: separator === "\t" ? phrase("tabs", "tabuladores") : JSON.stringify(separator),
  });
  return { ...common, format: "CSV", described, grid, headerRow, decimal: separator === "," ? "." : undefined };
}
