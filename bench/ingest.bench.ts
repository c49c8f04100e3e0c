import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Figure } from "./figure.ts";
import { against, baliza, inScratch, medians, script } from "./processes.ts";
import { bytesIn, referenceFlags, writeRecordings } from "./recordings.ts";

const COLUMNS = `{ time: 'TIMESTAMP', vehicle: 'VARCHAR', train: 'VARCHAR', line: 'VARCHAR', pk: 'DOUBLE', speed: 'DOUBLE',
  regime: 'VARCHAR', track: 'VARCHAR', cab_limit: 'DOUBLE', brake: 'VARCHAR', brake_pipe: 'DOUBLE' }`;

const copyWithDuckDb = (runs: string, parquet: string): string => `
  import { DuckDBConnection } from "@duckdb/node-api";
  const connection = await DuckDBConnection.create();
  await connection.run(\`COPY (FROM read_csv('${runs}/*.csv', header = true, auto_detect = false, columns = ${COLUMNS}))
    TO '${parquet}' (FORMAT parquet, COMPRESSION zstd)\`);`;

/** On the demo fleet, since the files above repeat eight journeys and would flatter it. */
function storedSize(folder: string, scale: number): Figure {
  const [store, runs] = [join(folder, "demo"), String(Math.ceil(360 * scale))];
  baliza("demo", "--store", store, "--runs", runs, "--no-serve");
  const sql = "SELECT (SELECT sum(bytes) FROM originals) AS text, (SELECT sum(samples) FROM runs) AS rows";
  const [{ text, rows }] = JSON.parse(baliza("query", sql, "--store", store, "--json").output);
  const stored = bytesIn(join(store, "samples"));
  return {
    work: "the demo fleet's stored samples",
    beside: "their CSV",
    value: stored / text,
    unit: "of the size",
    must: ["at most", 0.1],
    detail: `${(stored / rows).toFixed(1)} bytes a row against ${(text / rows).toFixed(1)}`,
  };
}

export default (scale: number): Promise<Figure[]> =>
  inScratch((folder) => {
    const files = Math.ceil(400 * scale);
    const [runs, store] = [writeRecordings(join(folder, "runs"), files), join(folder, "store")];
    const flags = referenceFlags(folder);
    const [ingest, copy] = medians(
      5,
      () => {
        rmSync(store, { recursive: true, force: true });
        return baliza("ingest", runs, "--store", store, ...flags);
      },
      () => script(copyWithDuckDb(runs, join(folder, "copy.parquet"))),
    );
    const [check, load] = medians(
      11,
      () => baliza("check", join(runs, "0.csv"), ...flags),
      () => script('import "apache-arrow"; import "zod"; import "@duckdb/node-api";'),
    );
    return [
      {
        work: `\`ingest\` of ${files} CSV files of 10,000 rows`,
        beside: "DuckDB copying them to zstd Parquet",
        value: ingest.seconds / copy.seconds,
        unit: "times its time",
        must: ["at most", 3],
        aim: 1,
        detail: against(ingest, copy),
      },
      {
        work: "`check` of one run of 10,000 rows",
        beside: "Node loading apache-arrow, zod and DuckDB",
        value: check.seconds / load.seconds,
        unit: "times its time",
        must: ["at most", 2],
        aim: 1,
        detail: against(check, load),
      },
      storedSize(folder, scale),
    ];
  });
