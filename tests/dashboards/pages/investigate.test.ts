import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { issueDue } from "../../../analytics/schedules/issue.ts";
import { readSchedules, saveSchedule } from "../../../analytics/schedules/schedule.ts";
import { sha256 } from "../../../model/digest.ts";
import { ingestTexts } from "../../support/store.ts";
import { downloaded, expectSound, follow, open, press, sees, serve } from "./browser.ts";
import { HOSTILE, smallFleet, trip } from "./small-fleet.ts";

const { store } = await smallFleet();
await ingestTexts(store, [trip(12, "4000", 60, { vehicle: "V-40", driver: "D-020", pk: 15, direction: -1 })]);
const url = await serve(store);

test("a place and a time lead to the train, its neighbours, earlier runs and a dossier", async () => {
  const page = await open(`${url}/investigate`, { refusals: [400] });
  await page.getByLabel("Time, in the line's zone").fill("2023-03-12T11:01:10");
  await page.getByLabel("PK").fill("12+100");
  await press(page, "Investigate");
  await page.getByRole("alert").waitFor();
  await page.getByLabel("Time, in the line's zone").fill("2024-03-12T11:01:10");
  await press(page, "Investigate");

  await page.getByRole("heading", { name: `Train ${HOSTILE}` }).waitFor();
  expect(await page.getByRole("table", { name: "Other trains nearby" }).innerText()).toMatch(/Train 4000.*Opposite/s);
  expect(await page.getByRole("table", { name: "How earlier runs took it" }).innerText()).toMatch(
    /Train 2100.*\b88\b/s,
  );
  await press(page, "Show");
  await sees(page, "Recorded rows");
  await expectSound(page);
  const files = Object.keys(unzipSync(await downloaded(page, () => press(page, "Dossier"))));
  expect(files.join()).toMatch(/\.pdf/);
  expect(files.join()).toMatch(/manifest/);
});

test("a ready question is answered, and each answer opens as an incident", async () => {
  const page = await open(`${url}/questions`);
  await page.getByLabel("PK", { exact: true }).fill("12+200");
  await page.getByLabel("Above (km/h)").fill("100");
  await press(page, "Ask");
  await sees(page, "1 row ·");
  await expectSound(page);
  await follow(page, "12 Mar 2024, 11:01:12");
  await page.getByRole("heading", { name: `Train ${HOSTILE}` }).waitFor();
});

test("the console shows rows and errors, downloads a result, and does not run a shared query by itself", async () => {
  const sql = "SELECT train, observed FROM findings WHERE kind = 'violation' ORDER BY observed";
  const page = await open(`${url}/sql?${new URLSearchParams({ sql })}`, { refusals: [400] });
  expect(await page.getByRole("table").count()).toBe(0);
  await press(page, "Run");
  await sees(page, "2 rows");
  expect(await page.locator("td").allInnerTexts()).toEqual(["2100", "88", HOSTILE, "110"]);
  await expectSound(page);
  expect(JSON.parse(await downloaded(page, () => press(page, "JSON")))).toEqual([
    { train: "2100", observed: 88 },
    { train: HOSTILE, observed: 110 },
  ]);
  await page.getByLabel("Query").fill("SELECT nonsense FROM runs");
  await page.keyboard.press("Control+Enter");
  expect(await page.getByRole("alert").innerText()).toContain("nonsense");
});

test("a report is made for a period, and an issued one is downloaded as it was kept", async () => {
  const now = new Date("2024-04-02T00:00:00Z");
  await saveSchedule(store, "test", { name: "monthly", cron: "0 6 1 * *", since: "2024-03-01", formats: ["csv"] }, now);
  const [issued] = await issueDue(store, (await readSchedules(store))[0], now, false);
  const page = await open(`${url}/reports`);
  expect(JSON.parse(await downloaded(page, () => press(page, "JSON"))).totals.runs).toBe(7);
  await sees(page, "1 Mar 2024 – 31 Mar 2024");
  const kept = await downloaded(page, () => page.getByRole("link", { name: "CSV" }).click());
  expect(sha256(kept)).toBe(issued.files[0].sha256);
  await expectSound(page);
});
