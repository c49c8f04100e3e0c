/**
 * Samples go from their typed arrays straight to Parquet. By way of a DuckDB table the same file took a third of
 * an ingest, since each row of every unchanging state was copied and examined.
 */

import { randomUUID } from "node:crypto";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { sha256 } from "../../model/digest.ts";
import { type Samples, sliceSamples } from "../../model/samples.ts";
import { samplePath, temporaryPath, writeDurably } from "../core/files.ts";
import { PROVENANCE_NAMES } from "./layout.ts";
import { type Chunk, type NumberPart, numberChunk, type TextPart, textChunk } from "./parquet/chunks.ts";
import { type ColumnType, parquetFile } from "./parquet/file.ts";

export interface RunSamples {
  id: string;
  samples: Samples;
}

export interface SampleFile {
  name: string;
  rows: number;
  /** Absent from the messages of a stream worker of the first release. */
  sha256?: string;
}

/** A run, or a stretch of a long one from its row `first`. */
interface Piece extends RunSamples {
  first: number;
}

interface Column {
  name: string;
  type: ColumnType;
  recordedIn(samples: Samples): boolean;
  chunk(pieces: Piece[], rows: number): Chunk;
}

/** Small enough that reading one run decodes little besides it. */
const GROUP_ROWS = 32_768;

function column<P>(
  name: string,
  type: ColumnType,
  encode: (parts: (P | number)[], rows: number) => Chunk,
  partOf: (piece: Piece) => P | undefined,
): Column {
  return {
    name,
    type,
    recordedIn: (samples) => name === "run_id" || name === "seq" || Boolean(samples[name as keyof Samples]),
    chunk: (pieces, rows) =>
      encode(pieces.length > 0 ? pieces.map((piece) => partOf(piece) ?? piece.samples.length) : [rows], rows),
  };
}

const texts = (name: string, partOf: (piece: Piece) => TextPart | undefined): Column =>
  column<TextPart>(name, "text", textChunk, partOf);
const numbers = (name: string, type: ColumnType, partOf: (piece: Piece) => NumberPart | undefined): Column =>
  column<NumberPart>(
    name,
    type,
    (parts, rows) => numberChunk(parts, rows, typeof type === "number" ? 10 ** type : 1),
    partOf,
  );

const COLUMNS: Column[] = [
  texts("run_id", ({ id, samples }) => ({ rows: samples.length, words: [id] })),
  numbers("seq", "integer", ({ first, samples: { length } }) => ({ first, length })),
  numbers("time", "timestamp", ({ samples }) => samples.time),
  ...NUMBER_NAMES.map((name) => numbers(name, NUMBER_CHANNELS[name].decimals, ({ samples }) => samples[name])),
  ...CODE_NAMES.map((name) => {
    const words = ["", ...CODE_CHANNELS[name]];
    return texts(name, ({ samples: { [name]: codes } }) => codes && { rows: codes.length, words, codes });
  }),
  ...TEXT_NAMES.map((name) =>
    texts(
      name,
      ({ samples: { [name]: text } }) => text && { rows: text.codes.length, words: text.values, codes: text.codes },
    ),
  ),
  ...PROVENANCE_NAMES.map((name) => numbers(name, "integer", ({ samples: { [name]: values } }) => values)),
];

export const COLUMN_NAMES = new Set(COLUMNS.map(({ name }) => name));
export const emptySampleFile = (): Uint8Array => parquetFile(COLUMNS, []);

/** Encodes runs as they come, so that their arrays need not be kept. A run that it already has is passed over. */
export class SampleWriter {
  private readonly ids = new Set<string>();
  private readonly groups: { rows: number; chunks: Map<Column, Chunk> }[] = [];
  private pieces: Piece[] = [];
  private rows = 0;

  constructor(runs: RunSamples[] = []) {
    for (const run of runs) this.add(run);
  }

  add({ id, samples }: RunSamples): void {
    if (this.ids.has(id)) return;
    this.ids.add(id);
    for (let first = 0; first < samples.length; first += GROUP_ROWS) {
      const piece = sliceSamples(samples, first, first + GROUP_ROWS);
      if (this.rows + piece.length > GROUP_ROWS) this.endGroup();
      this.pieces.push({ id, first, samples: piece });
      this.rows += piece.length;
    }
  }

  private endGroup(): void {
    const { pieces, rows } = this;
    const recorded = COLUMNS.filter((it) => pieces.some(({ samples }) => it.recordedIn(samples)));
    this.groups.push({ rows, chunks: new Map(recorded.map((it) => [it, it.chunk(pieces, rows)])) });
    this.pieces = [];
    this.rows = 0;
  }

  /** The file, once at least one run was added. */
  bytes(): Uint8Array {
    if (this.rows > 0) this.endGroup();
    const columns = COLUMNS.filter((it) => this.groups.some(({ chunks }) => chunks.has(it)));
    const groups = this.groups.map(({ rows, chunks }) => ({
      rows,
      chunks: columns.map((it) => chunks.get(it) ?? it.chunk([], rows)),
    }));
    return parquetFile(columns, groups);
  }

  /** Puts the file, if there is any run, durably in the store's folder. It counts for nothing until a commit names it. */
  async save(folder: string, prefix: string, temporary = temporaryPath(folder)): Promise<SampleFile | undefined> {
    if (this.ids.size === 0) return undefined;
    const name = `${prefix}${randomUUID()}.parquet`;
    const bytes = this.bytes();
    await writeDurably(samplePath(folder, name), bytes, temporary);
    return { name, rows: this.groups.reduce((sum, { rows }) => sum + rows, 0), sha256: sha256(bytes) };
  }
}
