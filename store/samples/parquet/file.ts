/** A whole Parquet file of flat, optional columns. The numbers are the ids of parquet.thrift. */
import { type Chunk, TYPE } from "./chunks.ts";
import { binary, encode, type Field, i32, i64, list, struct } from "./thrift.ts";

/** A number is the places of a decimal. */
export type ColumnType = "text" | "timestamp" | "integer" | number;

export interface RowGroup {
  rows: number;
  /** One for each column. */
  chunks: Chunk[];
}

const MAGIC = Buffer.from("PAR1");
const OPTIONAL = 1;
const MEANING = { utf8: 0, decimal: 5, timestampMillis: 9 };

function schemaElement(name: string, type: ColumnType): Field {
  const meanings = { text: { 6: i32(MEANING.utf8) }, timestamp: { 6: i32(MEANING.timestampMillis) }, integer: {} };
  return struct({
    1: i32(type === "text" ? TYPE.byteArray : TYPE.int64),
    3: i32(OPTIONAL),
    4: binary(name),
    ...(typeof type === "number" ? { 6: i32(MEANING.decimal), 7: i32(type), 8: i32(18) } : meanings[type]),
  });
}

/** Of at least one row group. */
export function parquetFile(columns: { name: string; type: ColumnType }[], groups: RowGroup[]): Uint8Array {
  let offset = MAGIC.length;
  const described = groups.map(({ rows, chunks }) => {
    const start = offset;
    const placed = chunks.map((chunk, index) => {
      const field = struct({ 2: i64(0), 3: chunk.metadata(columns[index].name, offset) });
      offset += chunk.bytes.length;
      return field;
    });
    return struct({ 1: list(placed), 2: i64(offset - start), 3: i64(rows) });
  });
  const footer = encode(
    struct({
      1: i32(2),
      2: list([
        struct({ 4: binary("schema"), 5: i32(columns.length) }),
        ...columns.map(({ name, type }) => schemaElement(name, type)),
      ]),
      3: i64(groups.reduce((sum, { rows }) => sum + rows, 0)),
      4: list(described),
      6: binary("Baliza"),
      // Says that the statistics follow each type's own order, without which readers ignore them.
      7: list(columns.map(() => struct({ 1: struct({}) }))),
    }),
  );
  const chunks = groups.flatMap((group) => group.chunks.map(({ bytes }) => bytes));
  return Buffer.concat([MAGIC, ...chunks, footer, new Uint8Array(Uint32Array.of(footer.length).buffer), MAGIC]);
}
