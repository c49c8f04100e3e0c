/** The one place that writes into DuckDB's memory: whole 2,048-row vectors, and no call for a single row. */
import type { DuckDBAppender } from "@duckdb/node-api";
import { DuckDBDataChunk } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";

export const VECTOR_ROWS = 2048;

type Integers = Uint8Array | Uint16Array | Uint32Array | Int32Array;

/** Fills one vector from `count` rows that start at `from`. */
export type VectorFiller = (vector: duckdb.Vector, from: number, count: number) => void;

const validity = new Uint8Array(VECTOR_ROWS / 8);
const halves = new Int32Array(VECTOR_ROWS * 2);
const narrow = { 1: new Uint8Array(VECTOR_ROWS), 2: new Uint16Array(VECTOR_ROWS), 4: new Uint32Array(VECTOR_ROWS) };

function copy(vector: duckdb.Vector, values: Integers, from: number, count: number): void {
  const width = values.BYTES_PER_ELEMENT;
  duckdb.copy_data_to_vector(vector, 0, values.buffer as ArrayBuffer, values.byteOffset + from * width, count * width);
}

function copyValidity(vector: duckdb.Vector): void {
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

export const nulls: VectorFiller = (vector) => {
  validity.fill(0);
  copyValidity(vector);
};

export function integers(values: Integers): VectorFiller {
  return (vector, from, count) => copy(vector, values, from, count);
}

export const counting: VectorFiller = (vector, from, count) => {
  const out = narrow[4];
  for (let i = 0; i < count; i++) out[i] = from + i;
  copy(vector, out, 0, count);
};

/** Numbers times `scale` as 64-bit integers, written as two halves since BigInt is slow. NaN is NULL. */
export function scaled(values: Float64Array, scale: number): VectorFiller {
  return (vector, from, count) => {
    let missing = false;
    validity.fill(255);
    for (let i = 0; i < count; i++) {
      const value = Math.round(values[from + i] * scale);
      halves[2 * i] = value;
      halves[2 * i + 1] = Math.floor(value / 2 ** 32);
      if (Number.isNaN(value)) {
        validity[i >> 3] &= ~(1 << (i & 7));
        missing = true;
      }
    }
    copy(vector, halves, 0, count * 2);
    if (missing) copyValidity(vector);
  };
}

function enumBuffer(size: number): Uint8Array | Uint16Array | Uint32Array {
  return size <= 0xff ? narrow[1] : size <= 0xffff ? narrow[2] : narrow[4];
}

export function constant(member: number, enumSize: number): VectorFiller {
  return (vector, _from, count) => copy(vector, enumBuffer(enumSize).fill(member), 0, count);
}

/** Codes as members of an ENUM of `enumSize` values, through `members`. Code 0 is NULL. */
export function coded(codes: Uint8Array | Uint32Array, members: Uint32Array, enumSize: number): VectorFiller {
  const out = enumBuffer(enumSize);
  return (vector, from, count) => {
    let missing = false;
    validity.fill(255);
    // States last for many rows, so they are filled a stretch at a time.
    for (let i = 0, end = 0; i < count; i = end) {
      const code = codes[from + i];
      while (end < count && codes[from + end] === code) end++;
      out.fill(members[code], i, end);
      if (code !== 0) continue;
      missing = true;
      for (let row = i; row < end; row++) validity[row >> 3] &= ~(1 << (row & 7));
    }
    copy(vector, out, 0, count);
    if (missing) copyValidity(vector);
  };
}

/** Gives a function that appends `length` rows, with one filler for each column of the table. */
export function vectorAppender(appender: DuckDBAppender): (fillers: VectorFiller[], length: number) => void {
  // The wrapper would rebuild each ENUM from C strings, which crashes on text that holds a NUL.
  const { appender: native } = appender as unknown as { appender: duckdb.Appender };
  const types = Array.from({ length: appender.columnCount }, (_, index) => duckdb.appender_column_type(native, index));
  const chunk = new DuckDBDataChunk(duckdb.create_data_chunk(types));
  return (fillers, length) => {
    for (let from = 0; from < length; from += VECTOR_ROWS) {
      const count = Math.min(VECTOR_ROWS, length - from);
      chunk.reset();
      for (const [index, fill] of fillers.entries())
        fill(duckdb.data_chunk_get_vector(chunk.chunk, index), from, count);
      chunk.rowCount = count;
      appender.appendDataChunk(chunk);
    }
  };
}
