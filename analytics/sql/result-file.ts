import { open, writeFile } from "node:fs/promises";
import {
  type DuckDBConnection,
  type DuckDBResult,
  DuckDBTypeId,
  type DuckDBValueConverter,
  type JS,
  JSDuckDBValueConverter,
  ResultReturnType,
} from "@duckdb/node-api";
import { literalPath, plain, sqlText } from "../../store/core/duckdb.ts";
import { BYTE_ORDER_MARK, csvLine } from "../export/csv.ts";
import type { Job, ResultSummary } from "./protocol.ts";

const AS_TEXT = new Set([DuckDBTypeId.DATE, DuckDBTypeId.TIME, DuckDBTypeId.TIME_TZ, DuckDBTypeId.INTERVAL]);
const convert: DuckDBValueConverter<JS> = (value, type, inner) =>
  value !== null && AS_TEXT.has(type.typeId) ? String(value) : JSDuckDBValueConverter(value, type, inner);

interface Layout {
  head: string;
  row(values: unknown[], index: number): string;
  tail: string;
}

function jsonLayout(names: string[]): Layout {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  return {
    head: "[",
    row: (values, index) => `${index ? "," : ""}\n{${values.map((it, at) => keys[at] + JSON.stringify(it)).join()}}`,
    tail: "\n]\n",
  };
}

async function writeText(connection: DuckDBConnection, job: Job): Promise<ResultSummary> {
  const { sql, file, limits } = job;
  const result = await connection.stream(sql);
  const names = result.deduplicatedColumnNames();
  const columns = names.map((name, index) => ({ name, type: String(result.columnType(index)) }));
  const csv = { head: BYTE_ORDER_MARK + csvLine(names), row: csvLine, tail: "" };
  const layout: Layout = job.format === "csv" ? csv : jsonLayout(names);
  const handle = await open(file, "w");
  let [rowCount, room, truncated] = [0, limits.resultMb * 2 ** 20, false];
  await handle.appendFile(layout.head);
  for await (const chunk of result) {
    let text = "";
    for (const values of chunk.convertRows(convert)) {
      const line = layout.row(values.map(plain), rowCount);
      room -= line.length;
      truncated = rowCount === limits.rows || room < 0;
      if (truncated) break;
      text += line;
      rowCount++;
    }
    await handle.appendFile(text);
    if (truncated) break;
  }
  await handle.appendFile(layout.tail);
  await handle.close();
  await requireWhole(connection, job, result);
  return { columns, rowCount, truncated };
}

/** A stream that fails halfway just ends. Running the query whole brings out its error. */
async function requireWhole(connection: DuckDBConnection, job: Job, result: DuckDBResult): Promise<void> {
  if (result.returnType !== ResultReturnType.INVALID) return;
  await writeParquet(connection, job);
  throw new Error("The query failed before its last row");
}

/** An Arrow IPC file, also known as Feather. */
async function writeArrow(connection: DuckDBConnection, job: Job): Promise<ResultSummary> {
  const [{ RecordBatchFileWriter }, { batchOf, schemaOf }] = await Promise.all([
    import("apache-arrow"),
    import("./arrow-result.ts"),
  ]);
  const result = await connection.stream(job.sql);
  const [names, types] = [result.deduplicatedColumnNames(), result.columnTypes()];
  const schema = schemaOf(names, types);
  const writer = new RecordBatchFileWriter().reset(undefined, schema);
  const written = writeFile(job.file, writer);
  let [rowCount, room, truncated] = [0, job.limits.resultMb * 2 ** 20, false];
  const write = async (): Promise<void> => {
    for await (const chunk of result) {
      const length = room < 0 ? 0 : Math.min(chunk.rowCount, job.limits.rows - rowCount);
      truncated = length < chunk.rowCount;
      if (length === 0) break;
      const batch = batchOf(schema, types, chunk, length, (index) =>
        chunk.convertColumnValues(index, convert).map(plain),
      );
      writer.write(batch);
      rowCount += length;
      room -= batch.data.byteLength;
    }
    writer.close();
  };
  await Promise.all([write(), written]);
  await requireWhole(connection, job, result);
  return { columns: names.map((name, index) => ({ name, type: String(types[index]) })), rowCount, truncated };
}

async function writeParquet(connection: DuckDBConnection, { sql, file, limits }: Job): Promise<ResultSummary> {
  // As a literal, the statement cannot spill into the COPY around it.
  const query = `FROM query(${sqlText(sql)})`;
  const copied = await connection.run(
    `COPY (${query} LIMIT ${limits.rows}) TO ${sqlText(file)} (FORMAT parquet, COMPRESSION zstd, USE_TMP_FILE false)`,
  );
  const rowCount = copied.rowsChanged;
  const beyond = rowCount === limits.rows && (await connection.run(`${query} LIMIT 1 OFFSET ${rowCount}`)).rowCount;
  const written = await connection.run(`FROM read_parquet(${sqlText(literalPath(file))}) LIMIT 0`);
  const columns = written.columnNames().map((name, index) => ({ name, type: String(written.columnType(index)) }));
  return { columns, rowCount, truncated: Boolean(beyond) };
}

export function writeResult(connection: DuckDBConnection, job: Job): Promise<ResultSummary> {
  return { csv: writeText, json: writeText, parquet: writeParquet, arrow: writeArrow }[job.format](connection, job);
}
