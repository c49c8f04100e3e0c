import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { LINE, newStore, runCsv } from "../../support/store.ts";
import { expectSound, follow, open, press, sees, serve } from "./browser.ts";
import { HOSTILE, smallFleet, trip } from "./small-fleet.ts";

const file = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
const count = async (store, relation) => (await store.rows(`SELECT count(*) AS n FROM ${relation}`))[0].n;
const VIOLATIONS = "findings WHERE kind = 'violation'";

test("from a dropped recording to its preview, and to its verdict", async () => {
  const store = await newStore();
  const page = await open(await serve(store));
  await follow(page, "Upload a recording");
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "<i>monday.csv"));
      return transfer;
    },
    trip(12, HOSTILE, 175).replace("speed", "Velocidad"),
  );
  await page.dispatchEvent(".drop", "drop", { dataTransfer });

  await sees(page, `Preview: Train ${HOSTILE}`);
  expect(await page.getByRole("row", { name: /^Velocidad/ }).innerText()).toMatch(/Velocidad\s+speed/);
  expect(await count(store, "runs")).toBe(0);
  await expectSound(page);

  await press(page, "Store it");
  await follow(page, `Train ${HOSTILE}`);
  expect(await page.locator(".heading .badge").innerText()).toBe("Violations");
  expect(await store.rows(`SELECT observed, "limit" FROM ${VIOLATIONS}`)).toEqual([{ observed: 175, limit: 160 }]);
});

test("a file that is not understood is mended with a profile, and one too large is refused", async () => {
  const page = await open(`${await serve(await newStore())}/upload`);
  await page
    .getByLabel("Choose files")
    .setInputFiles(file("odd.csv", trip(12, "2100", 100).replace("pk,speed", "c1,c2")));
  await sees(page, "It cannot be stored");
  await expectSound(page);
  await page.getByLabel("Profile", { exact: true }).fill("columns: { pk: c1, speed: c2 }");
  await press(page, "Read it again");
  await sees(page, "Preview: Train 2100");
  await press(page, "Discard");

  await page.getByLabel("Choose files").setInputFiles(file("huge.csv", "x".repeat(2 ** 21)));
  await sees(page, "huge.csv is over the limit of 1 MB");
});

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
  await sees(page, "Saved.");
  expect(await count(store, VIOLATIONS)).toBe(2);

  await page
    .getByLabel("Import a file")
    .setInputFiles(file("ltv.csv", "id,line,pk_from,pk_to,speed\nLTV-7,900,12,12.5,120\n"));
  await sees(page, "LTVs in the file: 1");
  await sees(page, "Withdrawn: Overspeed · LTV-7");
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

test("a recording that names no line says so, and is read again once one is chosen", async () => {
  const store = await newStore({ lines: ["900", "901"].map((id) => lineSchema.parse({ ...LINE, id })) });
  const page = await open(`${await serve(store)}/upload`);
  await page.getByLabel("Choose files").setInputFiles(file("bare.csv", runCsv({ speed: 170 })));
  await sees(page, "Its line is not known");
  await page.getByLabel("Line, if the file names none").selectOption("901");
  await sees(page, "Overspeed · Line");
  await press(page, "Store it");
  await sees(page, "Stored.");
  expect(await store.rows("SELECT line, verdict FROM runs")).toEqual([{ line: "901", verdict: "violations" }]);
});
