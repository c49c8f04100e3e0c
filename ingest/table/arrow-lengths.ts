/**
 * The Arrow library believes every length in a file's metadata, so one damaged byte can have it
 * fill the heap. This walks that metadata (FlatBuffers) first, and throws where a length cannot be true.
 */

import { asBuffer } from "../input.ts";
import { MAX_ROWS } from "../limits.ts";

/** The places of the fields in Arrow's Message.fbs, Schema.fbs and File.fbs. */
const MESSAGE = { kind: 1, header: 2, bodyLength: 3, metadata: 4 };
const SCHEMA = { fields: 1, metadata: 2 };
const FIELD = { children: 5, metadata: 6 };
const BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
const DICTIONARY = { batch: 1 };
const FOOTER = { schema: 1, dictionaries: 2, batches: 3, metadata: 4 };
const KIND = { schema: 1, dictionary: 2, batch: 3 };
const MAGIC = "ARROW1";
const DEEPEST = 32;

class Walk {
  /** Items cannot share their bytes, so a sound file never has more than this. */
  private itemsLeft: number;

  constructor(private readonly bytes: Buffer) {
    this.itemsLeft = bytes.length / 4;
  }

  /** Where a table keeps a field; undefined when it has none. */
  private field(table: number | undefined, place: number): number | undefined {
    if (table === undefined) return undefined;
    const index = table - this.bytes.readInt32LE(table);
    const offset = 4 + 2 * place < this.bytes.readInt16LE(index) && this.bytes.readInt16LE(index + 4 + 2 * place);
    return offset ? table + offset : undefined;
  }

  private follow(at: number | undefined): number | undefined {
    return at === undefined ? undefined : at + this.bytes.readInt32LE(at);
  }

  private size(at: number | undefined, most: number): number {
    const size = at === undefined ? 0 : Number(this.bytes.readBigInt64LE(at));
    if (size < 0 || size > most) throw new Error("it is cut short, or a length in it is damaged");
    return size;
  }

  /** Where each item of a list lies. */
  private items(table: number | undefined, place: number, itemBytes = 4): number[] {
    const list = this.follow(this.field(table, place));
    if (list === undefined) return [];
    const length = this.bytes.readUInt32LE(list);
    this.itemsLeft -= length;
    if (this.itemsLeft < 0) throw new Error("a list in it is longer than the file");
    return Array.from({ length }, (_, k) => list + 4 + k * itemBytes);
  }

  private columns(table: number | undefined, places: { children: number; metadata: number }, depth = 0): void {
    if (depth > DEEPEST) throw new Error("its columns nest without end");
    this.items(table, places.metadata);
    for (const item of this.items(table, places.children)) this.columns(this.follow(item), FIELD, depth + 1);
  }

  private schema(table: number | undefined): void {
    this.columns(table, { children: SCHEMA.fields, metadata: SCHEMA.metadata });
  }

  private batch(table: number | undefined, bodyBytes: number): void {
    // Every row takes at least a bit of the body, unless that is compressed.
    const mostRows = this.field(table, BATCH.compression) === undefined ? bodyBytes * 8 : MAX_ROWS;
    const rows = this.size(this.field(table, BATCH.length), mostRows);
    const lengths = this.items(table, BATCH.nodes, 16).map((node) => this.size(node, mostRows));
    if (rows !== (lengths[0] ?? 0)) throw new Error("a batch and its first column differ in length");
    for (const buffer of this.items(table, BATCH.buffers, 16))
      this.size(buffer + 8, bodyBytes - this.size(buffer, bodyBytes));
    for (const count of this.items(table, BATCH.variadicCounts, 8)) this.size(count, this.itemsLeft);
  }

  /** Checks the message at `start`, and gives where the next begins; undefined at the mark that ends a stream. */
  message(start: number): number | undefined {
    const at = start + (this.bytes.readInt32LE(start) === -1 ? 8 : 4);
    const metadataBytes = this.bytes.readUInt32LE(at - 4);
    if (metadataBytes === 0) return undefined;
    const table = this.follow(at);
    const bodyBytes = this.size(this.field(table, MESSAGE.bodyLength), this.bytes.length - at - metadataBytes);
    const kind = this.bytes[this.field(table, MESSAGE.kind) ?? -1];
    const header = this.follow(this.field(table, MESSAGE.header));
    this.items(table, MESSAGE.metadata);
    if (kind === KIND.schema) this.schema(header);
    else if (kind === KIND.batch) this.batch(header, bodyBytes);
    else if (kind === KIND.dictionary) this.batch(this.follow(this.field(header, DICTIONARY.batch)), bodyBytes);
    else throw new Error("it holds a message of an unknown kind");
    return at + metadataBytes + bodyBytes;
  }

  footer(): void {
    const end = this.bytes.length - MAGIC.length - 4;
    const table = this.follow(end - this.bytes.readInt32LE(end));
    this.schema(this.follow(this.field(table, FOOTER.schema)));
    this.items(table, FOOTER.metadata);
    const messageAt = (block: number): number | undefined => this.message(this.size(block, end));
    const blocks = [FOOTER.dictionaries, FOOTER.batches].flatMap((place) => this.items(table, place, 24));
    if (blocks.some((block) => messageAt(block) === undefined)) throw new Error("its footer points at no batch");
  }
}

/** Throws unless the library can safely be given this Arrow IPC file or stream. */
export function checkArrowLengths(content: Uint8Array): void {
  const bytes = asBuffer(content);
  const walk = new Walk(bytes);
  if (bytes.toString("latin1", 0, MAGIC.length) === MAGIC) walk.footer();
  else for (let at = 0; at < bytes.length; ) at = walk.message(at) ?? at + (bytes[at] === 0 ? 4 : 8);
}
