/**
 * A few columns of a large relation, mirrored in typed arrays by rowid. A pass over a million rows then
 * takes milliseconds, where grouping the same rows in SQL takes most of a second.
 */
import type { DuckDBConnection } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { sqlOn } from "../../store/core/duckdb.ts";

/** Rows are compared with the store, and read again, in blocks of this many. */
const BLOCK_ROWS = 8192;

export interface MirrorSource<N extends string, W extends string> {
  /** A query of the rows that count: `place`, which is their rowid, and `stamp`, which changes when they do. */
  stamps: string;
  /** A query of the same rows, with `place` and whatever the columns need. */
  rows: string;
  /** SQL for each column of numbers. NULL becomes NaN. */
  numbers: Record<N, string>;
  /** Columns of text with few different values. */
  words: readonly W[];
}

export interface Words {
  codes: Uint32Array;
  /** The first is null. */
  values: (string | null)[];
  codeOfKey: Map<number, number>;
}

export interface Mirror<N extends string = never, W extends string = never> {
  /** The places of the rows that count. Other places hold rubbish. */
  all: Uint32Array;
  live: Uint8Array;
  numbers: Record<N, Float64Array>;
  words: Record<W, Words>;
  stamps: Map<number, string>;
}

/** Text as a number that a double holds exactly, and that is 0 for NULL. */
export const keySql = (text: string): string => `if(${text} IS NULL, 0, hash(${text}) >> 11)::DOUBLE`;

/** Each column's SQL as doubles, copied from DuckDB's vectors as they are. NULL becomes NaN. */
export async function readNumbers<C extends string>(
  connection: DuckDBConnection,
  columns: Record<C, string>,
  from: string,
): Promise<Record<C, Float64Array>> {
  const list = Object.values(columns).map((sql) => `coalesce((${sql})::DOUBLE, 'NaN')`);
  const chunks = await (await connection.run(`SELECT ${list} ${from}`)).fetchAllChunks();
  const read = Object.keys(columns).map((name, column) => {
    const parts = chunks.map((it) =>
      duckdb.vector_get_data(duckdb.data_chunk_get_vector(it.chunk, column), 8 * it.rowCount),
    );
    const { buffer, byteOffset, length } = Buffer.concat(parts);
    return [name, new Float64Array(buffer, byteOffset, length / 8)];
  });
  return Object.fromEntries(read);
}

export function emptyMirror<N extends string, W extends string>(source: MirrorSource<N, W>): Mirror<N, W> {
  const words = (): Words => ({ codes: new Uint32Array(), values: [null], codeOfKey: new Map([[0, 0]]) });
  return {
    all: new Uint32Array(),
    live: new Uint8Array(),
    numbers: Object.fromEntries(Object.keys(source.numbers).map((name) => [name, new Float64Array()])),
    words: Object.fromEntries(source.words.map((name) => [name, words()])),
    stamps: new Map(),
  } as Mirror<N, W>;
}

export function grown<A extends Float64Array | Uint32Array | Uint8Array>(values: A, length: number): A {
  if (values.length >= length) return values;
  const larger = new (values.constructor as new (length: number) => A)(Math.ceil(length * 1.1));
  larger.set(values);
  return larger;
}

/** The rows that pass, in their order. Several times faster than a typed array's own `filter`. */
export function where(rows: Uint32Array, passes: (row: number) => unknown): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (passes(rows[i])) kept[count++] = rows[i];
  return kept.subarray(0, count);
}

function placesOf(live: Uint8Array): Uint32Array {
  const places = new Uint32Array(live.length);
  let count = 0;
  for (let place = 0; place < live.length; place++) if (live[place]) places[count++] = place;
  return places.subarray(0, count);
}

function learn(words: Words, found: { key: number; word: string }[], keys: Float64Array, places: Uint32Array): void {
  const { codes, values, codeOfKey } = words;
  for (const { key, word } of found) if (!codeOfKey.has(key)) codeOfKey.set(key, values.push(word) - 1);
  for (let i = 0, code = 0; i < places.length; i++) {
    if (keys[i] !== keys[i - 1]) code = codeOfKey.get(keys[i]) ?? 0;
    codes[places[i]] = code;
  }
}

/**
 * Reads the blocks that differ. Gives a step that puts them in and says which rows came, so that no reader
 * sees half a change.
 */
export async function readChanges<N extends string, W extends string>(
  connection: DuckDBConnection,
  source: MirrorSource<N, W>,
  mirror: Mirror<N, W>,
): Promise<() => Uint32Array> {
  const sql = sqlOn(connection);
  const blocks = await sql.rows<{ block: number; stamp: string }>(
    `SELECT place // ${BLOCK_ROWS} AS block, bit_xor(hash(place, stamp))::VARCHAR AS stamp
     FROM (${source.stamps}) GROUP BY block`,
  );
  const stamps = new Map(blocks.map(({ block, stamp }) => [block, stamp]));
  const changed = [...new Set([...stamps.keys(), ...mirror.stamps.keys()])]
    .filter((block) => stamps.get(block) !== mirror.stamps.get(block))
    .sort((a, b) => a - b);
  if (changed.length === 0) return () => new Uint32Array();

  const end = (changed[changed.length - 1] + 1) * BLOCK_ROWS;
  const from = `FROM (${source.rows}) WHERE place >= ${changed[0] * BLOCK_ROWS} AND place < ${end}
    AND place // ${BLOCK_ROWS} IN (${changed.join()})`;
  const keys = Object.fromEntries(source.words.map((name) => [name, keySql(name)]));
  const read = await readNumbers<string>(connection, { place: "place", ...source.numbers, ...keys }, from);
  const lists = source.words.map((name) => `list(DISTINCT ${name}) AS ${name}`);
  const keyed = source.words.map((name) => `[{word: it, key: ${keySql("it")}} FOR it IN ${name}] AS ${name}`);
  const [found] = await sql.rows<Record<W, { key: number; word: string }[] | null>>(
    `SELECT ${keyed.join()} FROM (SELECT ${lists.join()} ${from})`,
  );

  return () => {
    const places = new Uint32Array(read.place);
    const live = grown(mirror.live, end);
    for (const block of changed) live.fill(0, block * BLOCK_ROWS, (block + 1) * BLOCK_ROWS);
    for (let i = 0; i < places.length; i++) live[places[i]] = 1;
    for (const name of Object.keys(source.numbers) as N[]) {
      const [values, fresh] = [grown(mirror.numbers[name], end), read[name]];
      for (let i = 0; i < places.length; i++) values[places[i]] = fresh[i];
      mirror.numbers[name] = values;
    }
    for (const name of source.words) {
      mirror.words[name].codes = grown(mirror.words[name].codes, end);
      learn(mirror.words[name], found[name] ?? [], read[name], places);
    }
    Object.assign(mirror, { live, stamps, all: placesOf(live) });
    return places;
  };
}
