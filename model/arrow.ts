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
import {
  CODE_CHANNELS,
  CODE_NAMES,
  FLAG,
  NUMBER_CHANNELS,
  NUMBER_NAMES,
  type NumberChannelName,
  TEXT_NAMES,
} from "./channels.ts";
import { InputError } from "./errors.ts";
import { channelInText } from "./glossary/channels.ts";
import { phrase, type Sentence } from "./phrase.ts";
import type { Samples, TextColumn } from "./samples.ts";
import { unitFactor, unitNamed } from "./units.ts";

type Column = Float64Array | Uint32Array | Uint8Array | TextColumn;

/** A field of the schema, with the way its column is wrapped and unwrapped. */
interface Layout {
  field: Field;
  wrap(column: Column): Data;
  /** `metadata` is the given field's own, which may list other values or name another unit. */
  unwrap(data: Data, metadata: Map<string, string>): Column;
}

/** The last instant that a Date can hold. */
const MAX_TIME_MS = 8.64e15;
const REMEDY = phrase(
  "Write the batch with Baliza's Arrow schema, which docs/runs.md describes.",
  "Escriba el lote con el esquema Arrow de Baliza, que describe el manual.",
);
const refusal = (problem: Sentence): InputError => new InputError(problem, REMEDY);
const namesOf = (name: string) => ({ name, channel: channelInText(name) });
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

