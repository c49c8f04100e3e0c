import { randomUUID } from "node:crypto";
import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import type { Samples } from "../../model/samples.ts";
import { sqlText, withConnection } from "../store/duckdb.ts";
import { publish, samplePath, temporaryPath } from "../store/files.ts";
import { decimalType, PROVENANCE, PROVENANCE_NAMES } from "./layout.ts";
import { coded, constant, counting, integers, nulls, scaled, type VectorFiller, vectorAppender } from "./stage.ts";

export interface RunSamples {
  id: string;
  samples: Samples;
}

export interface SampleFile {
  name: string;
  rows: number;
}

interface Column {
  name: string;
  /** A type, or the members of an ENUM, which Parquet keeps as dictionary text at no cost for each row. */
  type: string | readonly string[];
  /** Undefined where the run lacks the channel. */
  filler(run: RunSamples, index: number): VectorFiller | undefined;
}

function textColumn(name: (typeof TEXT_NAMES)[number], runs: RunSamples[]): Column {
  const dictionaries = new Set(runs.map(({ samples }) => samples[name]?.values ?? []));
  const words = [...new Set(["", ...[...dictionaries].flat()])];
  const places = new Map(words.map((word, place) => [word, place]));
  const members = new Map(
    [...dictionaries].map((values) => [values, Uint32Array.from(values, (v) => places.get(v) ?? 0)]),
  );
  return {
    name,
    type: words,
    filler: ({ samples: { [name]: text } }) =>
      text && coded(text.codes, members.get(text.values) as Uint32Array, words.length),
  };
}

function codeColumn(name: (typeof CODE_NAMES)[number]): Column {
  const words = ["", ...CODE_CHANNELS[name]];
  const members = Uint32Array.from(words.keys());
  return {
    name,
    type: words,
    filler: ({ samples: { [name]: codes } }) => codes && coded(codes, members, words.length),
  };
}

function columnsOf(runs: RunSamples[]): Column[] {
  const recorded = <N extends keyof Samples>(names: N[]): N[] =>
    names.filter((name) => runs.some(({ samples }) => samples[name]));
  return [
    { name: "run_id", type: runs.map(({ id }) => id), filler: (_run, index) => constant(index, runs.length) },
    { name: "seq", type: "UINTEGER", filler: () => counting },
    { name: "time", type: "TIMESTAMP_MS", filler: ({ samples }) => scaled(samples.time, 1) },
    ...recorded(NUMBER_NAMES).map(
      (name): Column => ({
        name,
        type: decimalType(name),
        filler: ({ samples: { [name]: values } }) => values && scaled(values, 10 ** NUMBER_CHANNELS[name].decimals),
      }),
    ),
    ...recorded(CODE_NAMES).map(codeColumn),
    ...recorded(TEXT_NAMES).map((name) => textColumn(name, runs)),
    ...recorded(PROVENANCE_NAMES).map(
      (name): Column => ({
        name,
        type: PROVENANCE[name],
        filler: ({ samples: { [name]: values } }) => values && integers(values),
      }),
    ),
  ];
}

/** Temporary objects belong to the connection, and go when it closes. */
function stagingSql(columns: Column[]): string {
  const types = columns.flatMap(({ name, type }) =>
    typeof type === "string"
      ? []
      : `CREATE TEMP TYPE "${name}_words" AS ENUM (SELECT unnest(from_json(${sqlText(JSON.stringify(type))}, '["VARCHAR"]')));`,
  );
  const fields = columns.map(({ name, type }) => `"${name}" ${typeof type === "string" ? type : `"${name}_words"`}`);
  return `${types.join("\n")} CREATE TEMP TABLE staged (${fields.join(", ")})`;
}

async function stage(connection: DuckDBConnection, runs: RunSamples[]): Promise<void> {
  const columns = columnsOf(runs);
  await connection.run(stagingSql(columns));
  const appender = await connection.createAppender("staged");
  const append = vectorAppender(appender);
  for (const [index, run] of runs.entries()) {
    append(
      columns.map((column) => column.filler(run, index) ?? nulls),
      run.samples.length,
    );
  }
  appender.closeSync();
}

/**
 * Writes the samples of some runs as one durable Parquet file in the store's folder. It counts for
 * nothing until a commit names it. `database` is only a workbench, and may be in memory.
 */
export async function writeSampleFile(
  database: DuckDBInstance,
  folder: string,
  prefix: string,
  given: RunSamples[],
  temporary: string = temporaryPath(folder),
): Promise<SampleFile> {
  const runs = [...new Map(given.map((run) => [run.id, run])).values()];
  const name = `${prefix}${randomUUID()}.parquet`;
  await withConnection(database, async (connection) => {
    await stage(connection, runs);
    // With no dictionary, numbers are stored as differences, which suits values that change little by little.
    await connection.run(
      `COPY staged TO ${sqlText(temporary)} (FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 1)`,
    );
  });
  await publish(temporary, samplePath(folder, name));
  return { name, rows: runs.reduce((sum, run) => sum + run.samples.length, 0) };
}
