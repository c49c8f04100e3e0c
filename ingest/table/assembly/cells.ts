// AssemblyScript, which scripts/build-wasm.mjs compiles. Each function does what its plain twin does, and a test holds
// them equal. They work on one table in fixed parts of the memory, which ../simd.ts fills and reads.

export const MOST_BYTES: i32 = 8 << 20;
export const MOST_CELLS: i32 = 4 << 20;
export const MOST_ROWS: i32 = 1 << 19;
const MOST_TEXTS: i32 = 1 << 10;
const SLOTS: i32 = MOST_TEXTS * 4;
/** Sixty-four bytes are read at a time, also at the end. */
const SLACK: i32 = 1024;

export const BYTES: i32 = 1 << 16;
export const STARTS: i32 = BYTES + MOST_BYTES + SLACK;
export const FIRST_CELL: i32 = STARTS + 4 * MOST_CELLS + SLACK;
/** The rows that are being read. */
export const ROWS: i32 = FIRST_CELL + 4 * MOST_ROWS + SLACK;
export const RESULT: i32 = ROWS + 4 * MOST_ROWS + SLACK;
export const SECOND_RESULT: i32 = RESULT + 8 * MOST_ROWS;
export const HAS: i32 = SECOND_RESULT + 8 * MOST_ROWS;
/** For each slot: where its text starts, its length and its number. */
const TABLE: i32 = HAS + MOST_ROWS;
export const END: i32 = TABLE + 12 * SLOTS;

const LINE_FEED: i32 = 10;
const QUOTE: i32 = 34;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

/** Midnight of the ten bytes at this place, read day first; or -Infinity where they are no date. */
declare function readDate(at: i32): f64;
/** The same date read month first. */
declare function monthFirstDate(): f64;

function byteAt(at: i32): i32 {
  return load<u8>(at, BYTES);
}

function item(list: i32, index: i32): i32 {
  return load<i32>(list + (index << 2));
}

function setItem(list: i32, index: i32, value: i32): void {
  store<i32>(list + (index << 2), value);
}

/** A bit for each of the 64 bytes from `at` that is the wanted one. */
function matches(at: i32, wanted: v128): u64 {
  const a = i8x16.bitmask(i8x16.eq(v128.load(at, BYTES), wanted));
  const b = i8x16.bitmask(i8x16.eq(v128.load(at, BYTES + 16), wanted));
  const c = i8x16.bitmask(i8x16.eq(v128.load(at, BYTES + 32), wanted));
  const d = i8x16.bitmask(i8x16.eq(v128.load(at, BYTES + 48), wanted));
  return u64(a) | (u64(b) << 16) | (u64(c) << 32) | (u64(d) << 48);
}

/** Finds the cells of text that has no quotes and ends in a line feed. Gives the number of rows, or -1 to give up. */
export function findCells(size: i32, separator: i32, longestLine: i32): i32 {
  const separators = i8x16.splat(i8(separator));
  const lineFeeds = i8x16.splat(i8(LINE_FEED));
  memory.fill(BYTES + size, 0, 64);
  setItem(STARTS, 0, 0);
  setItem(FIRST_CELL, 0, 0);
  let cell = 0;
  let row = 0;
  let rowStart = 0;
  for (let base = 0; base < size; base += 64) {
    let ends = matches(base, lineFeeds);
    let hits = matches(base, separators) | ends;
    for (; ends !== 0; ends &= ends - 1) {
      const at = base + i32(ctz(ends));
      if (at - rowStart > longestLine) return -1;
      rowStart = at + 1;
      setItem(FIRST_CELL, ++row, cell + i32(popcnt(hits & (ends ^ (ends - 1)))));
      setItem(RESULT, row, row + 1);
    }
    // Eight at a time, whether or not there are so many, since a branch for each costs more. The surplus is overwritten.
    let to = cell << 2;
    cell += i32(popcnt(hits));
    for (; hits !== 0; to += 32) {
      for (let k = 0; k < 32; k += 16) {
        store<i32>(to + k, base + 1 + i32(ctz(hits)), STARTS + 4);
        hits &= hits - 1;
        store<i32>(to + k, base + 1 + i32(ctz(hits)), STARTS + 8);
        hits &= hits - 1;
        store<i32>(to + k, base + 1 + i32(ctz(hits)), STARTS + 12);
        hits &= hits - 1;
        store<i32>(to + k, base + 1 + i32(ctz(hits)), STARTS + 16);
        hits &= hits - 1;
      }
    }
    if (cell >= MOST_CELLS || row >= MOST_ROWS) return -1;
  }
  setItem(RESULT, 0, 1);
  return row;
}

function everyByte(byte: u64): u64 {
  return byte * (u64(-1) / 255);
}

