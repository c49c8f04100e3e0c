import { expect, test } from "vitest";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { newStore } from "../../support/store.ts";
import { expectSound, follow, open, press, sees, serve } from "./browser.ts";
import { HOSTILE, smallFleet } from "./small-fleet.ts";

const count = async (store, relation) => (await store.rows(`SELECT count(*) AS n FROM ${relation}`))[0].n;
const VIOLATIONS = "findings WHERE kind = 'violation'";

test("an LTV is previewed before it is saved, in the line's time, and can be withdrawn", async () => {
  const { store } = await smallFleet();
  const page = await open(`${await serve(store)}/ltvs`);
  await press(page, "Add an LTV");
  const values = {
    Id: "LTV-8",
    "From PK": "14+000",
    "To PK": "14,5",
    "Limit (km/h)": "60",
    "Valid from (line's time)": "2024-03-16T10:30",
  };
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
  await press(page, "Preview the change");
  await sees(page, "New: Overspeed · LTV-8");
  await expectSound(page);
  expect(await count(store, VIOLATIONS)).toBe(2);

  await press(page, "Save and check again");
  await sees(page, "from 16 Mar 2024, 10:30");
  expect(await store.rows(`SELECT train FROM ${VIOLATIONS} AND limit_source = 'LTV-8'`)).toEqual([{ train: "3016" }]);

  await press(page, "Withdraw LTV-8");
  await sees(page, "Withdrawn: Overspeed · LTV-8");
  await press(page, "Save and check again");
  await sees(page, /^Saved\./);
  expect(await count(store, VIOLATIONS)).toBe(2);
});

test("an LTV's condition is shown and edited, and its findings cite Adif's code", async () => {
  const { store } = await smallFleet();
  const page = await open(`${await serve(store)}/ltvs`);
  await press(page, "Edit LTV-7");
  await page.getByLabel("Adif's code").fill("000051791");
  await page.getByLabel("Condition", { exact: true }).fill("Only freight trains");
  await press(page, "Preview the change");
  await press(page, "Save and check again");
  await page.getByRole("row", { name: /000051791.*Only freight trains/ }).waitFor();
  expect(await count(store, VIOLATIONS)).toBe(0);
  expect(await count(store, "findings WHERE kind = 'advisory' AND sentence_es LIKE '%000051791%'")).toBe(2);
  await page.goto(new URL("/review?kind=advisory", page.url()).href);
  await page
    .getByRole("link", { name: /Overspeed · .*000051791/ })
    .first()
    .waitFor();
});

test("a line is typed in, and its rulebook is changed later with its limits kept", async () => {
  const store = await newStore({});
  const page = await open(`${await serve(store)}/upload`);
  await follow(page, "I have none: type it in");
  await press(page, "Add a limit");
  const values = {
    "Line number": "C-4",
    "From PK 1": "0",
    "To PK 1": "12+500",
    "Limit (km/h) 1": "100",
    "From PK 2": "12,5",
    "To PK 2": "20",
    "Limit (km/h) 2": "80",
  };
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
  await expectSound(page);
  await press(page, "Preview the change");
  await press(page, "Save");
  await press(page, "Edit C-4");
  await page.getByLabel("Rulebook").selectOption("nec-1997");
  await press(page, "Preview the change");
  await press(page, "Save");
  await sees(page, /^Saved\./);
  expect((await readLibrary(store)).lines).toMatchObject([
    {
      id: "C-4",
      rulebook: "nec-1997",
      timezone: "Europe/Madrid",
      speeds: [
        { from: 0, to: 12.5, limit: 100 },
        { from: 12.5, to: 20, limit: 80 },
      ],
    },
  ]);
});

test("what is typed, and the focus, outlast a change of filter and of language", async () => {
  const { store } = await smallFleet();
  const page = await open(`${await serve(store)}/ltvs`);
  await press(page, "Add an LTV");
  await page.getByLabel("Note", { exact: true }).fill("half typed");
  const filter = page.getByRole("search").getByRole("combobox");
  await filter.focus();
  await filter.selectOption("900");
  await page.getByRole("link", { name: "Clear" }).waitFor();
  expect(await filter.evaluate((element) => element === document.activeElement)).toBe(true);
  await press(page, "Español");
  expect(await page.getByLabel("Nota", { exact: true }).inputValue()).toBe("half typed");
});

test("a train document is edited, and its runs are checked again", async () => {
  const { store } = await smallFleet();
  const page = await open(`${await serve(store)}/trains`);
  await press(page, "Edit 2100");
  await page.getByLabel("Type (km/h)").fill("70");
  await press(page, "Preview the change");
  await press(page, "Save and check again");
  await sees(page, "Saved. Runs checked again: 1.");
  expect(await store.rows(`SELECT cause, "limit" FROM ${VIOLATIONS} AND train = '2100'`)).toEqual([
    { cause: "train", limit: 70 },
  ]);
  expect(await page.getByRole("row", { name: /^2100/ }).innerText()).toContain("200\u00a0m");
});

test("the live page follows an open run with no reload", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/live`);
  await sees(page, "No stream is connected");
  const now = new Date().toISOString();
  const worker = {
    id: "w",
    topic: "trains",
    lag: 0,
    messages: 1,
    rows: 9,
    dead_letters: 0,
    started_at: now,
    seen_at: now,
  };
  const run = { source: "s", train: HOSTILE, line: "900", start: now, end: now, pk: 12.3, speed: 97, samples: 9 };
  await store.write("test", async (tx) => {
    await tx.insert("stream_workers", [{ ...worker, partitions: [0] }]);
    await tx.insert("open_runs", [
      { ...run, verdict: "compliant", violations: 0, advisories: 0, findings: "[]", updated_at: now },
    ]);
  });
  await sees(page, "Receiving");
  await sees(page, "12+300");
  await store.write("test", (tx) => tx.rows("UPDATE open_runs SET pk = 13.4"));
  await sees(page, "13+400");
  await expectSound(page);
});
