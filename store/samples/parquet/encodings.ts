/** The two Parquet encodings that suit a recorder: states last long, and measurements change little by little. */
import type { Sink } from "./sink.ts";
import type { Source } from "./source.ts";

export function bitsFor(most: number): number {
  return most < 2 ** 32 ? 32 - Math.clz32(most) : 64 - Math.clz32(most / 2 ** 32);
}

const MINIBLOCK = 32;
const MINIBLOCKS = 4;
const BLOCK = MINIBLOCK * MINIBLOCKS;
const deltas = new Float64Array(BLOCK);
const highest = new Float64Array(MINIBLOCKS);

/** Sets the bits from `from` up to `to`, the lowest of each byte first. */
function setBits(bytes: Uint8Array, from: number, to: number): void {
  for (let at = from; at < to; at = (at | 7) + 1) {
    bytes[at >> 3] |= ((1 << Math.min(to - at, 8)) - 1) << (at & 7);
  }
}

/** Whole numbers, as stretches of one value. */
export class Stretches {
  readonly values: number[] = [];
  readonly counts: number[] = [];
  total = 0;

  add(value: number, count: number): void {
    if (count <= 0) return;
    this.total += count;
    const last = this.values.length - 1;
    if (last >= 0 && this.values[last] === value) {
      this.counts[last] += count;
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
    sink.varint(2 * groups + 1);
    if (width === 1) {
      const bits = new Uint8Array(groups);
      for (let i = 0, at = 0; i < values.length; at += counts[i++]) if (values[i]) setBits(bits, at, at + counts[i]);
      sink.put(bits);
    } else {
      const each = new Float64Array(8 * groups);
      for (let i = 0, at = 0; i < values.length; at += counts[i++]) each.fill(values[i], at, at + counts[i]);
      sink.pack(each, 0, each.length, 0, width);
    }
  }

  private addPacked(source: Source, count: number, width: number): void {
    for (let left = count; left > 0; left -= 8) {
      const some = Math.min(left, 8);
      if (width === 1) {
        const byte = source.byte();
        if (byte === 0 || byte === 255) this.add(byte & 1, some);
        else for (let i = 0; i < some; i++) this.add((byte >> i) & 1, 1);
      } else {
        source.unpack(deltas, 8, width);
        for (let i = 0; i < some; i++) this.add(deltas[i] | 0, 1);
      }
    }
  }

  static read(source: Source, count: number, width: number): Stretches {
    const read = new Stretches();
    while (read.total < count) {
      const [head, left] = [source.varint(), count - read.total];
      if (head % 2 === 0) read.add(source.fixed(Math.ceil(width / 8)), Math.min(left, head / 2));
      else read.addPacked(source, Math.min(left, 4 * (head - 1)), width);
    }
    return read;
  }
}

/** Puts the steps to the `count` values from `from` on in `deltas`, and each miniblock's greatest in `highest`. Gives the least. */
function stepsOf(values: Float64Array, from: number, count: number): number {
  let least = values[from] - values[from - 1];
  for (let mini = 0, i = 0; i < count; mini++) {
    let most = values[from + i] - values[from + i - 1];
    for (const end = Math.min(count, i + MINIBLOCK); i < end; i++) {
      const delta = values[from + i] - values[from + i - 1];
      deltas[i] = delta;
      if (delta < least) least = delta;
      if (delta > most) most = delta;
    }
    highest[mini] = most;
  }
  return least;
}

/** DELTA_BINARY_PACKED. Whole numbers under 2^50 either way, whose differences a double holds exactly. */
export function writeDeltas(sink: Sink, values: Float64Array): void {
  sink.varint(BLOCK);
  sink.varint(MINIBLOCKS);
  sink.varint(values.length);
  sink.zigzag(values[0] ?? 0);
  for (let from = 1; from < values.length; from += BLOCK) {
    const count = Math.min(BLOCK, values.length - from);
    const used = Math.ceil(count / MINIBLOCK);
    const least = stepsOf(values, from, count);
    if (count < BLOCK) deltas.fill(least, count);
    sink.zigzag(least);
    for (let mini = 0; mini < MINIBLOCKS; mini++) sink.byte(mini < used ? bitsFor(highest[mini] - least) : 0);
    for (let mini = 0; mini < used; mini++) {
      sink.pack(deltas, mini * MINIBLOCK, (mini + 1) * MINIBLOCK, least, bitsFor(highest[mini] - least));
    }
  }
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
