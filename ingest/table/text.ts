import { InputError } from "../../model/errors.ts";
import { MAX_COLUMNS, MAX_LINE_BYTES } from "../limits.ts";
import { lineTooLong, scanDelimited } from "./delimited.ts";
import { rowTexts, type Table, widthOf } from "./grid.ts";
import { type Candidate, type Expected, findHeader, HEADER_SEARCH_ROWS } from "./header.ts";
import { printoutHeadings, readPrintout } from "./printout.ts";

const SEPARATORS = [",", ";", "\t", "|", "~", "^", "\x1f", ":", "#", "!", "@", "$", "&", "*", " "];
const HEADER_SEARCH_BYTES = 2 * MAX_LINE_BYTES;

/** The file's first lines, each cut at every separator that it holds. `row` counts lines from 0. */
function* cuts(text: Buffer, file: string, separators: string[]): Generator<Candidate & { separator: string }> {
  const size = Math.min(text.length, HEADER_SEARCH_BYTES);
  for (let row = 0, at = 0; row < HEADER_SEARCH_ROWS && at < size; row++) {
    let end = text.indexOf(10, at);
    // A heading in quotes may hold a line break.
    for (
      let more = 0;
      more < 20 && end >= 0 && text.toString("latin1", at, end).split('"', 9999).length % 2 === 0;
      more++
    ) {
      end = text.indexOf(10, end + 1);
    }
    const next = text.indexOf(10, at) + 1 || text.length;
    if (next - at > MAX_LINE_BYTES) throw lineTooLong(file, row + 1);
    const line = text.subarray(at, Math.max(next, Math.min(end, at + MAX_LINE_BYTES)));
    for (const separator of separators) {
      if (!line.includes(separator)) continue;
      if (separator === " ") {
        const own = text.toString("utf8", at, next);
        if (separators.length > 1 && /[;|]|,.*,/.test(own)) continue;
        for (const headings of printoutHeadings(own))
          if (headings.length <= MAX_COLUMNS) yield { row, headings, separator };
        continue;
      }
      const grid = scanDelimited(line, separator, file);
      if (widthOf(grid, 0) <= MAX_COLUMNS) yield { row, headings: rowTexts(grid, 0), separator };
    }
    at = next;
  }
}

/** With no header to go by: the separator that most often gives as many cells as there are names. */
function separatorFor(names: string[], candidates: Iterable<Candidate & { separator: string }>): string {
  const votes = new Map<string, number>();
  for (const { headings, separator } of candidates) {
    if (separator === " " || separator === ":" || headings.length < names.length) continue;
    votes.set(separator, (votes.get(separator) ?? 0) + (headings.length === names.length ? 2 : 1));
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? " ";
}

/** Reads text as CSV with any separator, or as a printout. */
export function readText(text: Buffer, file: string, encoding: string, expected: Expected): Table {
  const candidates = cuts(text, file, expected.separator ? [expected.separator] : SEPARATORS);
  const header = expected.header
    ? { row: -1, headings: expected.header, separator: expected.separator ?? separatorFor(expected.header, candidates) }
    : findHeader(candidates, expected);
  if (!header) {
    const remedy = `Give a table with a header of at most ${MAX_COLUMNS} columns, and a comma, semicolon or tab between them.`;
    throw new InputError("there are no rows with columns", remedy, { file });
  }
  const { separator } = header;
  const openEnded = text.at(-1) !== 10;
  if (separator === " ") {
    return { file, format: `printout, ${encoding}`, openEnded, ...readPrintout(text, file, header, expected) };
  }
  const grid = scanDelimited(text, separator, file);
  const headerRow = header.row < 0 ? -1 : grid.lines.findIndex((line) => line > header.row);
  const format = `CSV, ${encoding}, separated by ${separator === "\t" ? "tabs" : JSON.stringify(separator)}`;
  return {
    file,
    format,
    grid,
    headings: header.headings,
    headerRow,
    openEnded,
    decimal: separator === "," ? "." : undefined,
  };
}
