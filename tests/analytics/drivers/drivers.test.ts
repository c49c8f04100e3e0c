import { beforeAll, expect, test } from "vitest";
import { readDriver } from "../../../analytics/drivers/driver.ts";
import { listDrivers } from "../../../analytics/drivers/drivers.ts";
import { compareHabit } from "../../../analytics/drivers/habits.ts";
import { readFleet } from "../../../analytics/queries/fleet.ts";
import { readLinePage } from "../../../analytics/queries/line.ts";
import { listRuns } from "../../../analytics/queries/runs.ts";
import { buildReport } from "../../../analytics/reports/report.ts";
import { seeded } from "../../../fixtures/random.ts";
import { fillHabits } from "../../../pipeline/habits/keep.ts";
import { CLEAR, maskingLens } from "../../../store/access/lens.ts";
import { pseudonymsOf } from "../../../store/access/pseudonyms.ts";
import { ingestTexts, newStore } from "../../support/store.ts";
import { CAREFUL, DEPOT, depot, HASTY, turn } from "./depot.ts";

let store = null;
beforeAll(async () => {
  store = await depot();
});

test("the list says who stands out, who never was analysed and who is overdue", async () => {
  const { items, ...list } = await listDrivers(store, CLEAR);
  expect(list).toMatchObject({ as_of: "2024-03-18", standing_out: 1, states: { never: 1, overdue: 1, current: 7 } });
  expect(items.slice(0, 3)).toMatchObject([
    { driver: HASTY, stands_out: true, state: "current", runs: 13, runs_with_violations: 9 },
    { driver: "M-109", state: "never", last_analysed: null, rate: null },
    { driver: "M-108", state: "overdue", last_analysed: "2023-06-01T10:00:00.000Z", due: "2023-11-28" },
  ]);
  const overdue = async (query) => (await listDrivers(store, CLEAR, { ...query, state: "overdue" })).total;
  expect([await overdue({ as_of: "2023-11-28" }), await overdue({ as_of: "2023-11-29" })]).toEqual([0, 1]);
  expect(await overdue({ days: 5 })).toBe(7);
});

test("a driver's page has the repeats, and shows haste on runs that were all compliant", async () => {
  expect((await readDriver(store, CLEAR, HASTY)).repeats).toContainEqual({
    ...{ rule: "overspeed", kind: "violation", runs: 9 },
    places: [{ line: "900", pk_from: 14, pk_to: 15, runs: 9 }],
  });
  const february = await readDriver(store, CLEAR, HASTY, { to: "2024-02-29" });
  expect(february).toMatchObject({ runs: 4, standing: 0, stands_out: false });
  expect(february.habits).toMatchObject([
    {
      measure: "drop_approach",
      runs: 4,
      stands_out: true,
      places: [{ pk: 12.5, own: expect.closeTo(109, -1), others: expect.closeTo(90, -1) }],
    },
    { measure: "acknowledgement", own: 1, others: 1, stands_out: false, places: [] },
  ]);
  for (const driver of CAREFUL) {
    expect((await readDriver(store, CLEAR, driver)).habits.map(({ stands_out }) => stands_out)).toEqual([false, false]);
  }
});

test("a viewer reaches a driver only by the pseudonym", async () => {
  const lens = maskingLens(await pseudonymsOf(store));
  const pages = [
    await listDrivers(store, lens),
    ...(await Promise.all([HASTY, "M-109"].map((id) => readDriver(store, lens, lens.driver(id))))),
  ];
  expect(pages.slice(1)).toMatchObject([{ stands_out: true }, { state: "never" }]);
  expect(JSON.stringify(pages)).not.toMatch(/M-10/);
  expect([await readDriver(store, lens, HASTY), await readDriver(store, CLEAR, "Nobody")]).toEqual([
    undefined,
    undefined,
  ]);
  expect((await listDrivers(store, lens, { search: "M-1" })).total).toBe(0);
});

