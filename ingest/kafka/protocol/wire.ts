/** The few forms of Kafka's wire protocol that asking about a topic needs. */

export const int16 = (value: number): Buffer => Buffer.from([value >> 8, value]);
export const int32 = (value: number): Buffer => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
export const text = (value: string): Buffer => Buffer.concat([int16(Buffer.byteLength(value)), Buffer.from(value)]);
export const list = (items: Buffer[]): Buffer => Buffer.concat([int32(items.length), ...items]);

/** The newer requests give a length plus one, in seven bits to a byte. */
export function compactText(value: string): Buffer {
  const size = Buffer.byteLength(value) + 1;
  return Buffer.concat([Buffer.from(size < 128 ? [size] : [size | 128, size >> 7]), Buffer.from(value)]);
}

/** Reads an answer from its start. Reading past its end throws. */
export class Answer {
  private at = 0;

  constructor(private readonly content: Buffer) {}

  bytes(count: number): Buffer {
    const [from, to] = [this.at, this.at + Math.max(0, count)];
    if (to > this.content.length) throw new RangeError("the broker's answer is cut short");
    this.at = to;
    return this.content.subarray(from, to);
  }

  int8 = (): number => this.bytes(1)[0];
  int16 = (): number => this.bytes(2).readInt16BE();
  int32 = (): number => this.bytes(4).readInt32BE();
  text = (): string => this.bytes(this.int16()).toString();
  compactText = (): string => this.bytes(this.varint() - 1).toString();

  varint(): number {
    const [byte] = this.bytes(1);
    return byte < 128 ? byte : byte - 128 + 128 * this.varint();
  }

  /** Passes over fields, which are named only for the reader's sake. */
  skip(fields: Record<string, "int8" | "int32" | "text" | "compactText" | "varint" | "skipTags">): void {
    for (const form of Object.values(fields)) this[form]();
  }

  skipTags(): void {
    for (let count = this.varint(); count > 0; count--) {
      this.varint();
      this.bytes(this.varint());
    }
  }
}
