import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { atLine } from "../cells/words.ts";
import { checkTableSize, MAX_CELLS, MAX_LINE_BYTES } from "../limits.ts";
import { type Grid, viewOf, withRoom } from "./grid.ts";
import { simdGrid } from "./simd.ts";

const LINE_FEED = 10;
const QUOTE = 34;
const SPACE = 32;

export function lineTooLong(file: string, line: number): InputError {
  const problem = phrase(
    "the line is over the limit of {megabytes} MB",
    "la línea supera el límite de {megabytes} MB",
    { megabytes: MAX_LINE_BYTES / 2 ** 20 },
  );
  const remedy = phrase(
    "Check that the file is a table, with one row a line.",
    "Compruebe que el fichero es una tabla, con una fila en cada línea.",
  );
  return new InputError(problem, remedy, { file, at: atLine(line) });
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

/** Room for all of a file's items, judged by how many its first `at` bytes held. */
function extrapolated(values: Uint32Array, at: number, size: number): Uint32Array {
  return withRoom(values, Math.min(Math.ceil((values.length * size * 1.1) / (at + 1)), MAX_CELLS) + 2);
}

/** The file's last bytes as a word, with the line end that it may lack, and letters after that. */
function lastWord(bytes: Buffer, from: number): number {
  const word = Buffer.alloc(4, "x");
  const copied = from < bytes.length ? bytes.copy(word, 0, from) : 0;
  if (bytes.length > 0 && bytes[bytes.length - 1] !== LINE_FEED) word[copied] = LINE_FEED;
  return word.readInt32LE();
}

/** Finds the cells of CSV and its kin, in one pass that makes no string. */
export function scanDelimited(bytes: Buffer, separator: string, file: string): Grid {
  return simdGrid(bytes, separator.charCodeAt(0)) ?? scanWords(bytes, separator.charCodeAt(0), file);
}

/** Looks at four bytes at a time. */
function scanWords(bytes: Buffer, separator: number, file: string): Grid {
  const separators = Math.imul(separator, 0x01010101);
  const view = viewOf(bytes);
  const size = bytes.length;
  let starts: Uint32Array = new Uint32Array(Math.min(size + 2, 4096));
  let firstCell: Uint32Array = new Uint32Array(Math.min(size + 2, 512));
  let lines: Uint32Array = new Uint32Array(firstCell.length).fill(1, 0, 1);
  let row = 0;
  let cell = 0;
  let line = 1;
  let rowStart = 0;
  for (let base = 0; base <= size; base += 4) {
    const word = base + 4 <= size ? view.getInt32(base, true) : lastWord(bytes, base);
    // Each sum carries into a byte's top bit unless that byte is the separator, or is no higher than a quote.
    const other = word ^ separators;
    const notSeparator = ((other & 0x7f7f7f7f) + 0x7f7f7f7f) | other;
    const aboveQuote = ((word & 0x7f7f7f7f) + 0x5d5d5d5d) | word;
    for (let hits = ~(notSeparator & aboveQuote) & 0x80808080; hits !== 0; hits &= (hits - 1) | 0) {
      const bit = 24 - Math.clz32(hits & ((~hits + 1) | 0));
      const byte = (word >> bit) & 0xff;
      const at = base + (bit >> 3);
      if (byte === separator || byte === LINE_FEED) {
        if (++cell === starts.length) {
          checkTableSize(file, { cells: cell });
          starts = extrapolated(starts, at, size);
        }
        starts[cell] = at + 1;
        if (byte === separator) continue;
        if (at - rowStart > MAX_LINE_BYTES) throw lineTooLong(file, lines[row]);
        if (++row === firstCell.length) {
          checkTableSize(file, { rows: row });
          firstCell = extrapolated(firstCell, at, size);
          lines = withRoom(lines, firstCell.length);
        }
        firstCell[row] = cell;
        lines[row] = ++line;
        rowStart = at + 1;
      } else if (byte === QUOTE) {
        const close = closingQuote(bytes, starts[cell], at, separator);
        if (close < 0) continue;
        for (let i = at; i < close; i++) if (bytes[i] === LINE_FEED) line++;
        base = close - 3;
        break;
      }
    }
  }
  checkTableSize(file, { rows: row, cells: cell });
  return { bytes, rows: row, starts, firstCell, lines, quoted: true };
}
