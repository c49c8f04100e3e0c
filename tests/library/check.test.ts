import { readFileSync } from "node:fs";
import { Table, TimestampMillisecond, vectorFromArray } from "apache-arrow";
import { expect, test } from "vitest";
import * as library from "../../library/index.ts";
import { baliza } from "../support/cli.ts";

const FILES = { line: "line.yaml", train: "train.yaml", ltv: "ltv.csv", orders: "orders.csv" };
const given = (source) =>
  Object.fromEntries(Object.entries(FILES).map(([key, name]) => [key, source(`examples/${name}`)]));
const content = (name) => ({ name, bytes: readFileSync(name) });

test("the library gives what the command prints, from paths or from bytes", async () => {
  const flags = Object.entries(given(String)).flatMap(([key, path]) => [`--${key}`, path]);
  const { runs } = baliza(["check", "examples/run.csv", ...flags, "--json"]).json();
  expect(runs[0].verdict).toBe("violations");
  expect(await library.check("examples/run.csv", given(String))).toEqual(runs);
  expect(await library.check(content("examples/run.csv"), given(content))).toEqual(runs);
});

const SECONDS = Array.from({ length: 60 }, (_, s) => s);
const TABLE = new Table({
  time: vectorFromArray(
    SECONDS.map((s) => Date.UTC(2024, 2, 12, 10, 0, s)),
    new TimestampMillisecond("UTC"),
  ),
  line: vectorFromArray(SECONDS.map((s) => (s < 30 ? "A" : "B"))),
  pk: vectorFromArray(SECONDS.map((s) => (s < 30 ? 9.1 + s * 0.03 : (s - 30) * 0.03))),
  speed: vectorFromArray(SECONDS.map(() => 108)),
});
const json = (name, value) => ({ name, bytes: Buffer.from(JSON.stringify(value)) });
const LINES = [
  { id: "A", speeds: [{ from: 0, to: 10, limit: 120 }], junctions: [{ pk: 10, line: "B", line_pk: 0 }] },
  { id: "B", speeds: [{ from: 0, to: 10, limit: 80 }] },
].map((line) => json(`${line.id}.json`, { timezone: "UTC", ...line }));

test("an Arrow table over two lines gives what its CSV gives", async () => {
  const csv = ["time,line,pk,speed", ...TABLE.toArray().map((row) => [...row].map(([, value]) => value).join())].join(
    "\n",
  );
  const [fromTable, fromCsv] = await Promise.all(
    [TABLE, { name: "table 1", bytes: Buffer.from(`${csv}\n`) }].map((source) =>
      library.check(source, { line: LINES }),
    ),
  );
  const violations = fromTable[0].findings.filter(({ kind }) => kind === "violation");
  expect(violations).toMatchObject([{ rule: "overspeed", line: "B", limit: 80, observed: 108 }]);
  expect(fromTable).toEqual(fromCsv);
});

test.each(["timetable", "aspects"])("the %s is read", async (key) => {
  await expect(
    library.check(TABLE, { line: LINES, [key]: { name: "given.csv", bytes: new Uint8Array() } }),
  ).rejects.toThrow(/^given\.csv/);
});

test("bad input throws an InputError that names the file", async () => {
  const error = await library
    .check({ name: "empty.csv", bytes: new Uint8Array() }, given(String))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.InputError);
  expect(error.message).toMatch(/^empty\.csv/);
});

test("it exports only what it means to keep", () => {
  expect(Object.keys(library).sort()).toEqual(["InputError", "check"]);
});
