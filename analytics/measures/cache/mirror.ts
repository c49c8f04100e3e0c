/**
 * A few columns of a large relation, mirrored in typed arrays. A pass over a million rows then takes milliseconds,
 * where joining the same rows to their reviews in SQL takes longer than a page may.
 */
import type { DuckDBConnection } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { sqlOn } from "../../../store/core/duckdb.ts";
import { keySql } from "../relations.ts";

/** Rows are compared with the store, and read again, in blocks of this many places. */
const BLOCK_PLACES = 8192;

export interface MirrorSource<N extends string, W extends string> {
  /** A query of the stored rows that count: `place`, which is their rowid, and `stamp`, which changes when they do. */
  stamps: string;
  /** A query of any number of rows for each of those places. */
  rows: string;
  /** SQL for each column of numbers. NULL becomes NaN. */
  numbers: Record<N, string>;
  /** Columns of text. */
  words: readonly W[];
}

export interface Words {
  codes: Uint32Array | Uint8Array;
  /** The first is null. */
  values: (string | null)[];
}

export interface Mirror<N extends string = string, W extends string = string> {
  numbers: Record<N | "place", Float64Array>;
  words: Record<W, Words & { codes: Uint32Array; codeOfKey: Map<number, number> }>;
  /** Each block's stamp, and the rows that hold it. */
  blocks: Map<number, { stamp: string; from: number; to: number }>;
}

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
  const words = () => ({ codes: new Uint32Array(), values: [null], codeOfKey: new Map([[0, 0]]) });
  return {
    numbers: Object.fromEntries(["place", ...Object.keys(source.numbers)].map((name) => [name, new Float64Array()])),
    words: Object.fromEntries(source.words.map((name) => [name, words()])),
    blocks: new Map(),
  } as Mirror<N, W>;
}

/** Every row, in order of its code. Rows with the same code keep their order. */
export function rowsByCode(codes: Uint32Array, count: number): Uint32Array {
  const next = new Uint32Array(count + 1);
  for (let row = 0; row < codes.length; row++) next[codes[row] + 1]++;
  for (let code = 1; code < count; code++) next[code] += next[code - 1];
  const rows = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) rows[next[codes[row]]++] = row;
  return rows;
}

type Values = Float64Array | Uint32Array | Uint8Array;

export interface Changes<N extends string> {
  /** The numbers of the rows that were read. */
  fresh: Record<N, Float64Array>;
  /** Puts the changes in, all at once. It gives the same splice for a further column: the kept rows' values, and the fresh ones'. */
  apply(): <V extends Values>(kept: V, fresh: ArrayLike<number>) => V;
}

/** Reads the blocks that differ from the store's, if any do. */
export async function readChanges<N extends string, W extends string>(
  connection: DuckDBConnection,
  source: MirrorSource<N, W>,
  mirror: Mirror<N, W>,
): Promise<Changes<N> | undefined> {
  const sql = sqlOn(connection);
  const stamps = await sql.rows<{ block: number; stamp: string }>(
    `SELECT place // ${BLOCK_PLACES} AS block, bit_xor(hash(place, stamp))::VARCHAR AS stamp
     FROM (${source.stamps}) GROUP BY block ORDER BY block`,
  );
  const changed = stamps.filter(({ block, stamp }) => mirror.blocks.get(block)?.stamp !== stamp).map((it) => it.block);
  if (changed.length === 0 && stamps.length === mirror.blocks.size) return undefined;

  const [first = 0, last = -1] = [changed[0], changed.at(-1)];
  const from = `FROM (${source.rows}) WHERE place >= ${first * BLOCK_PLACES} AND place < ${(last + 1) * BLOCK_PLACES}
    AND place // ${BLOCK_PLACES} IN (${changed.join() || "NULL"})`;
  const keys = Object.fromEntries(source.words.map((name) => [name, keySql(name)]));
  const read = await readNumbers<string>(connection, { place: "place", ...source.numbers, ...keys }, from);
  const lists = source.words.map((name) => `list(DISTINCT ${name}) AS ${name}`);
  const keyed = source.words.map((name) => `[{word: it, key: ${keySql("it")}} FOR it IN ${name}] AS ${name}`);
  const [found] = await sql.rows<Record<W, { key: number; word: string }[] | null>>(
    `SELECT ${keyed.join()} FROM (SELECT ${lists.join()} ${from})`,
  );

  function apply(): ReturnType<Changes<N>["apply"]> {
    const blockOf = new Uint32Array(read.place.length);
    for (let row = 0; row < blockOf.length; row++) blockOf[row] = read.place[row] / BLOCK_PLACES;
    const arrived = rowsByCode(blockOf, last + 1);
    let [length, taken] = [0, 0];
    const pieces = stamps.map(({ block, stamp }) => {
      const old = mirror.blocks.get(block);
      const kept = old?.stamp === stamp;
      const start = taken;
      while (!kept && blockOf[arrived[taken]] === block) taken++;
      const [from, to] = kept ? [old.from, old.to] : [start, taken];
      length += to - from;
      return { block, stamp, kept, from, to, at: length - (to - from) };
    });
    function splice<V extends Values>(old: V, fresh: ArrayLike<number>): V {
      const values = new (old.constructor as new (length: number) => V)(length);
      for (const { kept, from, to, at } of pieces) {
        if (kept) values.set(old.subarray(from, to), at);
        else for (let i = from; i < to; i++) values[at + i - from] = fresh[arrived[i]];
      }
      return values;
    }
    for (const name of Object.keys(mirror.numbers) as N[])
      mirror.numbers[name] = splice(mirror.numbers[name], read[name]);
    for (const name of source.words) {
      const [words, wordKeys] = [mirror.words[name], read[name]];
      const { values, codeOfKey } = words;
      for (const { key, word } of found[name] ?? []) if (!codeOfKey.has(key)) codeOfKey.set(key, values.push(word) - 1);
      const codes = new Uint32Array(wordKeys.length);
      for (let i = 0; i < codes.length; i++) {
        codes[i] = wordKeys[i] === wordKeys[i - 1] ? codes[i - 1] : (codeOfKey.get(wordKeys[i]) ?? 0);
      }
      words.codes = splice(words.codes, codes);
    }
    mirror.blocks = new Map(
      pieces.map(({ block, stamp, from, to, at }) => [block, { stamp, from: at, to: at + to - from }]),
    );
    return splice;
  }
  return { fresh: read as Record<N, Float64Array>, apply };
}
