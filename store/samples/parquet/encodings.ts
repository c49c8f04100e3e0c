/** The two Parquet encodings that suit a recorder: states last long, and measurements change little by little. */

import type { Sink } from "./sink.ts";
import type { Source } from "./source.ts";

export function bitsFor(most: number): number {
  return most < 2 ** 32 ? 32 - Math.clz32(most) : 64 - Math.clz32(most / 2 ** 32);
}

/** Whole numbers, as stretches of one value. */
export class Stretches {
  private readonly values: number[] = [];
  private readonly counts: number[] = [];
  total = 0;

  add(value: number, count: number): void {
    if (count === 0) return;
    this.total += count;
    if (this.values[this.values.length - 1] === value) {
      this.counts[this.counts.length - 1] += count;
    } else {
      this.values.push(value);
      this.counts.push(count);
    }
  }

  /** The RLE hybrid: by stretches, or bit by bit where they are too short to pay. */
  write(sink: Sink, width: number): void {
    const { values, counts, total } = this;
    const size = Math.ceil(width / 8);
    if (values.length * (1 + size) <= 2 + (total * width) / 8) {
      for (let i = 0; i < values.length; i++) {
        sink.varint(2 * counts[i]);
        sink.fixed(values[i], size);
      }
      return;
    }
    const groups = Math.ceil(total / 8);
    const each = new Float64Array(8 * groups);
    for (let i = 0, at = 0; i < values.length; at += counts[i++]) each.fill(values[i], at, at + counts[i]);
    sink.varint(2 * groups + 1);
    sink.pack(each, 0, each.length, 0, width);
  }
}

const MINIBLOCK = 32;
const MINIBLOCKS = 4;
const BLOCK = MINIBLOCK * MINIBLOCKS;
const deltas = new Float64Array(BLOCK);
const highest = new Float64Array(MINIBLOCKS);

/** DELTA_BINARY_PACKED. Whole numbers under 2^50 either way, whose differences a double holds exactly. */
export function writeDeltas(sink: Sink, values: Float64Array): void {
  sink.varint(BLOCK);
  sink.varint(MINIBLOCKS);
  sink.varint(values.length);
  sink.zigzag(values[0] ?? 0);
  for (let from = 1; from < values.length; from += BLOCK) {
    const count = Math.min(BLOCK, values.length - from);
    const used = Math.ceil(count / MINIBLOCK);
    let least = Number.POSITIVE_INFINITY;
    for (let mini = 0, i = 0; mini < used; mini++) {
      let most = Number.NEGATIVE_INFINITY;
      for (const end = Math.min(count, i + MINIBLOCK); i < end; i++) {
        const delta = values[from + i] - values[from + i - 1];
        deltas[i] = delta;
        if (delta < least) least = delta;
        if (delta > most) most = delta;
      }
      highest[mini] = most;
    }
    if (count < BLOCK) deltas.fill(least, count);
    sink.zigzag(least);
    for (let mini = 0; mini < MINIBLOCKS; mini++) sink.byte(mini < used ? bitsFor(highest[mini] - least) : 0);
    for (let mini = 0; mini < used; mini++) {
      sink.pack(deltas, mini * MINIBLOCK, (mini + 1) * MINIBLOCK, least, bitsFor(highest[mini] - least));
    }
  }
}

/** Puts `count` values, each plus `base`, at the start of `into`. Gives their sum. */
export function readStretches(source: Source, into: Uint32Array, count: number, width: number, base: number): number {
  let sum = 0;
  for (let at = 0; at < count; ) {
    const head = source.varint();
    if (head % 2 === 0) {
      const [end, value] = [Math.min(count, at + head / 2), source.fixed(Math.ceil(width / 8))];
      into.fill(value + base, at, end);
      sum += value * (end - at);
      at = end;
      continue;
    }
    for (let left = Math.min(4 * (head - 1), count - at); left > 0; left -= BLOCK) {
      const some = Math.min(left, BLOCK);
      source.unpack(deltas, 8 * Math.ceil(some / 8), width);
      for (let i = 0; i < some; i++) {
        into[at++] = deltas[i] + base;
        sum += deltas[i];
      }
    }
  }
  return sum;
}

/** Puts `count` values, each divided by `scale`, at the start of `into`. */
export function readDeltas(source: Source, into: Float64Array, count: number, scale: number): void {
  if (source.varint() !== BLOCK || source.varint() !== MINIBLOCKS || source.varint() !== count) {
    throw new Error("A Parquet page does not hold what its header says");
  }
  let value = source.zigzag();
  into[0] = value / scale;
  for (let at = 1; at < count; ) {
    const least = source.zigzag();
    for (let widths = source.fixed(MINIBLOCKS), mini = 0; mini < MINIBLOCKS && at < count; mini++, widths >>>= 8) {
      source.unpack(deltas, MINIBLOCK, widths & 255);
      for (let i = 0, some = Math.min(MINIBLOCK, count - at); i < some; i++) {
        value += deltas[i] + least;
        into[at++] = value / scale;
      }
    }
  }
}
