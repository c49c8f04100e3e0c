import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { InputError, messageOf } from "../../model/errors.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import { checkTableSize, EXPORT_AGAIN, MAX_UNPACKED_BYTES, THE_UNPACKED_FILE, tooLarge } from "../limits.ts";
import { scanDelimited } from "./delimited.ts";
import { rowTexts, type Table } from "./grid.ts";

const SETTINGS = {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
  memory_limit: "1GB",
  temp_directory: "",
  threads: "1",
};

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

async function copyAsCsv(connection: DuckDBConnection, from: string, to: string, file: string): Promise<void> {
  const ask = async (sql: string): Promise<number[]> => (await connection.runAndReadAll(sql)).getRows()[0].map(Number);
  await connection.run("SET TimeZone = 'UTC'");
  const [rows] = await ask(`SELECT num_rows FROM parquet_file_metadata(${from})`);
  const [columns, cells, stored] = await ask(
    `SELECT count(DISTINCT column_id), sum(num_values), sum(total_uncompressed_size) FROM parquet_metadata(${from})`,
  );
  checkTableSize(file, { rows, columns, cells });
  // A dictionary can stand for far more text than it holds.
  const asText = `SELECT sum(strlen(concat_ws(',', *COLUMNS(*)))) FROM read_parquet(${from})`;
  if (stored > MAX_UNPACKED_BYTES || (await ask(asText))[0] > MAX_UNPACKED_BYTES) {
    throw tooLarge(THE_UNPACKED_FILE, MAX_UNPACKED_BYTES, { file });
  }
  await connection.run(`COPY (FROM read_parquet(${from})) TO ${to} (FORMAT csv, HEADER)`);
}

/** DuckDB writes the file out as CSV, so that its columns are understood just as any table's are. */
export async function readParquet(bytes: Buffer, file: string): Promise<Table> {
  const folder = await mkdtemp(join(tmpdir(), "baliza-parquet-"));
  const [from, to] = [join(folder, "table.parquet"), join(folder, "table.csv")];
  let database: DuckDBInstance | undefined;
  let connection: DuckDBConnection | undefined;
  try {
    await writeFile(from, bytes);
    database = await DuckDBInstance.create(":memory:", SETTINGS);
    connection = await database.connect();
    await copyAsCsv(connection, literal(from), literal(to), file).catch((error) => {
      if (error instanceof InputError) throw error;
      const cause = messageOf(error).split("\n")[0].replaceAll(from, file);
      const problem = phrase("the Parquet file is damaged ({cause})", "el fichero Parquet está dañado", { cause });
      throw new InputError(problem, EXPORT_AGAIN, { file });
    });
    const grid = scanDelimited(await readFile(to), ",", file);
    // Records count from 1, and the header is none of them.
    grid.lines = grid.lines.map((_, row) => row);
    return {
      file,
      format: "Parquet",
      described: asSentence("Parquet"),
      grid,
      headings: rowTexts(grid, 0),
      headerRow: 0,
      decimal: ".",
    };
  } finally {
    connection?.closeSync();
    database?.closeSync();
    await rm(folder, { recursive: true, force: true });
  }
}
