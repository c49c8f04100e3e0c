import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { ingestTexts, LINE, newStore } from "../../support/store.ts";

const at = (minute) => new Date(Date.parse("2024-03-12T04:00:00Z") + minute * 60_000).toISOString();

/** A row a minute at 60 km/h, from one minute of the day to another. */
function drive(from, to, { driver = "D-1", vehicle = `V${from}`, way = 1 } = {}) {
  const rows = Array.from({ length: to - from + 1 }, (_, i) => [
    at(from + i),
    way > 0 ? i : 500 - i,
    60,
    vehicle,
    driver,
  ]);
  return `time,pk,speed,vehicle,driver\n${rows.map((row) => row.join()).join("\n")}\n`;
}

async function judged(...texts) {
  const store = await newStore({ lines: [lineSchema.parse({ ...LINE, rulebook: "rcf" })] });
  for (const text of texts) await ingestTexts(store, [text]);
  return store;
}

const found = async (...texts) =>
  (await judged(...texts)).rows(
    `SELECT cause, "limit", observed, start, driver FROM findings WHERE rule = 'driving-time'`,
  );

test.each([
  [359, []],
  [360, []],
  [361, [{ cause: "continuous", limit: 6, observed: 6.02, start: at(370), driver: "D-1" }]],
])("%i minutes of driving, out and back with a pause of 10", async (minutes, expected) => {
  expect(await found(drive(0, 200), drive(210, minutes + 10, { way: -1 }))).toEqual(expected);
});

test.each([
  [44, 1],
  [45, 0],
  [46, 0],
])("a pause of %i minutes in 8 hours", async (pause, findings) => {
  expect(await found(drive(240 + pause, 480 + pause), drive(0, 240))).toHaveLength(findings);
});

test.each([
  [540, []],
  [541, [{ cause: "daily", limit: 9, observed: 9.02 }]],
])("%i minutes in the day, with a break", async (minutes, expected) => {
  expect(await found(drive(0, 300), drive(360, minutes + 60))).toMatchObject(expected);
});

test("a night's rest begins a new day, and two drivers do not add up", async () => {
  expect(await found(drive(0, 300), drive(800, 1100), drive(1110, 1400, { driver: "D-2" }))).toEqual([]);
});

test("two recorders of one journey count once", async () => {
  expect(await found(drive(0, 300), drive(0, 300, { vehicle: "coupled" }))).toEqual([]);
});

test("a run that arrives later corrects the finding, which stays one", async () => {
  expect(await found(drive(0, 380), drive(390, 430))).toMatchObject([{ observed: 7 }]);
});

test("with no driver it is not assessed", async () => {
  const store = await judged(drive(0, 400, { driver: "" }));
  expect(await store.rows("SELECT reason FROM not_assessed WHERE rule = 'driving-time'")).toEqual([
    { reason: expect.stringMatching(/no driver channel/) },
  ]);
});
