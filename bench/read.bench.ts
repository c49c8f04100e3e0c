import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { plainRunCsv } from "../fixtures/plain-run.ts";
import { readInputFile } from "../ingest/input.ts";
import { readRecording } from "../ingest/read.ts";

const ROWS = 10_000;

async function bestSeconds(work: () => Promise<unknown>): Promise<number> {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return Math.min(...times);
}

/** CSV files to columns, on one core each. */
export default async function read(scale: number) {
  const folder = mkdtempSync(join(tmpdir(), "baliza-bench-"));
  const database = await DuckDBInstance.create(":memory:", { threads: "1" });
  try {
    const files = Array.from({ length: Math.ceil(400 * scale) }, (_, seed) => join(folder, `${seed}.csv`));
    for (const [seed, file] of files.entries()) writeFileSync(file, plainRunCsv({ rows: ROWS, seed }));
    const ours = await bestSeconds(async () => {
      for (const file of files) await readRecording(await readInputFile(file), file, { lineOf: () => undefined });
    });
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
    ];
  } finally {
    database.closeSync();
    rmSync(folder, { recursive: true });
  }
}
