/** The channels as one explicit Arrow schema, and samples to and from its record batches. */
import {
  type Data,
  DataType,
  Dictionary,
  Field,
  Float64,
  makeData,
  makeVector,
  RecordBatch,
  Schema,
  Struct,
  TimestampMillisecond,
  TimeUnit,
  Uint8,
  Uint32,
  Utf8,
} from "apache-arrow";
import { CODE_CHANNELS, CODE_NAMES, FLAG, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "./channels.ts";
import { InputError } from "./errors.ts";
import type { Samples, TextColumn } from "./samples.ts";

type Column = Float64Array | Uint32Array | Uint8Array | TextColumn;

/** A field of the schema, with the way its column is wrapped and unwrapped. */
interface Layout {
  field: Field;
  wrap(column: Column): Data;
  unwrap(data: Data): Column;
}

/** The last instant that a Date can hold. */
const MAX_TIME_MS = 8.64e15;
const REMEDY = "Write the batch with Baliza's Arrow schema, which docs/runs.md describes.";
const meta = (key: string, value: string) => new Map([[key, value]]);

/** Validity bits for a column in which `missing`, or NaN, stands for null. */
function nullsOf(values: ArrayLike<number>, missing: number) {
  const nullBitmap = new Uint8Array((values.length + 7) >> 3);
  let nullCount = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === missing || Number.isNaN(values[i])) nullCount++;
    else nullBitmap[i >> 3] |= 1 << (i & 7);
  }
  return { length: values.length, nullCount, nullBitmap: nullCount ? nullBitmap : undefined };
}

/** After a slice the values start at 0, but the validity bits start at `offset`. */
function isNull({ nullBitmap, offset }: Data, row: number): boolean {
  return !((nullBitmap[(offset + row) >> 3] >> ((offset + row) & 7)) & 1);
}

function valuesOf<V extends Float64Array | Uint32Array | Uint8Array>(data: Data, missing: number): V {
  if (data.nullCount === 0) return data.values.subarray(0, data.length);
  const values = data.values.slice(0, data.length);
  for (let i = 0; i < data.length; i++) if (isNull(data, i)) values[i] = missing;
  return values;
}

const timeLayout: Layout = {
  field: new Field("time", new TimestampMillisecond("UTC"), false),
  wrap(time: Float64Array) {
    const data = new BigInt64Array(time.length);
    const halves = new Int32Array(data.buffer);
    for (let i = 0; i < time.length; i++) {
      halves[2 * i] = time[i] % 2 ** 32;
      halves[2 * i + 1] = Math.floor(time[i] / 2 ** 32);
    }
    return makeData({ type: this.field.type, length: time.length, data });
  },
  unwrap(data) {
    if (data.nullCount) throw new InputError("A row has no time", "Give every row a time.");
    const halves = new Int32Array(data.values.buffer, data.values.byteOffset, 2 * data.length);
    const time = new Float64Array(data.length);
    for (let i = 0; i < time.length; i++) {
      time[i] = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
      if (Math.abs(time[i]) > MAX_TIME_MS) throw new InputError("A time is beyond the calendar", REMEDY);
    }
    return time;
  },
};

function plainLayout(field: Field, missing: number): Layout {
  return {
    field,
    wrap: (values: Float64Array) =>
      makeData({ type: field.type, data: values, ...(field.nullable ? nullsOf(values, missing) : {}) }),
    unwrap: (data) => valuesOf(data, missing),
  };
}

function codeLayout(name: string, values: readonly string[]): Layout {
  return {
    ...plainLayout(new Field(name, new Uint8(), true, meta("values", JSON.stringify(values))), 0),
    unwrap(data) {
      const codes = valuesOf<Uint8Array>(data, 0);
      for (let i = 0; i < codes.length; i++) {
        if (codes[i] <= values.length) continue;
        throw new InputError(`The column ${name} has the code ${codes[i]}`, `Use 1 to ${values.length}: ${values}.`);
      }
      return codes;
    },
  };
}

function dictionaryOf(values: string[]) {
  const encoded = values.map((value) => new TextEncoder().encode(value));
  const valueOffsets = new Int32Array(values.length + 1);
  for (let i = 0; i < values.length; i++) valueOffsets[i + 1] = valueOffsets[i] + encoded[i].length;
  const data = new Uint8Array(valueOffsets[values.length]);
  for (let i = 0; i < values.length; i++) data.set(encoded[i], valueOffsets[i]);
  return makeVector(makeData({ type: new Utf8(), length: values.length, valueOffsets, data }));
}

