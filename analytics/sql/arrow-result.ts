/** DuckDB's chunks as Arrow record batches. Numbers and times are copied as they lie, and nested values become JSON text. */
import { type DuckDBDataChunk, type DuckDBType, DuckDBTypeId } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import * as arrow from "apache-arrow";

type Values = { new (buffer: ArrayBuffer): ArrayBufferView; BYTES_PER_ELEMENT: number };

/** The types that both lay out alike. */
const ALIKE: Partial<Record<DuckDBTypeId, arrow.DataType>> = {
  [DuckDBTypeId.TINYINT]: new arrow.Int8(),
  [DuckDBTypeId.SMALLINT]: new arrow.Int16(),
  [DuckDBTypeId.INTEGER]: new arrow.Int32(),
  [DuckDBTypeId.BIGINT]: new arrow.Int64(),
  [DuckDBTypeId.UTINYINT]: new arrow.Uint8(),
  [DuckDBTypeId.USMALLINT]: new arrow.Uint16(),
  [DuckDBTypeId.UINTEGER]: new arrow.Uint32(),
  [DuckDBTypeId.UBIGINT]: new arrow.Uint64(),
  [DuckDBTypeId.FLOAT]: new arrow.Float32(),
  [DuckDBTypeId.DOUBLE]: new arrow.Float64(),
  [DuckDBTypeId.DATE]: new arrow.DateDay(),
  [DuckDBTypeId.TIME]: new arrow.TimeMicrosecond(),
  [DuckDBTypeId.TIMESTAMP_S]: new arrow.TimestampSecond(),
  [DuckDBTypeId.TIMESTAMP_MS]: new arrow.TimestampMillisecond(),
  [DuckDBTypeId.TIMESTAMP]: new arrow.TimestampMicrosecond(),
  [DuckDBTypeId.TIMESTAMP_NS]: new arrow.TimestampNanosecond(),
  [DuckDBTypeId.TIMESTAMP_TZ]: new arrow.TimestampMicrosecond("UTC"),
};
/** A sum of whole numbers is a HUGEINT. */
const AS_DOUBLE = [DuckDBTypeId.DECIMAL, DuckDBTypeId.HUGEINT, DuckDBTypeId.UHUGEINT];

function arrowType({ typeId }: DuckDBType): arrow.DataType {
  if (AS_DOUBLE.includes(typeId)) return new arrow.Float64();
  return ALIKE[typeId] ?? (typeId === DuckDBTypeId.BOOLEAN ? new arrow.Bool() : new arrow.Utf8());
}

export function schemaOf(names: string[], types: DuckDBType[]): arrow.Schema {
  return new arrow.Schema(names.map((name, index) => new arrow.Field(name, arrowType(types[index]), true)));
}

function copied(chunk: DuckDBDataChunk, index: number, type: arrow.DataType, length: number): arrow.Data {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, index);
  const Values = type.ArrayType as Values;
  const data = new Values(new Uint8Array(duckdb.vector_get_data(vector, length * Values.BYTES_PER_ELEMENT)).buffer);
  const validity = duckdb.vector_get_validity(vector, 8 * Math.ceil(length / 64));
  const nulls = validity ? { nullBitmap: new Uint8Array(validity), nullCount: -1 } : {};
  return arrow.makeData({ type: type as arrow.Float, length, data: data as Float64Array, ...nulls });
}

/** The first `length` rows. `valuesOf` gives a column's values as JSON would have them. */
export function batchOf(
  schema: arrow.Schema,
  types: DuckDBType[],
  chunk: DuckDBDataChunk,
  length: number,
  valuesOf: (index: number) => unknown[],
): arrow.RecordBatch {
  const children = schema.fields.map(({ type }, index) => {
    if (types[index].typeId in ALIKE) return copied(chunk, index, type, length);
    const builder = arrow.makeBuilder({ type, nullValues: [null] });
    const [isText, isNumber] = [arrow.DataType.isUtf8(type), arrow.DataType.isFloat(type)];
    for (const value of valuesOf(index).slice(0, length)) {
      if (value === null) builder.append(null);
      else if (isText) builder.append(typeof value === "object" ? JSON.stringify(value) : String(value));
      else builder.append(isNumber ? Number(value) : value);
    }
    return builder.finish().flush();
  });
  return new arrow.RecordBatch(schema, arrow.makeData({ type: new arrow.Struct(schema.fields), length, children }));
}
