import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

async function judged(rulebook, entry, runs = [{}]) {
  const store = await newStore({
    lines: [lineSchema.parse({ ...LINE, rulebook })],
    roster: [{ driver: "D-1", ...entry }],
  });
  for (const run of runs) await ingestTexts(store, [runCsv({ driver: "D-1", vehicle: "V", speed: 30, ...run })]);
  const about = (relation) => store.rows(`FROM ${relation} WHERE rule = 'driver-qualification'`);
  return { findings: await about("findings"), notAssessed: await about("not_assessed") };
}

// The run is on 12 March 2024.
test.each([
  ["2023-03-13", 1, []],
  ["2023-03-12", 1, []],
  ["2023-03-11", 1, [{ cause: "line-knowledge", limit: 366, observed: 367, responsible: "operator" }]],
  ["2023-03-11", -1, [{ cause: "line-knowledge" }]],
])("last on the line on %s, running in direction %i", async (last_driven, direction, expected) => {
  expect(await judged("nec-1997", { line: "900", last_driven }, [{ direction }])).toMatchObject({
    findings: expected,
    notAssessed: [],
  });
});

test.each([
  ["2022-03-13", []],
  ["2022-03-12", []],
  ["2022-03-11", [{ cause: "works-certificate" }]],
])("a works certificate of %s", async (works_certificate, expected) => {
  expect((await judged("nav-5-2-0-1", { works_certificate })).findings).toMatchObject(expected);
});

test("a stored run in between keeps the knowledge alive, even when it arrives later", async () => {
  const runs = [{}, { start: "2023-10-01T10:00:00Z" }];
  expect((await judged("nec-1997", { last_driven: "2023-01-01" }, runs)).findings).toEqual([]);
});

test("where retention may have removed the run in between, it is only an advisory", async () => {
  const roster = [{ driver: "D-1", last_driven: "2023-01-01" }];
  const store = await newStore({ lines: [lineSchema.parse({ ...LINE, rulebook: "nec-1997" })], roster });
  await ingestTexts(store, [runCsv({ driver: "D-1", start: "2023-10-01T10:00:00Z" })]);
  await setRetention(store, "test", 90);
  await applyRetention(store, "test", { now: new Date("2024-03-01") });
  await ingestTexts(store, [runCsv({ driver: "D-1" })]);
  expect(await store.rows("SELECT kind FROM findings WHERE rule = 'driver-qualification'")).toEqual([
    { kind: "advisory" },
  ]);
});

test("a long absence from the store alone accuses nobody", async () => {
  const { findings, notAssessed } = await judged("nec-1997", { line: "901", last_driven: "2020-01-01" }, [
    { start: "2021-01-01T10:00:00Z" },
    {},
  ]);
  expect(findings).toEqual([]);
  expect(notAssessed[0].reason).toMatch(/roster does not give last_driven/);
});

test("with no driver it is not assessed", async () => {
  expect((await judged("nec-1997", {}, [{ driver: "" }])).notAssessed[0].reason).toMatch(/no driver channel/);
});
