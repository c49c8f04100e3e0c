/** As much of Thrift's compact protocol as Parquet's headers need. */
import { Sink } from "./sink.ts";
import type { Source } from "./source.ts";

const KIND = { i32: 5, i64: 6, binary: 8, list: 9, struct: 12 };
const LONG_LIST = 15;

export interface Field {
  kind: number;
  write(sink: Sink): void;
}

export const i32 = (value: number): Field => ({ kind: KIND.i32, write: (sink) => sink.zigzag(value) });
export const i64 = (value: number): Field => ({ ...i32(value), kind: KIND.i64 });

export function binary(value: string | Uint8Array): Field {
  const bytes = typeof value === "string" ? Buffer.from(value) : value;
  return {
    kind: KIND.binary,
    write(sink) {
      sink.varint(bytes.length);
      sink.put(bytes);
    },
  };
}

/** An empty one is a list of structs. */
export function list(items: Field[]): Field {
  return {
    kind: KIND.list,
    write(sink) {
      sink.byte((Math.min(items.length, LONG_LIST) << 4) | (items[0]?.kind ?? KIND.struct));
      if (items.length >= LONG_LIST) sink.varint(items.length);
      for (const item of items) item.write(sink);
    },
  };
}

/** `ids` gives each field's number, in rising order and never more than 15 apart. */
export function struct<Name extends string>(
  ids: Record<Name, number>,
  fields: Partial<Record<NoInfer<Name>, Field>>,
): Field {
  return {
    kind: KIND.struct,
    write(sink) {
      let last = 0;
      for (const name in ids) {
        const field = fields[name];
        if (!field) continue;
        sink.byte(((ids[name] - last) << 4) | field.kind);
        field.write(sink);
        last = ids[name];
      }
      sink.byte(0);
    },
  };
}

const sink = new Sink();

export function encode(field: Field): Uint8Array {
  field.write(sink);
  return sink.take();
}

/** A struct as read: each field at its number. */
export type Struct = unknown[];

function readValue(source: Source, kind: number): unknown {
  if (kind === KIND.i32 || kind === KIND.i64) return source.zigzag();
  if (kind === KIND.binary) return source.take(source.varint());
  if (kind === KIND.struct) return readStruct(source);
  if (kind !== KIND.list) throw new Error(`A Parquet header has a field of kind ${kind}`);
  const head = source.byte();
  const items: unknown[] = [];
  for (let left = head >> 4 === LONG_LIST ? source.varint() : head >> 4; left > 0; left--) {
    items.push(readValue(source, head & 15));
  }
  return items;
}

export function readStruct(source: Source): Struct {
  const fields: Struct = [];
  for (let id = 0, head = source.byte(); head !== 0; head = source.byte()) {
    id += head >> 4;
    fields[id] = readValue(source, head & 15);
  }
  return fields;
}
