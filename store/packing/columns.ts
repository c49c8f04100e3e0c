/**
 * Lays delimited text out by columns, which then compresses to well under half of what it would. Any bytes at all come
 * back as they were: a cell is whatever runs up to and including a separator or a line feed.
 *
 * The result is the length of the text and of each of 64 columns, in four bytes each, and then the columns. There each
 * cell is a byte that says how many bytes it shares with the start of the last cell above that was not empty, and then
 * its other bytes. The byte 255 alone stands for that same cell again.
 */
const COLUMNS = 64;
const HEAD_BYTES = 4 * (1 + COLUMNS);
const LINE_FEED = 10;
const SAME = 255;

/** Adds each column's bytes to `ends`, and writes them there too when `into` is given. */
function scatter(text: Uint8Array, separator: number, ends: Uint32Array, into?: Uint8Array): void {
  const above = new Int32Array(COLUMNS).fill(-1);
  for (let at = 0, column = 0; at < text.length; ) {
    const [start, last] = [at, above[column]];
    let shared = 0;
    let ended = false;
    while (last >= 0 && !ended && shared < SAME - 1 && at < text.length && text[at] === text[last + shared]) {
      ended = text[at] === separator || text[at] === LINE_FEED;
      at++;
      shared++;
    }
    let end = ends[column];
    if (into) into[end] = ended ? SAME : shared;
    for (end++; !ended && at < text.length; at++, end++) {
      if (into) into[end] = text[at];
      ended = text[at] === separator || text[at] === LINE_FEED;
    }
    ends[column] = end;
    if (at - start > 1) above[column] = start;
    column = text[at - 1] === LINE_FEED ? 0 : Math.min(column + 1, COLUMNS - 1);
  }
}

function startsOf(lengths: ArrayLike<number>): Uint32Array {
  const starts = new Uint32Array(COLUMNS + 1).fill(HEAD_BYTES);
  for (let column = 0; column < COLUMNS; column++) starts[column + 1] = starts[column] + lengths[column];
  return starts;
}

export function byColumns(text: Uint8Array, separator: number): Buffer {
  const lengths = new Uint32Array(COLUMNS);
  scatter(text, separator, lengths);
  const starts = startsOf(lengths);
  const laid = Buffer.allocUnsafe(starts[COLUMNS]);
  for (const [index, length] of [text.length, ...lengths].entries()) laid.writeUInt32LE(length, 4 * index);
  scatter(text, separator, starts, laid);
  return laid;
}

export function byRows(laid: Buffer, separator: number): Buffer {
  const text = Buffer.alloc(laid.readUInt32LE(0));
  const next = startsOf(Array.from({ length: COLUMNS }, (_, column) => laid.readUInt32LE(4 + 4 * column)));
  const [above, aboveLength] = [new Uint32Array(COLUMNS), new Uint32Array(COLUMNS)];
  for (let at = 0, column = 0; at < text.length; ) {
    const start = at;
    let from = next[column];
    const shared = laid[from++];
    let ended = shared === SAME;
    for (let i = above[column], end = i + (ended ? aboveLength[column] : shared); i < end; i++) text[at++] = text[i];
    for (; !ended && at < text.length; at++, from++) {
      text[at] = laid[from];
      ended = text[at] === separator || text[at] === LINE_FEED;
    }
    if (at === start) throw new Error("A packed cell repeats one that is not there");
    next[column] = from;
    if (at - start > 1) {
      above[column] = start;
      aboveLength[column] = at - start;
    }
    column = text[at - 1] === LINE_FEED ? 0 : Math.min(column + 1, COLUMNS - 1);
  }
  return text;
}

/** The likeliest separator of a table or of JSON lines, or 0 for what is neither. */
export function separatorOf(bytes: Uint8Array): number {
  const counts = new Uint32Array(256);
  for (const byte of bytes.subarray(0, 2 ** 16)) counts[byte]++;
  const [best] = [...Buffer.from(",;\t|")].sort((a, b) => counts[b] - counts[a]);
  const isText = counts[1] + counts[2] + counts[3] === 0;
  return isText && counts[LINE_FEED] >= 8 && counts[best] >= counts[LINE_FEED] ? best : 0;
}
