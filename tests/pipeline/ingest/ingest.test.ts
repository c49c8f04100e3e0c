import { expect, test } from "vitest";
import { sha256 } from "../../../model/digest.ts";
import { checkInputs } from "../../../pipeline/judging/check.ts";
import { readOriginal } from "../../../store/originals.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { createResolver } from "../../../store/reference/resolver.ts";
import { readJudgedRun } from "../../../store/runs.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

const tooFast = (second) => (second >= 40 && second < 60 ? 165 : 158);
const journey = { vehicle: "100-012", train: "2100", speed: tooFast };
const count = async (store, relation) => (await store.rows(`SELECT count(*) AS n FROM ${relation}`))[0].n;

test("a stored run has its samples, its original bytes, and the findings that check gives", async () => {
  const store = await newStore();
  const text = runCsv(journey);
  const { added } = await ingestTexts(store, [text]);
  const input = { name: "run.csv", bytes: Buffer.from(text) };
  const [checked] = (await checkInputs([input], createResolver(await readLibrary(store)))).runs;
  const stored = await readJudgedRun(store, added[0]);

  expect(stored.run.id).toBe(checked.run.id);
  const instants = (finding) => ({ ...finding, start: Date.parse(finding.start), end: Date.parse(finding.end) });
  expect(stored.judgement.findings.map(instants)).toEqual(checked.judgement.findings.map(instants));
  expect(stored.judgement.not_assessed).toEqual(checked.judgement.not_assessed);
  expect(Buffer.from(await readOriginal(store.folder, sha256(text))).toString()).toBe(text);
  expect(await store.rows("SELECT verdict, line, max_speed FROM runs")).toEqual([
    { verdict: "violations", line: "900", max_speed: 165 },
  ]);
  expect(await store.rows("SELECT time, speed, vehicle, row FROM samples WHERE seq = 40")).toEqual([
    { time: "2024-03-12T10:00:40.000Z", speed: 165, vehicle: "100-012", row: 42 },
  ]);
  expect(await count(store, "not_assessed")).toBe(checked.judgement.not_assessed.length);
});

test("storing a file twice changes nothing", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv(journey), runCsv(journey)]);
  const entries = await count(store, "custody_log");
  const again = await ingestTexts(store, [runCsv(journey)]);
  expect(again.outcomes.map(({ status }) => status)).toEqual(["unchanged"]);
  await ingestTexts(store, [runCsv(journey)], { reread: true });
  expect(await count(store, "custody_log")).toBe(entries);
  expect(await Promise.all(["runs", "findings", "samples"].map((name) => count(store, name)))).toEqual([1, 1, 121]);
});

test("the same run saved another way is one run with two originals", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv(journey)]);
  await ingestTexts(store, [runCsv(journey).replaceAll("\n", "\r\n")]);
  expect(await Promise.all(["runs", "samples", "originals"].map((name) => count(store, name)))).toEqual([1, 121, 2]);
});

test("a bad file is reported and the rest go on", async () => {
  const store = await newStore();
  const { outcomes } = await ingestTexts(store, ["", runCsv(journey)]);
  expect(outcomes).toMatchObject([
    { status: "failed", error: expect.stringMatching(/^run-0.csv/) },
    { status: "stored" },
  ]);
  expect(await count(store, "runs")).toBe(1);
});

test.each(["first", "last"])(
  "a journey cut short by a download gives way to the whole one that came %s",
  async (when) => {
    const store = await newStore();
    const texts = [runCsv(journey), runCsv({ ...journey, seconds: 80 })];
    for (const text of when === "first" ? texts : texts.reverse()) await ingestTexts(store, [text]);
    expect(await store.rows("SELECT samples FROM runs")).toEqual([{ samples: 121 }]);
    expect(await Promise.all(["findings", "samples", "run_records"].map((name) => count(store, name)))).toEqual([
      1, 121, 2,
    ]);
  },
);

test("recordings that overlap and differ are both kept, and the event they share counts once", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv(journey)]);
  const { overlapping } = await ingestTexts(store, [runCsv({ ...journey, seconds: 80, brake_pipe: 5 })]);
  expect(overlapping).toHaveLength(1);
  expect(await store.rows("SELECT verdict FROM runs")).toEqual([{ verdict: "violations" }, { verdict: "violations" }]);
  expect(await count(store, "findings")).toBe(1);
});

test("reading a file again with a corrected profile replaces its runs, and can be undone", async () => {
  const store = await newStore();
  const text = runCsv(journey);
  await ingestTexts(store, [text], { profile: { clock_offset: 3600 } });
  await ingestTexts(store, [text], { reread: true });
  expect(await store.rows("SELECT start FROM findings")).toEqual([{ start: "2024-03-12T10:00:40.000Z" }]);
  await ingestTexts(store, [text], { reread: true, profile: { clock_offset: 3600 } });
  expect(await store.rows("SELECT start FROM findings")).toEqual([{ start: "2024-03-12T11:00:40.000Z" }]);
  expect(await Promise.all(["runs", "run_records"].map((name) => count(store, name)))).toEqual([1, 2]);
});

test("a run on a line that the store does not know is kept, and is not cleared", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [runCsv({ line: "777" })]);
  const { judgement } = await readJudgedRun(store, added[0]);
  expect(judgement.verdict).toBe("incomplete");
  expect(judgement.quality[0].message).toMatch(/no data for line 777/);
});

test("a finding goes to whoever drove at the time", async () => {
  const store = await newStore();
  await ingestTexts(store, [
    runCsv({
      ...journey,
      seconds: 300,
      driver: (second) => (second < 100 ? "D-1" : "D-2"),
      speed: (second) => (second > 200 ? 165 : 158),
    }),
  ]);
  expect(await store.rows("SELECT driver FROM findings")).toEqual([{ driver: "D-2" }]);
});
