import type { Entry } from "./entry.ts";

const NEWLINE = 0x0a;
const CHUNK_BYTES = { least: 8192, most: 2 ** 18 };

/** The events' own text. It grows by chunks, and is copied only when it is read. */
export class Lines {
  length = 0;
  private full: Buffer[] = [];
  private chunk: Buffer;
  private used = 0;

  constructor(room: number) {
    this.chunk = Buffer.allocUnsafeSlow(room);
  }

  /** The memory that it has taken. */
  get bytes(): number {
    return this.length + this.chunk.length - this.used;
  }

  add({ bytes, from, to, closing }: Entry): void {
    const size = to - from + (closing === undefined ? 0 : closing.length) + 1;
    if (this.used + size > this.chunk.length) {
      this.full.push(this.chunk.subarray(0, this.used));
      this.chunk = Buffer.allocUnsafeSlow(Math.max(size, this.nextChunkBytes()));
      this.used = 0;
    }
    const { chunk, used: at } = this;
    // A whole message is copied faster than a part of one, and what is too much is written over.
    if (from === 0 && bytes.length <= size) chunk.set(bytes, at);
    else chunk.set(new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from), at);
    if (closing !== undefined) chunk.set(closing, at + to - from);
    chunk[at + size - 1] = NEWLINE;
    this.used += size;
    this.length += size;
  }

  joined(): Buffer {
    if (this.full.length > 0) {
      const parts = [...this.full, this.chunk.subarray(0, this.used)];
      this.chunk = Buffer.allocUnsafeSlow(this.length + CHUNK_BYTES.least);
      this.used = parts.reduce((at, part) => at + part.copy(this.chunk, at), 0);
      this.full = [];
    }
    return this.chunk.subarray(0, this.used);
  }

  private nextChunkBytes(): number {
    return Math.min(CHUNK_BYTES.most, Math.max(CHUNK_BYTES.least, this.length >> 2));
  }
}
