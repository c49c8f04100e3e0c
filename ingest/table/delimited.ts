import { InputError } from "../../model/errors.ts";
import { checkTableSize, MAX_LINE_BYTES } from "../limits.ts";
import { type Grid, withRoom } from "./grid.ts";

const LINE_FEED = 10;
const QUOTE = 34;
const SPACE = 32;

export function lineTooLong(file: string, line: number): InputError {
  const problem = `the line is over the limit of ${MAX_LINE_BYTES / 2 ** 20} MB`;
  return new InputError(problem, "Check that the file is a table, with one row a line.", { file, at: `line ${line}` });
}

/**
 * The quote that closes the one at `open`, or -1 where that one is only a character in its cell.
 * A stray quote must not swallow the rows after it, so a closing one has to end its cell.
 */
function closingQuote(bytes: Buffer, cellStart: number, open: number, separator: number): number {
  for (let i = open - 1; i >= cellStart; i--) if (bytes[i] !== SPACE) return -1;
  const end = Math.min(bytes.length, open + MAX_LINE_BYTES);
  for (let i = open + 1; i < end; i++) {
    if (bytes[i] !== QUOTE) continue;
    if (bytes[i + 1] === QUOTE) {
      i++;
      continue;
    }
    let next = i + 1;
    while (bytes[next] === SPACE || bytes[next] === 13) next++;
    return next >= bytes.length || bytes[next] === separator || bytes[next] === LINE_FEED ? i : -1;
  }
  return -1;
}

/** Finds the cells of CSV and its kin, in one pass that makes no string. */
export function scanDelimited(bytes: Buffer, separatorText: string, file: string): Grid {
  const separator = separatorText.charCodeAt(0);
  // Digits and letters lie above most separators, so one comparison dismisses nearly every byte.
  const highest = Math.max(separator, QUOTE);
  const size = bytes.length;
  let starts: Uint32Array = new Uint32Array((size >> 3) + 16);
  let firstCell: Uint32Array = new Uint32Array((size >> 5) + 16);
  let lines: Uint32Array = new Uint32Array(firstCell.length);
  let row = 0;
  let cell = 0;
  let line = 1;
  let at = 0;
  while (at < size) {
    if (row + 2 > firstCell.length) {
      checkTableSize(file, { rows: row });
      firstCell = withRoom(firstCell, row + 2);
      lines = withRoom(lines, firstCell.length);
    }
    lines[row] = line;
    const limit = Math.min(size, at + MAX_LINE_BYTES);
    for (; ; at++) {
      while (at < limit && bytes[at] > highest) at++;
      if (at >= limit && at < size) throw lineTooLong(file, lines[row]);
      const byte = at < size ? bytes[at] : LINE_FEED;
      if (byte === separator || byte === LINE_FEED) {
        if (++cell === starts.length) {
          checkTableSize(file, { cells: cell });
          starts = withRoom(starts, cell + 1);
        }
        starts[cell] = at + 1;
        if (byte === LINE_FEED) break;
      } else if (byte === QUOTE) {
        const close = closingQuote(bytes, starts[cell], at, separator);
        for (; at < close; at++) if (bytes[at] === LINE_FEED) line++;
      }
    }
    at++;
    line++;
    firstCell[++row] = cell;
  }
  checkTableSize(file, { rows: row, cells: cell });
  return { bytes, rows: row, starts, firstCell, lines, quoted: true };
}
