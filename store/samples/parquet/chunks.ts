/** One column of one row group, from the parts that make it up. */

import { gzipSync } from "node:zlib";
import { bitsFor, Stretches, writeDeltas } from "./encodings.ts";
import {
  CODEC,
  COLUMN_METADATA,
  DATA_PAGE_HEADER,
  DICTIONARY_PAGE_HEADER,
  ENCODING,
  PAGE_HEADER,
  PAGE_TYPE,
  STATISTICS,
  TYPE,
} from "./format.ts";
import { Sink } from "./sink.ts";
import { binary, encode, type Field, i32, i64, list, struct } from "./thrift.ts";

export interface Chunk {
  bytes: Uint8Array;
  /** Their number before compression. */
  unpacked: number;
  /** Its ColumnMetaData, once its place in the file is known. */
  metadata(name: string, offset: number): Field;
}

/** Some rows with no values at all are given by their number. */
export type NumberPart = Float64Array | Uint32Array | Uint8Array | { first: number; length: number } | number;
/** Code 0 is NULL. With no codes, every row has the last word. */
export type TextPart = { rows: number; words: readonly string[]; codes?: Uint8Array | Uint32Array } | number;

interface Page {
  bytes: Uint8Array;
  unpacked: number;
}

/** Most pages are a few bytes, for which setting up zlib's usual tables would take longer than all the rest. */
const LITTLE_MEMORY = { windowBits: 9, memLevel: 1 };

const sink = new Sink();
let scaled = new Float64Array(0);

/** Of what the sink holds. */
function page(type: number, header: Partial<Record<keyof typeof PAGE_HEADER, Field>>): Page {
  const body = sink.take();
  const packed = gzipSync(body, { level: 1, chunkSize: body.length + 64, ...(body.length < 512 && LITTLE_MEMORY) });
  const head = encode(
    struct(PAGE_HEADER, {
      type: i32(type),
      uncompressed_page_size: i32(body.length),
      compressed_page_size: i32(packed.length),
      ...header,
    }),
  );
  return { bytes: Buffer.concat([head, packed]), unpacked: head.length + body.length };
}

function dataPage(present: Stretches, encoding: number, writeValues: () => void): Page {
  present.write(sink, 1);
  const levels = sink.take();
  sink.fixed(levels.length, 4);
  sink.put(levels);
  writeValues();
  return page(PAGE_TYPE.DATA_PAGE, {
    data_page_header: struct(DATA_PAGE_HEADER, {
      num_values: i32(present.total),
      encoding: i32(encoding),
      definition_level_encoding: i32(ENCODING.RLE),
      repetition_level_encoding: i32(ENCODING.RLE),
    }),
  });
}

function chunkOf(
  type: number,
  encodings: number[],
  rows: number,
  data: Page,
  more: { dictionary?: Page; statistics?: Field },
): Chunk {
  const { dictionary, statistics } = more;
  const bytes = dictionary ? Buffer.concat([dictionary.bytes, data.bytes]) : data.bytes;
  const unpacked = data.unpacked + (dictionary?.unpacked ?? 0);
  const dataAt = bytes.length - data.bytes.length;
  return {
    bytes,
    unpacked,
    metadata: (name, offset) =>
      struct(COLUMN_METADATA, {
        type: i32(type),
        encodings: list([ENCODING.RLE, ...encodings].map(i32)),
        path_in_schema: list([binary(name)]),
        codec: i32(CODEC.GZIP),
        num_values: i64(rows),
        total_uncompressed_size: i64(unpacked),
        total_compressed_size: i64(bytes.length),
        data_page_offset: i64(offset + dataAt),
        dictionary_page_offset: dataAt > 0 ? i64(offset) : undefined,
        statistics,
      }),
  };
}

const int64 = (value: number): Field => binary(new Uint8Array(BigInt64Array.of(BigInt(value)).buffer));

/** Adds a part's values to `scaled` from `at` on, and gives the new end. */
function gather(values: Float64Array, scale: number, at: number, present: Stretches): number {
  const into = scaled;
  let end = at;
  let since = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) {
      present.add(1, i - since);
      present.add(0, 1);
      since = i + 1;
    } else into[end++] = Math.floor(value * scale + 0.5);
  }
  present.add(1, values.length - since);
  return end;
}

function rangeOf(values: Float64Array): [least: number, most: number] {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}

/** Whole numbers, none of them NULL: those of an array, or those that count up from one. */
function gatherWhole(part: Exclude<NumberPart, number | Float64Array>, at: number, present: Stretches): number {
  const into = scaled;
  if ("first" in part) for (let i = 0; i < part.length; i++) into[at + i] = part.first + i;
  else into.set(part, at);
  present.add(1, part.length);
  return at + part.length;
}

/** The values times `scale`, as 64-bit integers. NaN is NULL. */
export function numberChunk(parts: NumberPart[], rows: number, scale: number): Chunk {
  if (scaled.length < rows) scaled = new Float64Array(rows);
  const present = new Stretches();
  let count = 0;
  for (const part of parts) {
    if (typeof part === "number") present.add(0, part);
    else if (part instanceof Float64Array) count = gather(part, scale, count, present);
    else count = gatherWhole(part, count, present);
  }
  const values = scaled.subarray(0, count);
  const [least, most] = rangeOf(values);
  const data = dataPage(present, ENCODING.DELTA_BINARY_PACKED, () => writeDeltas(sink, values));
  const statistics = struct(STATISTICS, {
    null_count: i64(rows - count),
    ...(count > 0 && { max_value: int64(most), min_value: int64(least) }),
  });
  return chunkOf(TYPE.INT64, [ENCODING.DELTA_BINARY_PACKED], rows, data, { statistics });
}

function endOfStretch(codes: Uint8Array | Uint32Array, from: number): number {
  const code = codes[from];
  let end = from + 1;
  while (end < codes.length && codes[end] === code) end++;
  return end;
}

export function textChunk(parts: TextPart[], rows: number): Chunk {
  const [present, places] = [new Stretches(), new Stretches()];
  const known = new Map<string, number>();
  const add = (word: string, count: number): void => {
    present.add(word ? 1 : 0, count);
    if (word) places.add(known.get(word) ?? known.set(word, known.size).size - 1, count);
  };
  for (const part of parts) {
    if (typeof part === "number") add("", part);
    else if (!part.codes) add(part.words[part.words.length - 1], part.rows);
    else {
      for (let from = 0, end = 0; from < part.rows; from = end) {
        end = endOfStretch(part.codes, from);
        add(part.words[part.codes[from]], end - from);
      }
    }
  }
  if (known.size === 0)
    return chunkOf(
      TYPE.BYTE_ARRAY,
      [ENCODING.PLAIN],
      rows,
      dataPage(present, ENCODING.PLAIN, () => {}),
      {},
    );
  for (const word of known.keys()) {
    sink.fixed(Buffer.byteLength(word), 4);
    sink.put(Buffer.from(word));
  }
  const dictionary = page(PAGE_TYPE.DICTIONARY_PAGE, {
    dictionary_page_header: struct(DICTIONARY_PAGE_HEADER, {
      num_values: i32(known.size),
      encoding: i32(ENCODING.PLAIN),
    }),
  });
  const width = Math.max(1, bitsFor(known.size - 1));
  const data = dataPage(present, ENCODING.RLE_DICTIONARY, () => {
    sink.byte(width);
    places.write(sink, width);
  });
  return chunkOf(TYPE.BYTE_ARRAY, [ENCODING.PLAIN, ENCODING.RLE_DICTIONARY], rows, data, { dictionary });
}