/** The number whose digits are these bytes, the first in the lowest. Neighbours are joined in twos, fours and eights. */
function eightDigits(word: u64): i32 {
  const twos = (word * 10 + (word >> 8)) & (0xff * (u64(-1) / 0xffff));
  const fours = (twos * 100 + (twos >> 16)) & (0xffff * (u64(-1) / 0xffffffff));
  return i32(fours * 10_000 + (fours >> 32));
}

/** Reads a column's plain numbers. The second result has the most places, the unusual cells and the first doubtful one. */
export function readNumbers(rows: i32, column: i32, plusIsMark: bool): void {
  let mostPlaces = 0;
  let unusual = 0;
  let doubtful = -1;
  for (let i = 0; i < rows; i++) {
    const row = item(ROWS, i);
    const cell = item(FIRST_CELL, row) + column;
    let at = item(STARTS, cell);
    let end = cell < item(FIRST_CELL, row + 1) ? item(STARTS, cell + 1) - 1 : at;
    while (end > at && byteAt(end - 1) <= 32) end--;
    if (at === end) {
      store<f64>(i << 3, f64.NaN, RESULT);
      continue;
    }
    if (end - at <= 8) {
      // Nearly all cells are up to eight digits with at most one mark, and are read as one word with no branch.
      const padding = (8 - (end - at)) << 3;
      const word = (load<u64>(at, BYTES) ^ everyByte(0x30)) << padding;
      const others = ((word + everyByte(0x76)) | word) & everyByte(0x80);
      const markAt = i32(ctz(others)) & 56;
      const isMark = (i32(word >> markAt) & 0xfd) === 0x1c;
      if (i32(others === 0) | (i32(popcnt(others) === 1) & i32(isMark) & i32(markAt !== padding))) {
        const before = (u64(1) << markAt) - 1;
        const digits = eightDigits(select<u64>(word, ((word & before) << 8) | (word & (~before << 8)), others === 0));
        const places = select<i32>(0, 7 - (markAt >> 3), others === 0);
        mostPlaces = max(mostPlaces, places);
        if (doubtful < 0 && places === 3 && end - at <= 7 && digits >= 1000) doubtful = i;
        store<f64>(i << 3, f64(digits) / load<f64>(POWERS_OF_TEN + (places << 3)), RESULT);
        continue;
      }
    }
    let negative = false;
    if (byteAt(at) < 48) {
      while (byteAt(at) <= 32) at++;
      if (byteAt(at) === QUOTE && byteAt(end - 1) === QUOTE && end - at > 2) {
        at++;
        end--;
      }
      negative = byteAt(at) === 45;
      if (negative) at++;
    }
    const from = at;
    let digits: i64 = 0;
    let mark = -1;
    for (; at < end; at++) {
      const digit = byteAt(at) - 48;
      if (u32(digit) < 10) digits = digits * 10 + digit;
      else if (mark < 0 && (digit === -2 || digit === -4 || (digit === -5 && plusIsMark && end - at === 4))) mark = at;
      else break;
    }
    if (at < end || end === from || end - from > 15 || mark === from) {
      store<f64>(i << 3, f64.POSITIVE_INFINITY, RESULT);
      unusual++;
      continue;
    }
    const places = mark < 0 ? 0 : end - mark - 1;
    mostPlaces = max(mostPlaces, places);
    if (doubtful < 0 && places === 3 && mark - from <= 3 && digits >= 1000) doubtful = i;
    store<f64>(i << 3, (negative ? -f64(digits) : f64(digits)) / load<f64>(POWERS_OF_TEN + (places << 3)), RESULT);
  }
  setItem(SECOND_RESULT, 0, mostPlaces);
  setItem(SECOND_RESULT, 1, unusual);
  setItem(SECOND_RESULT, 2, doubtful);
}

function sameBytes(a: i32, b: i32, length: i32): bool {
  let k = 0;
  for (; length - k > 16; k += 16) {
    if (!i8x16.all_true(i8x16.eq(v128.load(a + k, BYTES), v128.load(b + k, BYTES)))) return false;
  }
  return ctz(i8x16.bitmask(i8x16.ne(v128.load(a + k, BYTES), v128.load(b + k, BYTES)))) >= length - k;
}

/**
 * Numbers a column's different cells from 1, with 0 for an empty one. The second result has the first row of each.
 * Gives how many there are, or -1 where they are too many.
 */
