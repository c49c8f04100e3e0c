/** As much of Thrift's compact protocol as Parquet's headers need. */
import { Sink } from "./sink.ts";

export interface Field {
  type: number;
  write(sink: Sink): void;
}

export const i32 = (value: number): Field => ({ type: 5, write: (sink) => sink.zigzag(value) });
export const i64 = (value: number): Field => ({ ...i32(value), type: 6 });

export function binary(value: string | Uint8Array): Field {
  const bytes = typeof value === "string" ? Buffer.from(value) : value;
  return {
    type: 8,
    write(sink) {
      sink.varint(bytes.length);
      sink.put(bytes);
    },
  };
}

/** Of at least one item. */
export function list(items: Field[]): Field {
  return {
    type: 9,
    write(sink) {
      sink.byte((Math.min(items.length, 15) << 4) | items[0].type);
      if (items.length >= 15) sink.varint(items.length);
      for (const item of items) item.write(sink);
    },
  };
}

/** Fields by their ids, which here never lie more than 15 apart. */
export function struct(fields: Record<number, Field | undefined>): Field {
  return {
    type: 12,
    write(sink) {
      let last = 0;
      for (const [id, field] of Object.entries(fields)) {
        if (!field) continue;
        sink.byte(((Number(id) - last) << 4) | field.type);
        field.write(sink);
        last = Number(id);
      }
      sink.byte(0);
    },
  };
}

export function encode(field: Field): Uint8Array {
  const sink = new Sink();
  field.write(sink);
  return sink.take();
}