/** The batch's own values, unless a null's slot holds something else than `missing`. */
function valuesOf<V extends Float64Array | Uint32Array | Uint8Array>(data: Data, missing: number): V {
  const shared = data.values.subarray(0, data.length);
  if (data.nullCount === 0) return shared;
  const { length, nullBitmap, offset } = data;
  let values = shared;
  for (let i = 0; i < length; i++) {
    // Eight rows that all have values are passed at once.
    if (nullBitmap[(offset + i) >> 3] === 255) i += 7 - ((offset + i) & 7);
    if (!isNull(data, i) || Object.is(values[i], missing)) continue;
    if (values === shared) values = shared.slice();
    values[i] = missing;
  }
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
    if (data.nullCount)
      throw new InputError(
        phrase("A row has no time", "Hay una fila sin hora"),
        phrase("Give every row a time.", "Ponga una hora a cada fila."),
      );
    const halves = new Int32Array(data.values.buffer, data.values.byteOffset, 2 * data.length);
    const time = new Float64Array(data.length);
    for (let i = 0; i < time.length; i++) {
      time[i] = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
      if (Math.abs(time[i]) > MAX_TIME_MS)
        throw refusal(phrase("A time is beyond the calendar", "Hay una hora fuera del calendario"));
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

function numberLayout(name: NumberChannelName): Layout {
  const { unit } = NUMBER_CHANNELS[name];
  return {
    ...plainLayout(new Field(name, new Float64(), true, meta("unit", unit)), Number.NaN),
    unwrap(data, metadata) {
      const values = valuesOf<Float64Array>(data, Number.NaN);
      const given = metadata.get("unit") || unit;
      const factor = given === unit ? 1 : unitFactor(unitNamed(given) ?? given, unit);
      if (factor) return factor === 1 ? values : values.map((value) => value * factor);
      throw refusal(
        phrase("The column {name} is in {given}", "La columna de {channel} está en {given}", {
          ...namesOf(name),
          given,
        }),
      );
    },
  };
}

/** The list that a writer's codes count through. */
export function statesIn(metadata: Map<string, string>): string[] | undefined {
  const states = JSON.parse(metadata.get("values") ?? "null");
  return Array.isArray(states) ? states.map(String) : undefined;
}

function firstUnknown(codes: Uint8Array, ours: number[]): number | undefined {
  for (let i = 0, last = 0; i < codes.length; last = codes[i++]) {
    if (codes[i] !== last && codes[i] > 0 && !ours[codes[i]]) return codes[i];
  }
  return undefined;
}

function codeLayout(name: string, values: readonly string[]): Layout {
  return {
    ...plainLayout(new Field(name, new Uint8(), true, meta("values", JSON.stringify(values))), 0),
    unwrap(data, metadata) {
      const given = statesIn(metadata) ?? values;
      const ours = [0, ...given.map((state) => values.indexOf(state) + 1)];
      const codes = valuesOf<Uint8Array>(data, 0);
      const code = firstUnknown(codes, ours);
      if (code === undefined) return ours.every((own, k) => own === k) ? codes : codes.map((own) => ours[own]);
      const shown = given[code - 1] === undefined ? code : `${code} (${given[code - 1]})`;
      throw new InputError(
        phrase("The column {name} has the code {shown}", "La columna de {channel} tiene el código {code}", {
          ...namesOf(name),
          shown,
          code,
        }),
        phrase("Use 1 to {last}: {list}.", "Use los códigos del 1 al {last}.", {
          last: values.length,
          list: values.join(),
        }),
      );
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

/** A slice shares its file's whole dictionary, with other runs' drivers in it. A batch takes only the values it uses. */
function withOwnValues(column: TextColumn): TextColumn {
  const { codes, values } = column;
  const places = new Uint32Array(values.length);
  const used = [""];
  for (let i = 0; i < codes.length; i++) if (codes[i] > 0) places[codes[i]] ||= used.push(values[codes[i]]) - 1;
  return used.length === values.length ? column : { codes: codes.map((code) => places[code]), values: used };
}

function textLayout(name: string, id: number): Layout {
  const type = new Dictionary(new Utf8(), new Uint32(), id);
  return {
    field: new Field(name, type, true),
    wrap(column: TextColumn) {
      const { codes, values } = withOwnValues(column);
      return makeData({ type, data: codes, dictionary: dictionaryOf(values), ...nullsOf(codes, 0) });
    },
    unwrap(data) {
      const known = new Map([["", 0]]);
      const recoded = Array.from(
        (data.dictionary ?? []) as Iterable<string | null>,
        (value) => known.get(value ?? "") ?? known.set(value ?? "", known.size).size - 1,
      );
      const { values, nullCount, length } = data;
      const asOurs = values instanceof Uint32Array && recoded.every((code, k) => code === k);
      const codes = asOurs ? valuesOf<Uint32Array>(data, 0) : new Uint32Array(length);
      for (let i = 0; i < length; i++) {
        if (nullCount && isNull(data, i)) continue;
        const code = recoded[Number(values[i])];
        if (code === undefined) {
          throw refusal(
            phrase(
              "The column {name} points outside its dictionary",
              "La columna de {channel} apunta fuera de su diccionario",
              namesOf(name),
            ),
          );
        }
        if (!asOurs) codes[i] = code;
      }
      return { codes, values: [...known.keys()] };
    },
  };
}

const LAYOUTS: Layout[] = [
  timeLayout,
  ...NUMBER_NAMES.map(numberLayout),
  ...CODE_NAMES.map((name) => codeLayout(name, CODE_CHANNELS[name])),
  ...TEXT_NAMES.map(textLayout),
  plainLayout(new Field("row", new Uint32(), false), 0),
  plainLayout(new Field("source", new Uint8(), false), 0),
  plainLayout(new Field("flags", new Uint8(), false, meta("bits", JSON.stringify(FLAG))), 0),
];

/** Every channel. A code is its value's place in the field's `values`, counted from 1. */
export const SAMPLE_SCHEMA = new Schema(LAYOUTS.map(({ field }) => field));

/** Wraps the channels that are present, sharing their memory. Only the times are copied, since Arrow counts them in integers. */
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
    const index = batch.schema.fields.findIndex((field) => field.name === name);
    const data = batch.data.children[index];
    if (!data) continue;
    if (!fits(data.type, type)) {
      const types = { ...namesOf(name), given: String(data.type), wanted: String(type) };
      throw refusal(
        phrase(
          "The column {name} is {given}, not {wanted}",
          "La columna de {channel} es de tipo {given}, y no {wanted}",
          types,
        ),
      );
    }
    if (data.length !== batch.numRows || data.values.length < data.length) {
      throw refusal(phrase("The column {name} is cut short", "La columna de {channel} está cortada", namesOf(name)));
    }
    samples[name] = layout.unwrap(data, batch.schema.fields[index].metadata);
  }
  if (!samples.time) throw refusal(phrase("The batch has no time column", "El lote no tiene columna de hora"));
  return samples as unknown as Samples;
}
