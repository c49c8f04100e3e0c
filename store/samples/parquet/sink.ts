/** Bytes that grow as they are written, with the number forms that Parquet and Thrift share. */
export class Sink {
  private bytes = new Uint8Array(1024);
  private length = 0;

  private room(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.room(1);
    this.bytes[this.length++] = value;
  }

  put(bytes: Uint8Array): void {
    this.room(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The lowest byte first. */
  fixed(value: number, size: number): void {
    for (let i = 0; i < size; i++) this.byte(value >>> (8 * i));
  }

  /** By division, since values pass the 32 bits that shifts work on. */
  varint(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte((rest % 128) | 128);
    this.byte(rest);
  }

  zigzag(value: number): void {
    this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** Each of a multiple of eight values, less `base`, in `width` bits, the lowest bit first. */
  pack(values: Float64Array, from: number, to: number, base: number, width: number): void {
    if (width === 0) return;
    this.room(((to - from) * width) / 8);
    const { bytes } = this;
    let at = this.length;
    let pending = 0;
    let bits = 0;
    for (let i = from; i < to && width <= 24; i++) {
      pending |= (values[i] - base) << bits;
      for (bits += width; bits >= 8; bits -= 8, pending >>>= 8) bytes[at++] = pending;
    }
    for (let i = from; i < to && width > 24; i++) {
      let value = values[i] - base;
      // 24 bits at a time leave room in an integer for those still pending.
      for (let left = width; ; left -= 24, value = Math.floor(value / 2 ** 24)) {
        pending |= (value & 0xffffff) << bits;
        for (bits += Math.min(left, 24); bits >= 8; bits -= 8, pending >>>= 8) bytes[at++] = pending;
        if (left <= 24) break;
      }
    }
    this.length = at;
  }

  /** A copy of what was written. The sink is then empty, and can be used again. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length);
    this.length = 0;
    return written;
  }
}
