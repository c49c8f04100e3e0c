/** A whole Parquet file of flat, optional columns. */
import type { Chunk } from "./chunks.ts";
import {
  COLUMN_CHUNK,
  COLUMN_ORDER,
  CONVERTED_TYPE,
  FILE_METADATA,
  MAGIC,
  REPETITION,
  ROW_GROUP,
  SCHEMA_ELEMENT,
  TYPE,
} from "./format.ts";
import { binary, encode, type Field, i32, i64, list, struct } from "./thrift.ts";

/** A number is the places of a decimal. */
export type ColumnType = "text" | "timestamp" | "integer" | number;

export interface RowGroup {
  rows: number;
  /** One for each column. */
  chunks: Chunk[];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function schemaElement(name: string, type: ColumnType): Field {
  return struct(SCHEMA_ELEMENT, {
    type: i32(type === "text" ? TYPE.BYTE_ARRAY : TYPE.INT64),
    repetition_type: i32(REPETITION.OPTIONAL),
    name: binary(name),
    ...(type === "text" && { converted_type: i32(CONVERTED_TYPE.UTF8) }),
    ...(type === "timestamp" && { converted_type: i32(CONVERTED_TYPE.TIMESTAMP_MILLIS) }),
    ...(typeof type === "number" && {
      converted_type: i32(CONVERTED_TYPE.DECIMAL),
      scale: i32(type),
      precision: i32(18),
    }),
  });
}

export function parquetFile(columns: { name: string; type: ColumnType }[], groups: RowGroup[]): Uint8Array {
  let offset = MAGIC.length;
  const described = groups.map(({ rows, chunks }) => {
    const placed = chunks.map((chunk, index) => {
      const meta_data = chunk.metadata(columns[index].name, offset);
      offset += chunk.bytes.length;
      return struct(COLUMN_CHUNK, { file_offset: i64(0), meta_data });
    });
    return struct(ROW_GROUP, {
      columns: list(placed),
      total_byte_size: i64(sum(chunks.map(({ unpacked }) => unpacked))),
      num_rows: i64(rows),
      total_compressed_size: i64(sum(chunks.map(({ bytes }) => bytes.length))),
    });
  });
  const root = struct(SCHEMA_ELEMENT, { name: binary("schema"), num_children: i32(columns.length) });
  const footer = encode(
    struct(FILE_METADATA, {
      version: i32(2),
      schema: list([root, ...columns.map(({ name, type }) => schemaElement(name, type))]),
      num_rows: i64(sum(groups.map(({ rows }) => rows))),
      row_groups: list(described),
      created_by: binary("Baliza"),
      // Says that the statistics follow each type's own order, without which readers ignore them.
      column_orders: list(columns.map(() => struct(COLUMN_ORDER, { TYPE_ORDER: struct({}, {}) }))),
    }),
  );
  const [magic, length] = [Buffer.from(MAGIC), new Uint8Array(Uint32Array.of(footer.length).buffer)];
  const chunks = groups.flatMap((group) => group.chunks.map(({ bytes }) => bytes));
  return Buffer.concat([magic, ...chunks, footer, length, magic]);
}
