import { readFileSync } from "node:fs";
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
