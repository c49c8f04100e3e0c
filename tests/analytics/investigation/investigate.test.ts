import { beforeAll, expect, test } from "vitest";
import { investigate } from "../../../analytics/investigation/investigate.ts";
import { ask } from "../../../analytics/investigation/questions.ts";
import { lineSchema } from "../../../model/line.ts";
import { lensOf } from "../../../store/access/lens.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const speeds = [
  { from: 0, to: 14, limit: 200 },
  { from: 14, to: 50, limit: 80 },
];
const LTV = { id: "7", line: "900", pk_from: 10.5, pk_to: 11, speed: 190 };

/** At 180 km/h from pk 10, braking at 2.5 km/h a second from `at` down to `floor`. */
function simulated(day, train, at, floor = 75, brake = "service") {
  const speed = (second) => Math.max(floor, 180 - 2.5 * Math.max(0, second - at));
  const demand = (second) => (second >= at && speed(second) > floor ? brake : "released");
  return runCsv({ start: `2024-03-${day}T10:00:00Z`, seconds: 150, train, driver: `D-${train}`, speed, brake: demand });
}

let store;
beforeAll(async () => {
  const line = lineSchema.parse({ ...LINE, speeds, signals: [{ id: "E1", pk: 14 }] });
  store = await newStore({ lines: [line], ltvs: [LTV] });
  await ingestTexts(store, [
    ...["09", "10", "11"].map((day) => simulated(day, day, 40)),
    simulated("12", "12", 76, 75, "emergency"),
    simulated("13", "13", 40, 95),
    runCsv({ train: "near", pk: 20, speed: 70 }),
    runCsv({ train: "far", pk: 45, speed: 70 }),
  ]);
});

test("shows late braking before a limit of 80, the train nearby, and how earlier runs took it", async () => {
  const found = await investigate(store, { pk: "14+000", time: "2024-03-12 11:01" });
  expect(found.run.train).toBe("12");
  expect(found.approaches.at(-1)).toMatchObject({
    pk: 14,
    to_kmh: 80,
    late: true,
    needed_m: 1433,
    braking: { speed: 180, metres_before: 200, emergency: true },
  });
  expect(found.summary[0].en).toMatch(/^Late braking for the limit of 80 km\/h/);
  expect(found.timeline.map(({ text }) => text.en)).toContain("Brake: emergency");
  expect(found.nearby.map(({ run }) => run.train)).toEqual(["near"]);
  expect(found.earlier.passages.map(({ run, speed }) => `${run.train} ${speed}`)).toEqual(["11 75", "10 75", "09 75"]);
});

test("braking that began in time is not late, and one that ended too soon says where", async () => {
  const [good, eased] = await Promise.all(
    ["11", "13"].map((train) => investigate(store, { train, time: `2024-03-${train}T11:01` })),
  );
  expect(good.approaches.at(-1)).toMatchObject({ late: false, released: null, braking: { metres_before: 2000 } });
  expect(eased.approaches.at(-1)).toMatchObject({ late: false, released: { speed: 95 }, braking: { speed: 180 } });
});

test.each([
  [{ train: "12" }, /nothing to look for/],
  [{ train: "12", time: "2024-02-30T10:00" }, /Give a date and time/],
  [{ train: "12", time: "2024-03-12T20:00" }, /The nearest is run/],
])("refuses %j", (incident, message) => expect(investigate(store, incident)).rejects.toThrow(message));

test.each([
  ["passed", { pk: "14+000", above: "80" }, ["13", "12"]],
  ["passed", { pk: 14, above: 80, to: "2024-03-12" }, ["12"]],
  ["emergency-brakes", { signal: "E1" }, ["12"]],
  ["emergency-brakes", { signal: "E1", metres: 100 }, []],
  ["driver", { driver: "D-10" }, ["10"]],
  ["ltv", { ltv: "7", from: "2024-03-11" }, ["13", "12", "11"]],
])("%s %j", async (id, given, trains) => {
  expect((await ask(store, id, given)).rows.map(({ train }) => train)).toEqual(trains);
});

test("a train whose position is not known is not said to have had no train near", async () => {
  await ingestTexts(store, [runCsv({ train: "lost" }).replace("pk", "ignored")]);
  const { summary, unplaced, traffic } = await investigate(store, { train: "lost", time: "2024-03-12T11:01" });
  expect([unplaced, traffic]).toEqual([3, null]);
  expect(summary.map(({ en }) => en).join()).not.toContain("within");
});

test("a viewer sees, and asks by, pseudonyms only", async () => {
  const lens = await lensOf(store, { role: "viewer" });
  const seen = [
    await investigate(store, { train: "12", time: "2024-03-12T11:01" }, lens),
    await ask(store, "passed", { pk: 14 }, lens),
  ];
  expect(JSON.stringify(seen)).not.toMatch(/D-\d\d/);
  expect((await ask(store, "driver", { driver: "D-10" }, lens)).rows).toEqual([]);
  expect((await ask(store, "driver", { driver: lens.driver("D-10") }, lens)).rows).toHaveLength(1);
});
