import { expect, test } from "vitest";
import { chanceOfAtLeast, countInterval } from "../../../analytics/measures/chance.ts";
import { changeOf } from "../../../analytics/measures/change.ts";
import { NO_COUNT, NO_TRAVEL } from "../../../analytics/measures/counter.ts";
import { placesOf } from "../../../analytics/measures/hot-spots.ts";
import { rank, rankedOf } from "../../../analytics/measures/ranking.ts";
import { seeded } from "../../../fixtures/random.ts";
import { groupBy } from "../../../model/group.ts";

const TRIALS = 200;
const ALL = { zone: "UTC" };

/** Counts simulated runs, each with some or no standing violations, as the store would. */
function counterOf(runs) {
  const groups = (rows, { from = "", to = "9" }, by, sum) => {
    const chosen = rows.filter(({ day = "1" }) => day >= from && day <= to);
    return new Map([...groupBy(chosen, (run) => run[by] ?? null)].map(([key, some]) => [key, sum(some)]));
  };
  const total = (some, value) => some.reduce((sum, run) => sum + value(run), 0);
  const broken = runs.filter(({ violations }) => violations > 0);
  return {
    findings: async (selection, by) =>
      groups(broken, selection, by, (some) => ({
        statuses: { ...NO_COUNT.statuses, unreviewed: total(some, (run) => run.violations) },
        runs: some.length,
      })),
    travel: async (selection, by, weights) =>
      groups(runs, selection, by, (some) => ({
        ...NO_TRAVEL,
        runs: some.length,
        distanceKm: total(some, (run) => run.km),
        weightedKm: total(some, (run) => run.km * (weights?.get(run.line) ?? 0)),
      })),
  };
}

/** One slip often brings several violations. */
function simulatedRun(random, perKm, more) {
  const km = random.between(20, 99);
  const violations = random.between(0, 1) < km * perKm ? 1 + Math.floor(random.between(0, 1) ** 3 * 6) : 0;
  const kilometre = `${Math.floor(random.between(0, 1) * km)} A`;
  return { km, violations, line: "A", severity: "high", kilometre, kilometres: `0 ${Math.floor(km)} A`, ...more };
}

/** 60 drivers with 1 to 119 runs each. A fifth of them work a line where violations are four times as common. */
function depot(seed, factorOf = () => 1) {
  const random = seeded("depot", seed);
  return Array.from({ length: 60 }, (_, n) => {
    const [line, perKm] = n % 5 === 0 ? ["B", 0.004] : ["A", 0.001];
    const more = { driver: `D${n}`, line };
    return Array.from({ length: 1 + 2 * n }, () => simulatedRun(random, perKm * factorOf(n), more));
  }).flat();
}

async function shareOfTrials(happens) {
  let count = 0;
  for (let seed = 0; seed < TRIALS; seed++) if (await happens(seed)) count++;
  return count / TRIALS;
}

const singledOut = async (runs) =>
  (await rank(counterOf(runs), ALL, "driver")).filter(({ stands_out }) => stands_out).map(({ key }) => key);

test("of equal drivers, one is seldom singled out, whatever their kilometres and lines", async () => {
  expect(await shareOfTrials(async (seed) => (await singledOut(depot(seed))).length > 0)).toBeLessThanOrEqual(0.05);
});

test("a driver who slips five times as often is singled out, and alone", async () => {
  const found = async (seed) => `${await singledOut(depot(seed, (n) => (n === 48 ? 5 : 1)))}` === "D48";
  expect(await shareOfTrials(found)).toBeGreaterThanOrEqual(0.9);
});

test("one bad run of 29 km neither leads the list nor stands out", async () => {
  const short = { driver: "New", line: "A", km: 29, violations: 6 };
  const ranked = await rank(counterOf([...depot(1), short]), ALL, "driver");
  const own = ranked.find(({ key }) => key === "New");
  expect(rankedOf(own)).toMatchObject({ rate: expect.closeTo(207, 0), stands_out: false });
  expect(rankedOf(own).rate_low).toBeLessThan(6);
  expect(ranked.indexOf(own)).toBeGreaterThan(30);
});

test("a hot spot is seldom found where none is, although the first kilometres see the most trains", async () => {
  const spotsOf = async (runs) => (await placesOf(counterOf(runs), ALL, [])).hot_spots.map(({ pk_from }) => pk_from);
  const traffic = (seed) => {
    const random = seeded("line", seed);
    return Array.from({ length: 1000 }, () => simulatedRun(random, 0.002));
  };
  expect(await shareOfTrials(async (seed) => (await spotsOf(traffic(seed))).length > 0)).toBeLessThanOrEqual(0.05);
  const at = (km, violations) => ({ km: 80, violations, line: "A", kilometre: `${km} A`, kilometres: "0 80 A" });
  expect(await spotsOf([...traffic(1), ...Array(10).fill(at(40, 1)), at(60, 30)])).toEqual([40]);
});

test("a change is seldom called more than chance unless the rate changed, however the traffic did", async () => {
  async function trend(seed, factor) {
    const random = seeded("months", seed);
    const month = (day, runs, perKm) => Array.from({ length: runs }, () => simulatedRun(random, perKm, { day }));
    const counter = counterOf([...month("2024-02-10", 400, 0.002), ...month("2024-03-10", 800, 0.002 * factor)]);
    return (await changeOf(counter, ALL, { from: "2024-03-01", to: "2024-03-31" })).by_severity.high.trend;
  }
  expect(await shareOfTrials(async (seed) => (await trend(seed, 1)) !== "within_chance")).toBeLessThanOrEqual(0.05);
  expect([await trend(1, 2.5), await trend(1, 0.3)]).toEqual(["rose", "fell"]);
});

test("intervals and chances are those of the tables, also for very large counts", () => {
  const close = (...values) => values.map((value) => expect.closeTo(value, 2));
  expect([0, 1, 10].map(countInterval)).toEqual([close(0, 3.689), close(0.025, 5.572), close(4.795, 18.39)]);
  expect(countInterval(1e6).map((bound) => (bound - 1e6) / 1000)).toEqual(close(-1.96, 1.96));
  expect(chanceOfAtLeast(8, 10, 0.5)).toBeCloseTo(56 / 1024, 6);
  expect(chanceOfAtLeast(501_500, 1e6, 0.5)).toBeCloseTo(0.00135, 4);
});