function textLayout(name: string, id: number): Layout {
  const type = new Dictionary(new Utf8(), new Uint32(), id);
  return {
    field: new Field(name, type, true),
    // A slice shares its file's whole dictionary; a batch takes only the values it uses.
    wrap({ codes, values }: TextColumn) {
      const used: string[] = [];
      const places = new Uint32Array(values.length);
      const data = new Uint32Array(codes.length);
      for (let i = 0; i < codes.length; i++) {
        if (codes[i] === 0) continue;
        places[codes[i]] ||= used.push(values[codes[i]]);
        data[i] = places[codes[i]] - 1;
      }
      return makeData({ type, data, dictionary: dictionaryOf(used), ...nullsOf(codes, 0) });
    },
    unwrap(data) {
      const known = new Map([["", 0]]);
      const recoded = Array.from(
        (data.dictionary ?? []) as Iterable<string | null>,
        (value) => known.get(value ?? "") ?? known.set(value ?? "", known.size).size - 1,
      );
      const codes = new Uint32Array(data.length);
      const { values, nullCount } = data;
      for (let i = 0; i < codes.length; i++) {
        if (nullCount && isNull(data, i)) continue;
        const code = recoded[Number(values[i])];
        if (code === undefined) throw new InputError(`The column ${name} points outside its dictionary`, REMEDY);
        codes[i] = code;
      }
      return { codes, values: [...known.keys()] };
    },
  };
}

const LAYOUTS: Layout[] = [
  timeLayout,
  ...NUMBER_NAMES.map((name) =>
    plainLayout(new Field(name, new Float64(), true, meta("unit", NUMBER_CHANNELS[name].unit)), Number.NaN),
  ),
  ...CODE_NAMES.map((name) => codeLayout(name, CODE_CHANNELS[name])),
  ...TEXT_NAMES.map(textLayout),
  plainLayout(new Field("row", new Uint32(), false), 0),
  plainLayout(new Field("source", new Uint8(), false), 0),
  plainLayout(new Field("flags", new Uint8(), false, meta("bits", JSON.stringify(FLAG))), 0),
];

/** Every channel. A code is its value's place in the field's `values`, counted from 1. */
export const SAMPLE_SCHEMA = new Schema(LAYOUTS.map(({ field }) => field));

/** Wraps the channels that are present. Numbers and codes are shared with `samples`, not copied. */
export function toRecordBatch(samples: Samples): RecordBatch {
  const columns = samples as unknown as Record<string, Column>;
  const present = LAYOUTS.filter(({ field }) => columns[field.name]);
  const fields = present.map(({ field }) => field);
  const children = present.map((layout) => layout.wrap(columns[layout.field.name]));
  const data = makeData({ type: new Struct(fields), length: samples.length, nullCount: 0, children });
  return new RecordBatch(new Schema(fields), data);
}

function fits(actual: DataType, expected: DataType): boolean {
  if (DataType.isTimestamp(expected)) {
    // Arrow's timestamps with a zone count from UTC; one with none is a wall clock of unknown place.
    return DataType.isTimestamp(actual) && actual.unit === TimeUnit.MILLISECOND && Boolean(actual.timezone);
  }
  if (DataType.isDictionary(expected)) return DataType.isDictionary(actual) && DataType.isUtf8(actual.dictionary);
  return String(actual) === String(expected);
}

/** Reads the columns that the schema knows, and leaves any others. */
export function fromRecordBatch(batch: RecordBatch): Samples {
  const samples: Record<string, Column | number> = { length: batch.numRows };
  for (const layout of LAYOUTS) {
    const { name, type } = layout.field;
    const data = batch.data.children[batch.schema.fields.findIndex((field) => field.name === name)];
    if (!data) continue;
    if (!fits(data.type, type)) throw new InputError(`The column ${name} is ${data.type}, not ${type}`, REMEDY);
    if (data.length !== batch.numRows || data.values.length < data.length) {
      throw new InputError(`The column ${name} is cut short`, REMEDY);
    }
    samples[name] = layout.unwrap(data);
  }
  if (!samples.time) throw new InputError("The batch has no time column", REMEDY);
  return samples as unknown as Samples;
}
