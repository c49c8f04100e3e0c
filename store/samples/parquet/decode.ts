/**
 * Reads the files that `parquetFile` writes, and no others. It needs no database, so threads can use it, and it tests
 * the checksum of every page that it reads, which DuckDB does not.
 */
import { gunzipSync } from "node:zlib";
import { readDeltas, Stretches } from "./encodings.ts";
import {
  COLUMN_CHUNK,
  COLUMN_METADATA,
  FILE_METADATA,
  MAGIC,
  PAGE_HEADER,
  ROW_GROUP,
  SCHEMA_ELEMENT,
} from "./format.ts";
import { Source } from "./source.ts";
import { readStruct, type Struct } from "./thrift.ts";

/** A dossier's file comes from outside, and must not be able to ask for any amount of memory. */
const MOST_GROUP_ROWS = 2 ** 20;
const MOST_PAGE_BYTES = 2 ** 29;

export interface StoredTexts {
  /** The first is "", which stands for NULL. */
  words: string[];
  codes: Stretches;
}

export interface StoredGroup {
  rows: number;
  /** NULL is NaN. Undefined where the column is absent or all NULL, as with `texts`. */
  numbers(name: string): Float64Array | undefined;
  texts(name: string): StoredTexts | undefined;
}

function pageAt(file: Buffer, offset: unknown): Buffer {
  const source = new Source(file, offset as number);
  const header = readStruct(source);
  const size = Math.min(header[PAGE_HEADER.uncompressed_page_size] as number, MOST_PAGE_BYTES);
  const packed = source.take(header[PAGE_HEADER.compressed_page_size] as number);
  return gunzipSync(packed, { chunkSize: size + 64, maxOutputLength: size + 1 });
}

/** The values of a data page, which of its rows have one, and how many those are. */
function dataOf(file: Buffer, chunk: Struct, rows: number): { source: Source; present: Stretches; count: number } {
  const source = new Source(pageAt(file, chunk[COLUMN_METADATA.data_page_offset]));
  const present = Stretches.read(new Source(source.take(source.fixed(4))), rows, 1);
  return { source, present, count: present.counts.reduce((sum, count, i) => sum + (present.values[i] && count), 0) };
}

function numbersOf(file: Buffer, chunk: Struct, rows: number, places: number): Float64Array | undefined {
  const { source, present, count } = dataOf(file, chunk, rows);
  if (count === 0) return undefined;
  const values = new Float64Array(rows);
  readDeltas(source, values, count, 10 ** places);
  // From the end, each stretch of values moves up to its rows.
  for (let i = present.counts.length - 1, end = rows, next = count; next < end; end -= present.counts[i--]) {
    const length = present.counts[i];
    if (present.values[i] === 0) values.fill(Number.NaN, end - length, end);
    else {
      values.copyWithin(end - length, next - length, next);
      next -= length;
    }
  }
  return values;
}

function textsOf(file: Buffer, chunk: Struct, rows: number): StoredTexts | undefined {
  const { source, present, count } = dataOf(file, chunk, rows);
  if (count === 0) return undefined;
  const places = Stretches.read(source, count, source.byte());
  const codes = new Stretches();
  for (let i = 0, next = 0; i < present.counts.length; i++) {
    if (present.values[i] === 0) codes.add(0, present.counts[i]);
    for (let left = present.values[i] && present.counts[i]; left > 0; ) {
      const some = Math.min(left, places.counts[next]);
      codes.add(places.values[next] + 1, some);
      left -= some;
      places.counts[next] -= some;
      if (places.counts[next] === 0) next++;
    }
  }
  const dictionary = pageAt(file, chunk[COLUMN_METADATA.dictionary_page_offset]);
  const words = [""];
  for (let at = 0, end = 0; at < dictionary.length; at = end) {
    end = at + 4 + dictionary.readUInt32LE(at);
    words.push(dictionary.toString("utf8", at + 4, end));
  }
  return { words, codes };
}

/** A column that is not among `known` is refused, since it may be a known one whose name was damaged. */
export function groupsIn(file: Buffer, known: ReadonlySet<string>): StoredGroup[] {
  const end = file.length - MAGIC.length - 4;
  const footer = readStruct(new Source(file, end - file.readUInt32LE(end)));
  const columns = (footer[FILE_METADATA.schema] as Struct[]).slice(1);
  const places = new Map(columns.map((column, index) => [String(column[SCHEMA_ELEMENT.name]), index]));
  for (const name of places.keys()) if (!known.has(name)) throw new Error(`The Parquet column ${name} is not known`);
  return (footer[FILE_METADATA.row_groups] as Struct[]).map((group) => {
    const rows = group[ROW_GROUP.num_rows] as number;
    if (!(rows <= MOST_GROUP_ROWS)) throw new Error("A Parquet row group has too many rows");
    const chunkAt = (index: number) => (group[ROW_GROUP.columns] as Struct[])[index][COLUMN_CHUNK.meta_data] as Struct;
    return {
      rows,
      numbers(name) {
        const index = places.get(name);
        if (index === undefined) return undefined;
        return numbersOf(file, chunkAt(index), rows, (columns[index][SCHEMA_ELEMENT.scale] as number) ?? 0);
      },
      texts(name) {
        const index = places.get(name);
        return index === undefined ? undefined : textsOf(file, chunkAt(index), rows);
      },
    };
  });
}
