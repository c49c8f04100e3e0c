/** Bytes that are read in the forms that a `Sink` writes. Reading past their end throws. */
export class Source {
  constructor(
    private readonly bytes: Buffer,
    private at = 0,
  ) {}

  private pass(count: number): number {
    const from = this.at;
    this.at += count;
    if (!(from >= 0 && count >= 0 && this.at <= this.bytes.length)) throw new Error("The Parquet data ends too soon");
    return from;
  }

  byte(): number {
    return this.bytes[this.pass(1)];
  }

  take(count: number): Buffer {
    return this.bytes.subarray(this.pass(count), this.at);
  }

  fixed(size: number): number {
    let value = 0;
    for (let at = this.pass(size) + size - 1, left = size; left > 0; left--) value = value * 256 + this.bytes[at--];
    return value;
  }

  varint(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  /** Puts `count` values of `width` bits, a multiple of eight of them, at the start of `into`. */
  unpack(into: Float64Array, count: number, width: number): void {
    const { bytes } = this;
    let at = this.pass((count * width) / 8);
    let pending = 0;
    let bits = 0;
    if (width === 0) {
      for (let i = 0; i < count; i++) into[i] = 0;
      return;
    }
    if (width <= 24) {
      const mask = (1 << width) - 1;
      for (let i = 0; i < count; i++, pending >>>= width, bits -= width) {
        for (; bits < width; bits += 8) pending |= bytes[at++] << bits;
        into[i] = pending & mask;
      }
      return;
    }
    for (let i = 0; i < count; i++) {
      into[i] = 0;
      // 24 bits at a time leave room in an integer for those still pending.
      for (let left = width, weight = 1; left > 0; left -= 24, weight *= 2 ** 24) {
        const part = Math.min(left, 24);
        for (; bits < part; bits += 8) pending |= bytes[at++] << bits;
        into[i] += (pending & ((1 << part) - 1)) * weight;
        pending >>>= part;
        bits -= part;
      }
    }
  }
}