export function numberTexts(rows: i32, column: i32): i32 {
  memory.fill(TABLE, 0, 12 * SLOTS);
  let texts = 0;
  let lastFrom = 0;
  let lastLength = 0;
  let code = 0;
  for (let i = 0; i < rows; i++) {
    const row = item(ROWS, i);
    const cell = item(FIRST_CELL, row) + column;
    const from = item(STARTS, cell);
    const length = cell < item(FIRST_CELL, row + 1) ? item(STARTS, cell + 1) - 1 - from : 0;
    const alike = ctz(i8x16.bitmask(i8x16.ne(v128.load(from, BYTES), v128.load(lastFrom, BYTES))) | 0x10000);
    if (length > 0 && (length !== lastLength || alike < length)) {
      let hash: u32 = 0;
      for (let k = 0; k < length; k++) hash = (hash + byteAt(from + k)) * 0x9e3779b1;
      let slot = 3 * i32(hash >> 20);
      while (
        item(TABLE, slot + 1) !== 0 &&
        (item(TABLE, slot + 1) !== length || !sameBytes(from, item(TABLE, slot), length))
      ) {
        slot = (slot + 3) % (3 * SLOTS);
      }
      if (item(TABLE, slot + 1) === 0) {
        if (texts === MOST_TEXTS) return -1;
        setItem(SECOND_RESULT, texts++, i);
        setItem(TABLE, slot, from);
        setItem(TABLE, slot + 1, length);
        setItem(TABLE, slot + 2, texts);
      }
      lastFrom = from;
      lastLength = length;
      code = item(TABLE, slot + 2);
    }
    setItem(RESULT, i, length > 0 ? code : 0);
  }
  return texts;
}

/** Changes each number of the result to the one at that place in the second result. */
export function renumber(rows: i32): void {
  for (let i = 0; i < rows; i++) setItem(RESULT, i, item(SECOND_RESULT, item(RESULT, i)));
}

/** Two digits, or -1. */
function pair(at: i32): i32 {
  const tens = byteAt(at) - 48;
  const ones = byteAt(at + 1) - 48;
  return u32(tens) < 10 && u32(ones) < 10 ? tens * 10 + ones : -1;
}

const HAS_DATE: i32 = 1;
const HAS_CLOCK_AND_SECONDS: i32 = 6;
const HAS_OFFSET: i32 = 8;

/** Reads the usual spellings of a time, day first and month first. Gives the number of cells that are spelt otherwise. */
export function readStamps(rows: i32, column: i32): i32 {
  memory.fill(RESULT, 0, rows << 3);
  memory.fill(SECOND_RESULT, 0, rows << 3);
  memory.fill(HAS, 0, rows);
  let dateAt = -1;
  let dayFirst: f64 = 0;
  let monthFirst: f64 = 0;
  let left = rows;
  for (let i = 0; i < rows; i++) {
    const row = item(ROWS, i);
    const cell = item(FIRST_CELL, row) + column;
    if (cell >= item(FIRST_CELL, row + 1)) continue;
    let at = item(STARTS, cell);
    let end = item(STARTS, cell + 1) - 1;
    if (end - at < 8) continue;
    if (byteAt(end - 1) === 13) end--;
    if (byteAt(at) === QUOTE && byteAt(end - 1) === QUOTE) {
      at++;
      end--;
    }
    let bits = HAS_CLOCK_AND_SECONDS;
    if (end - at >= 19 && (byteAt(at + 10) === 84 || byteAt(at + 10) === 32)) {
      if (dateAt < 0 || !sameBytes(at, dateAt, 10)) {
        const midnight = readDate(at);
        if (midnight === f64.NEGATIVE_INFINITY) continue;
        dayFirst = midnight;
        monthFirst = monthFirstDate();
        dateAt = at;
      }
      bits |= HAS_DATE;
      at += 11;
    }
    if (end - at < 8 || byteAt(at + 2) !== 58 || byteAt(at + 5) !== 58) continue;
    const hours = pair(at);
    const minutes = pair(at + 3);
    const seconds = pair(at + 6);
    if (u32(hours) > 23 || u32(minutes) > 59 || u32(seconds) > 59) continue;
    let ms = hours * 3_600_000 + minutes * 60_000 + seconds * 1000;
    at += 8;
    if (at + 1 < end && byteAt(at) === 46) {
      for (let worth = 100; ++at < end && u32(byteAt(at) - 48) < 10 && worth >= 1; worth /= 10)
        ms += (byteAt(at) - 48) * worth;
      while (at < end && byteAt(at) === 48) at++;
    }
    if (at < end) {
      if (!(bits & HAS_DATE)) continue;
      if (end - at === 6 && (byteAt(at) === 43 || byteAt(at) === 45) && byteAt(at + 3) === 58) {
        if (u32(pair(at + 1)) > 14 || u32(pair(at + 4)) > 59) continue;
        ms -= (44 - byteAt(at)) * (pair(at + 1) * 3_600_000 + pair(at + 4) * 60_000);
      } else if (end - at !== 1 || byteAt(at) !== 90) continue;
      bits |= HAS_OFFSET;
    }
    store<f64>(i << 3, bits & HAS_DATE ? dayFirst + ms : f64(ms), RESULT);
    store<f64>(i << 3, bits & HAS_DATE ? monthFirst + ms : f64(ms), SECOND_RESULT);
    store<u8>(i, bits, HAS);
    left--;
  }
  return left;
}
