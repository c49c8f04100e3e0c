/** Sets of rows as sorted lists of stretches. States change seldom, so most rules never visit a row. */

/** Rows from `from` up to, but not including, `to`. */
export interface Stretch {
  from: number;
  to: number;
}

/** A stretch on which a state keeps one value; undefined where it is not known. */
export interface Step<T = string> extends Stretch {
  value: T | undefined;
}

const END_OF_ANY_RUN = 2 ** 30 - 1;

/** The rows from `first` to `last`, both included. */
export function rows(first: number, last = first): Stretch {
  return { from: first, to: last + 1 };
}

/** The first index from `from` up to `to` that passes a test which, once true, stays true. */
export function bisect(from: number, to: number, passes: (index: number) => boolean): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** `bisect` for the first value that reaches a bound, without a call at each step. One that is missing counts as the next. */
export function firstReaching(values: Float64Array, { from, to }: Stretch, bound: number, scale = 1): number {
  let low = from | 0;
  let high = to | 0;
  while (low < high) {
    const middle = (low + high) >> 1;
    let row = middle;
    while (row < high && Number.isNaN(values[row])) row++;
    if (row === high || values[row] * scale >= bound) high = middle;
    else low = middle + 1;
  }
  return low;
}

function firstEndingAfter(stretches: readonly Stretch[], row: number): number {
  let [low, high] = [0, stretches.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (stretches[middle].to > row) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function stretchAt<S extends Stretch>(stretches: readonly S[], row: number): S | undefined {
  const at = firstEndingAfter(stretches, row);
  return at < stretches.length && stretches[at].from <= row ? stretches[at] : undefined;
}

/** The parts of `stretches` inside `within`, each with its other properties. */
export function clip<S extends Stretch>(stretches: readonly S[], within: Stretch): S[] {
  return addClipped([], stretches, within.from, within.to);
}

function addClipped<S extends Stretch>(parts: S[], stretches: readonly S[], low: number, high: number): S[] {
  if (low >= high) return parts;
  for (let i = firstEndingAfter(stretches, low); i < stretches.length; i++) {
    const stretch = stretches[i];
    const { from, to } = stretch;
    if (from >= high) break;
    parts.push(from >= low && to <= high ? stretch : { ...stretch, from: Math.max(from, low), to: Math.min(to, high) });
  }
  return parts;
}

export function intersect<S extends Stretch>(stretches: readonly S[], others: readonly Stretch[]): S[] {
  const parts: S[] = [];
  if (stretches.length > 0) for (const { from, to } of others) addClipped(parts, stretches, from, to);
  return parts;
}

export function subtract<S extends Stretch>(stretches: readonly S[], ...removed: (readonly Stretch[])[]): S[] {
  const others = removed.length === 1 ? removed[0] : union(([] as Stretch[]).concat(...removed));
  if (others.length === 0) return [...stretches];
  const parts: S[] = [];
  let since = 0;
  for (const { from, to } of others) {
    addClipped(parts, stretches, since, from);
    since = to;
  }
  return addClipped(parts, stretches, since, END_OF_ANY_RUN);
}

/** From the first row of some stretches to their last: one stretch, or none. */
export function extent(stretches: readonly Stretch[]): Stretch[] {
  return stretches.length > 0 ? [{ from: stretches[0].from, to: stretches[stretches.length - 1].to }] : [];
}

/** Takes stretches in any order, and joins those that touch. */
export function union(stretches: readonly Stretch[]): Stretch[] {
  const joined: Stretch[] = [];
  for (const { from, to } of stretches.length > 1 ? stretches.toSorted((a, b) => a.from - b.from) : stretches) {
    const last = joined.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (from < to) joined.push({ from, to });
  }
  return joined;
}

/** The episodes inside `within` on which a condition holds. A row where it is undefined neither starts nor ends one. */
export function episodes(within: readonly Stretch[], holds: (row: number) => boolean | undefined): Stretch[] {
  const found: Stretch[] = [];
  for (const { from, to } of within) {
    let open: Stretch | undefined;
    for (let row = from; row < to; row++) {
      const answer = holds(row);
      if (answer === false) open = undefined;
      else if (answer && open) open.to = row + 1;
      else if (answer) {
        open = rows(row);
        found.push(open);
      }
    }
  }
  return found;
}

function firstUnder(values: Float64Array, from: number, to: number, bound: number): number {
  let row = from;
  // Four rows a turn cost little more than one.
  for (const last = (to - 4) | 0; row <= last; row = (row + 4) | 0) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (a < bound || b < bound || c < bound || d < bound) break;
  }
  while (row < to && !(values[row] < bound)) row++;
  return row;
}

/** `episodes` for a value under a bound, without a call for each of the rows before the first. */
export function episodesUnder(within: readonly Stretch[], values: Float64Array, bound: number): Stretch[] {
  const suspect = within.map(({ from, to }) => ({ from: firstUnder(values, from | 0, to | 0, bound), to }));
  return episodes(suspect, (row) => (Number.isNaN(values[row]) ? undefined : values[row] < bound));
}

/** The first row after `from` with another code. Sixteen bytes are compared a turn, whatever the width of a code. */
function endOfCode(bytes: DataView, width: number, from: number): number {
  const word = width === 1 ? Math.imul(bytes.getUint8(from), 0x01010101) : bytes.getInt32(from * width, true);
  const { byteLength } = bytes;
  let at = (from * width) | 0;
  for (; at + 16 <= byteLength; at += 16) {
    const first = (bytes.getInt32(at, true) ^ word) | (bytes.getInt32(at + 4, true) ^ word);
    if ((first | (bytes.getInt32(at + 8, true) ^ word) | (bytes.getInt32(at + 12, true) ^ word)) !== 0) break;
  }
  if (width === 1) while (at < byteLength && bytes.getUint8(at) === (word & 0xff)) at++;
  else while (at < byteLength && bytes.getInt32(at, true) === word) at += width;
  return at / width;
}

export function stepsOfCodes<T>(values: Uint8Array | Uint32Array, decode: (value: number) => T | undefined): Step<T>[] {
  const { buffer, byteOffset, byteLength, length, BYTES_PER_ELEMENT: width } = values;
  if (length === 0) return [];
  // Most states never change, and memory that equals itself one row on holds one value.
  const memory = Buffer.from(buffer, byteOffset, byteLength);
  if (memory.compare(memory, 0, byteLength - width, width) === 0)
    return [{ from: 0, to: length, value: decode(values[0]) }];
  const bytes = new DataView(buffer, byteOffset, byteLength);
  const steps: Step<T>[] = [];
  for (let from = 0; from < length; from = steps[steps.length - 1].to) {
    steps.push({ from, to: endOfCode(bytes, width, from), value: decode(values[from]) });
  }
  return steps;
}

function endOfValue(values: Float64Array, from: number): number {
  const value = values[from];
  let to = from | 0;
  for (const last = (values.length - 4) | 0; to <= last; to += 4) {
    if (values[to] !== value || values[to + 1] !== value || values[to + 2] !== value || values[to + 3] !== value) break;
  }
  while (to < values.length && values[to] === value) to++;
  return to;
}

/** The steps of a setting that holds its value, such as the limit in the cab. */
export function stepsOfNumbers(values: Float64Array): Step<number>[] {
  const steps: Step<number>[] = [];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    const value = values[from];
    if (Number.isNaN(value)) while (to < values.length && Number.isNaN(values[to])) to++;
    else to = endOfValue(values, from);
    steps.push({ from, to, value: Number.isNaN(value) ? undefined : value });
  }
  return steps;
}

/** `steps`, with `over` in their place where it reaches. */
export function overlay<T>(steps: readonly Step<T>[], over: readonly Step<T>[]): Step<T>[] {
  if (over.length === 0) return [...steps];
  return [...subtract(steps, over), ...over].sort((a, b) => a.from - b.from);
}

export function withValue<T>(stretches: readonly Stretch[], value: T | undefined): Step<T>[] {
  return stretches.map(({ from, to }) => ({ from, to, value }));
}

export function firstFrom(sorted: readonly number[], row: number): number | undefined {
  return sorted[bisect(0, sorted.length, (i) => sorted[i] >= row)];
}

export function lastUpTo(sorted: readonly number[], row: number): number | undefined {
  return sorted[bisect(0, sorted.length, (i) => sorted[i] > row) - 1];
}

export function around(values: Float64Array, row: number): [before: number, after: number] {
  let before = row;
  let after = row;
  while (before >= 0 && Number.isNaN(values[before])) before--;
  while (after < values.length && Number.isNaN(values[after])) after++;
  return [before, after];
}