test("the fleet, the line and the report name the same hot spot, driver and change", async () => {
  const march = { from: "2024-03-01", to: "2024-03-31" };
  const [fleet, line, report] = [
    await readFleet(store, CLEAR, march),
    await readLinePage(store, CLEAR, "900", march),
    await buildReport(store, march),
  ];
  expect(fleet.hot_spots).toMatchObject([{ pk_from: 14, runs_with_violations: 9, passages: 21, near: "Robledo" }]);
  expect([line.hot_spots, report.hot_spots]).toEqual([fleet.hot_spots, fleet.hot_spots]);
  expect(fleet.change.total).toMatchObject({ trend: "rose", now: { standing: 9 }, before: { standing: 0 } });
  expect(report.change).toEqual(fleet.change);
  expect(report.totals.share_assessed).toBe(fleet.share_assessed);
});

test("of drivers with equal habits, one seldom stands out, and one who is 10 km/h faster does", () => {
  function standingOut(seed, fasterKmh) {
    const random = seeded("habits", seed);
    const noise = (kmh) => kmh * (random.between(0, 1) ** 2 - 1 / 3);
    const drivers = Array.from({ length: 30 }, (_, driver) =>
      Array.from({ length: driver === 0 ? 25 : random.whole(2, 25) }, (_, run) => {
        const ofTheDay = noise(20) + (driver === 0 ? fasterKmh : 0);
        return [1, 2, 3].map((pk) => ({
          run_id: `${run}`,
          time_ms: 0,
          line: "A",
          pk,
          value: 60 + ofTheDay + noise(20),
          usual: 60,
          error: 0.5,
        }));
      }).flat(),
    );
    return drivers.flatMap((passages, driver) =>
      compareHabit("stop_approach", passages, 30).stands_out ? driver : [],
    );
  }
  const seeds = Array.from({ length: 60 }, (_, seed) => seed);
  expect(seeds.filter((seed) => standingOut(seed, 0).length > 0).length).toBeLessThanOrEqual(3);
  expect(seeds.filter((seed) => `${standingOut(seed, 10)}` === "0").length).toBeGreaterThanOrEqual(54);
});

test("a driver is not charged with others' faults, and a relief gets the kilometres that the relief drove", async () => {
  const own = await newStore(DEPOT);
  const relieved = turn("2024-03-10", "M-1", { speed: 75 }).replace(/^(2024-03-10T10:0[3-6].*)M-1/gm, "$1M-2");
  await ingestTexts(own, [relieved, turn("2024-03-11", "M-3", { after: 90 })]);
  await own.write("test", (tx) => tx.run("UPDATE finding_records SET responsible = 'undetermined'"));
  const fleet = await readFleet(own, CLEAR);
  expect(fleet).toMatchObject({ total: { runs: 2, standing: 1 }, responsible: { undetermined: 1, driver: 0 } });
  expect(
    fleet.by.driver.items.map(({ key, standing, distance_km }) => [key, standing, Math.round(distance_km)]).sort(),
  ).toEqual([
    ["M-1", 0, 4],
    ["M-2", 0, 4],
    ["M-3", 0, 9],
  ]);
  expect((await listRuns(own, CLEAR, { driver: "M-2" })).total).toBe(1);
});

test("runs that were stored without habits get the same ones later", async () => {
  const own = await newStore(DEPOT);
  await ingestTexts(own, [
    turn("2024-03-10", "M-1", {
      answerSeconds: 2,
      event: (s) => ({ 20: "L1", 22: "acknowledge", 300: "L7" })[s] ?? "",
    }),
  ]);
  const habits = () => own.rows("SELECT measure, pk, value FROM habits ORDER BY time_ms");
  const measured = await habits();
  expect(measured).toEqual([
    { measure: "acknowledgement", pk: 10.5, value: 2 },
    { measure: "drop_approach", pk: 12.5, value: 90 },
    { measure: "stop_approach", pk: 16.5, value: 75 },
  ]);
  await own.write("test", (tx) =>
    tx.run("DELETE FROM habits; INSERT INTO runs_without_habits SELECT id FROM run_records"),
  );
  expect((await readDriver(own, CLEAR, "M-1")).runs_to_measure).toBe(1);
  await fillHabits(own);
  expect([await habits(), (await readDriver(own, CLEAR, "M-1")).runs_to_measure]).toEqual([measured, 0]);
});
