import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { readInputFile } from "../ingest/input.ts";
import { readRecording } from "../ingest/read.ts";
import { SIMD } from "../ingest/table/simd.ts";

import { ROWS_PER_FILE as ROWS, recording } from "./recordings.ts";

async function bestSeconds(work: () => Promise<unknown>): Promise<number> {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return Math.min(...times);
}

/** Simulated CSV files that all differ, with noise, event rows and empty cells, to columns, on one core each. */
export default async function read(scale: number) {
  const folder = mkdtempSync(join(tmpdir(), "baliza-bench-"));
  const database = await DuckDBInstance.create(":memory:", { threads: "1" });
  try {
    const files = Array.from({ length: Math.ceil(400 * scale) }, (_, seed) => join(folder, `${seed}.csv`));
    for (const [seed, file] of files.entries()) writeFileSync(file, recording(seed));
    const readAll = async (): Promise<void> => {
      for (const file of files) await readRecording(await readInputFile(file), file, { lineOf: () => undefined });
    };
    const ours = await bestSeconds(readAll);
    const { fromBytes } = SIMD;
    SIMD.fromBytes = Number.POSITIVE_INFINITY;
    const plain = await bestSeconds(readAll).finally(() => Object.assign(SIMD, { fromBytes }));
    const connection = await database.connect();
    const described = await connection.runAndReadAll("DESCRIBE FROM read_csv($1)", [files[0]]);
    const columns = described.getRows().map(([name, type]) => `'${name}': '${type}'`);
    const sql = `SELECT count(COLUMNS(*)) FROM read_csv($1, header = true, auto_detect = false, columns = {${columns}})`;
    const theirs = await bestSeconds(() => connection.runAndReadAll(sql, [join(folder, "*.csv")]));
    const rate = (seconds: number): string => ((files.length * ROWS) / seconds / 1e6).toFixed(1);
    return [
      {
        work: `reading ${files.length} CSV files of 10,000 rows and ${columns.length} columns, on one core`,
        beside: "DuckDB's CSV reader on one core, column types given",
        value: ours / theirs,
        unit: "times its time",
        aim: 1,
        detail: `${rate(ours)} against ${rate(theirs)} million rows a second`,
      },
      {
        work: "reading the same files with WebAssembly SIMD",
        beside: "the plain JavaScript path",
        value: plain / ours,
        unit: "times its speed",
        detail: `${rate(ours)} against ${rate(plain)} million rows a second`,
      },
    ];
  } finally {
    database.closeSync();
    rmSync(folder, { recursive: true });
  }
}
