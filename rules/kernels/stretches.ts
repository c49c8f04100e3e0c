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
  for (; row + 4 <= to; row += 4) {
    if (values[row] < bound || values[row + 1] < bound || values[row + 2] < bound || values[row + 3] < bound) break;
  }
  while (row < to && !(values[row] < bound)) row++;
  return row;
}

/** `episodes` for a value under a bound, without a call for each of the rows before the first. */
export function episodesUnder(within: readonly Stretch[], values: Float64Array, bound: number): Stretch[] {
  const suspect = within.map(({ from, to }) => ({ from: firstUnder(values, from | 0, to | 0, bound), to }));
  return episodes(suspect, (row) => (Number.isNaN(values[row]) ? undefined : values[row] < bound));
}

type Column = Uint8Array | Uint32Array;

/** Up to this many rows, a loop is quicker than a call to compare memory. */
const PLAIN_ROWS = 128;

/** The first row after `from` with another value. */
export function endOfStep(values: Column, from: number): number {
  let to = plainEnd(values, from, Math.min(values.length, from + PLAIN_ROWS));
  if (to < from + PLAIN_ROWS) return to;
  // Memory that equals itself one row on holds one value.
  const width = values.BYTES_PER_ELEMENT;
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  for (let size = values.length - to; size >= PLAIN_ROWS; size = Math.min(size >> 1, values.length - to)) {
    if (bytes.compare(bytes, (to - 1) * width, (to - 1 + size) * width, to * width, (to + size) * width) === 0)
      to += size;
  }
  return plainEnd(values, to - 1, values.length);
}

function plainEnd(values: Column, from: number, end: number): number {
  const value = values[from];
  let to = (from + 1) | 0;
  while (to < end && values[to] === value) to++;
  return to;
}

export function stepsOfCodes<T>(values: Column, decode: (value: number) => T | undefined): Step<T>[] {
  const steps: Step<T>[] = [];
  for (let from = 0; from < values.length; from = steps[steps.length - 1].to) {
    steps.push({ from, to: endOfStep(values, from), value: decode(values[from]) });
  }
  return steps;
}

/** The steps of a setting that holds its value, such as the limit in the cab. */
export function stepsOfNumbers(values: Float64Array): Step<number>[] {
  const steps: Step<number>[] = [];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    const value = values[from];
    if (Number.isNaN(value)) while (to < values.length && Number.isNaN(values[to])) to++;
    else while (to < values.length && values[to] === value) to++;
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
