import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { type Samples, sliceSamples } from "../../model/samples.ts";
import { execute, literalPath, type Parameters, sqlOn, sqlText, withConnection } from "../core/duckdb.ts";
import { samplePath } from "../core/files.ts";
import { PROVENANCE, PROVENANCE_NAMES } from "./layout.ts";

type Values = Float64Array | Uint32Array | Uint8Array;

/** SQL that gives no NULL, so that its vectors can be copied as they are. */
interface Column {
  name: string;
  sql: string;
  Array: new (length: number) => Values;
}

const WORDED = ["run_id", ...TEXT_NAMES];
const placeIn = (name: string): string => `coalesce(list_position($${name}, "${name}"), 0)`;

const COLUMNS: Column[] = [
  { name: "time", sql: "epoch_ms(time)::DOUBLE", Array: Float64Array },
  ...NUMBER_NAMES.map((name) => ({ name, sql: `coalesce(${name}::DOUBLE, 'NaN'::DOUBLE)`, Array: Float64Array })),
  ...CODE_NAMES.map((name) => ({ name, sql: `${placeIn(name)}::UTINYINT`, Array: Uint8Array })),
  ...WORDED.map((name) => ({ name, sql: `${placeIn(name)}::UINTEGER`, Array: Uint32Array })),
  ...PROVENANCE_NAMES.map((name) => ({
    name,
    sql: `coalesce("${name}", 0)::${PROVENANCE[name]}`,
    Array: name === "row" ? Uint32Array : Uint8Array,
  })),
];

async function readColumns(
  connection: DuckDBConnection,
  columns: Column[],
  from: string,
  parameters: Parameters,
): Promise<Record<string, Values>> {
  const result = await execute(connection, `SELECT ${columns.map(({ sql }) => sql).join(", ")} ${from}`, parameters);
  const chunks = Array.from({ length: result.chunkCount }, (_, index) => result.getChunk(index));
  const length = chunks.reduce((sum, chunk) => sum + chunk.rowCount, 0);
  return Object.fromEntries(
    columns.map((column, index) => {
      const values = new column.Array(length);
      const bytes = new Uint8Array(values.buffer);
      let at = 0;
      for (const { chunk, rowCount } of chunks) {
        const size = rowCount * values.BYTES_PER_ELEMENT;
        bytes.set(duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk, index), size), at);
        at += size;
      }
      return [column.name, values];
    }),
  );
}

/** A file has every channel that any of its runs recorded; each run gets back only its own. */
function withoutEmptyChannels(samples: Samples): Samples {
  for (const name of NUMBER_NAMES) if (name !== "speed" && samples[name]?.every(Number.isNaN)) delete samples[name];
  for (const name of [...CODE_NAMES, ...PROVENANCE_NAMES]) if (!samples[name]?.some(Boolean)) delete samples[name];
  for (const name of TEXT_NAMES) if (!samples[name]?.codes.some(Boolean)) delete samples[name];
  return samples;
}

/** The samples of the given runs in one Parquet file of the store, by run id. A run that is not there is left out. */
export function readSampleFile(
  database: DuckDBInstance,
  folder: string,
  file: string,
  runIds: string[],
): Promise<Map<string, Samples>> {
  return withConnection(database, async (connection) => {
    const sql = sqlOn(connection);
    const source = `FROM read_parquet(${sqlText(literalPath(samplePath(folder, file)))}, hive_partitioning = false)`;
    const ids = runIds.map(sqlText).join(", ");
    // A long IN list becomes a join, which does not keep the rows in order.
    const from = `${source} WHERE ${runIds.length === 1 ? `run_id = ${ids}` : `list_contains([${ids}], run_id)`}`;
    const present = new Set((await execute(connection, `${source} LIMIT 0`)).columnNames());
    const worded = WORDED.filter((name) => present.has(name));
    const mixes = await sql.rows<Record<string, string | null>>(`SELECT DISTINCT "${worded.join('", "')}" ${from}`);
    const wordsOf = (name: string): string[] => [...new Set(mixes.flatMap((mix) => mix[name] || []))].sort();
    const words = Object.fromEntries(worded.map((name) => [name, wordsOf(name)]));
    const columns = COLUMNS.filter(({ name }) => present.has(name));
    const { run_id: owners, ...values } = await readColumns(connection, columns, from, { ...CODE_CHANNELS, ...words });

    const all: Record<string, unknown> = { ...values, length: owners.length };
    for (const name of TEXT_NAMES) if (values[name]) all[name] = { codes: values[name], values: ["", ...words[name]] };
    const runs = new Map<string, Samples>();
    for (let first = 0, end = 0; first < owners.length; first = end) {
      while (end < owners.length && owners[end] === owners[first]) end++;
      runs.set(words.run_id[owners[first] - 1], withoutEmptyChannels(sliceSamples(all as Samples, first, end)));
    }
    return runs;
  });
}
