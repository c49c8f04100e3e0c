import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { beforeAll, expect, test } from "vitest";
import { viewColumns } from "../../../analytics/queries/view-columns.ts";
import { checkStatement } from "../../../analytics/sql/guard.ts";
import { exportQuery, runQuery } from "../../../analytics/sql/query.ts";
import { baliza, scratch } from "../../support/cli.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

let store;
beforeAll(async () => {
  store = await newStore();
  await ingestTexts(store, [runCsv({ speed: 190, driver: "D-017", run: "of D-017", event: "by D-017" })]);
});

test.each([
  "DELETE FROM runs",
  "SELECT 1; SELECT 2",
  "COPY runs TO 'out.csv'",
  "FROM settings",
  "FROM main.runs",
  "FROM 'other.csv'",
  "SELECT (SELECT count(*) FROM read_text('other.csv'))",
  "FROM runs JOIN query_table('settings') ON true",
  "FROM range((SELECT count(*) FROM duckdb_views()))",
  "DESCRIBE FROM query('FROM settings')",
  "SELECT current_setting('allowed_paths')",
  "SELECT pg_get_viewdef(1)",
  "SELECT 'FROM runs'.json_serialize_plan()",
  "FROM (WITH duckdb_views AS (SELECT 1) SELECT 1), duckdb_views",
  'FROM (WITH "other.csv" AS (SELECT 1) SELECT 1), "other.csv"',
  "SHOW ALL TABLES",
])("refuses %s", (sql) => expect(checkStatement(store, sql)).rejects.toMatchObject({ name: "InputError" }));

test("gives numbers as numbers, and says when rows were cut", async () => {
  const sql = `WITH s AS (FROM samples) SELECT seq, time::DATE AS day, median(speed) OVER () AS usual,
    row_number() OVER (ORDER BY seq) AS n FROM s ORDER BY seq`;
  expect(await runQuery(store, sql, { limits: { rows: 1 } })).toMatchObject({
    rows: [{ seq: 0, day: "2024-03-12", usual: 190, n: 1 }],
    truncated: true,
  });
});

test.each([
  ["SELECT sum(hash(i)) FROM range(1000000000000) t(i)", { seconds: 1 }, /time limit/],
  ["SELECT len(list(i)) FROM range(100000000) t(i)", { memoryMb: 64 }, /memory limit/],
  ["SELECT if(i > 400000, 'x', '1')::INT AS n FROM range(500000) t(i)", { rows: 1e6 }, /Conversion Error/],
])("stops %s", (sql, limits, message) => expect(runQuery(store, sql, { limits })).rejects.toThrow(message));

test("with pseudonyms no view names the driver", async () => {
  const all = (await viewColumns(store))
    .map(({ name }) => `SELECT v::VARCHAR AS text FROM ${name} v`)
    .join(" UNION ALL ");
  const text = async (options) => JSON.stringify((await runQuery(store, all, options)).rows);
  expect(await text({})).toContain("D-017");
  const masked = await text({ pseudonym: () => "P-1" });
  expect(masked).toContain("P-1");
  expect(masked).not.toContain("D-017");
});

test("the manual lists every column of every view", async () => {
  const sections = readFileSync("docs/sql.md", "utf8").split("\n## ");
  for (const { name, columns } of await viewColumns(store)) {
    const listed = sections.find((section) => section.startsWith(`${name}\n`)).matchAll(/`(\w+)`/g);
    expect([...listed].map((match) => match[1]).sort()).toEqual(columns.map((column) => column.name).sort());
  }
});

test("the command writes a table, JSON, CSV and Parquet", async () => {
  const cwd = scratch({ "run.csv": runCsv({ train: "=1+1" }), "line.json": LINE });
  baliza(["ingest", "run.csv", "--line", "line.json", "--store", "s"], { cwd });
  const query = (...flags) => baliza(["query", "SELECT train, samples FROM runs", "--store", "s", ...flags], { cwd });
  const rows = [{ train: "=1+1", samples: 121 }];
  expect(query().stdout).toMatch(/=1\+1 +121\n1 row/);
  expect(query("--json").json()).toEqual(rows);
  expect(query("--format", "csv").stdout).toBe("\ufefftrain,samples\r\n'=1+1,121\r\n");
  query("--out", "out.parquet");
  expect(await store.rows("FROM read_parquet($file)", { file: join(cwd, "out.parquet") })).toEqual(rows);
});

test("writes Arrow with its types, its nulls and its row limit", async () => {
  const arrowOf = (sql, limits) =>
    exportQuery(store, sql, { format: "arrow", limits }, async (file, { truncated }) => ({
      table: tableFromIPC(readFileSync(file)),
      truncated,
    }));
  const { table, truncated } = await arrowOf(
    `SELECT range AS n, nullif(range % 3, 0)::DOUBLE AS some, time, time::DATE AS day, driver, speed > 100 AS fast,
       1.5 AS exact, [1, 2] AS list, NULL::VARCHAR AS nothing FROM range(6000), samples WHERE seq = 0 ORDER BY n`,
    { rows: 5000 },
  );
  expect([table.numRows, table.getChild("some").nullCount, truncated]).toEqual([5000, 1667, true]);
  expect(table.get(4999).toJSON()).toEqual({
    n: 4999n,
    some: 1,
    time: Date.parse("2024-03-12T10:00:00Z"),
    day: Date.parse("2024-03-12"),
    driver: "D-017",
    fast: true,
    exact: 1.5,
    list: "[1,2]",
    nothing: null,
  });
  const empty = await arrowOf("SELECT id FROM runs WHERE false");
  expect([empty.table.schema.names, empty.table.numRows, empty.truncated]).toEqual([["id"], 0, false]);
  await expect(
    arrowOf("SELECT if(range < 900000, '1', 'late')::INTEGER FROM range(1000000)", { rows: 1e7 }),
  ).rejects.toThrow(/late/);
});

test("samples.time is UTC, and turns into local time as the manual says", async () => {
  const sql =
    "SELECT strftime(time AT TIME ZONE 'UTC' AT TIME ZONE 'Europe/Madrid', '%H:%M') AS local FROM samples WHERE seq = 0";
  expect((await runQuery(store, sql)).rows).toEqual([{ local: "11:00" }]);
});
