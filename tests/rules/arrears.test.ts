// The train runs at 92 under a limit of 100, and rows are lost from second 200 until `backS`.
import { expect, test } from "vitest";
import { check } from "../../library/index.ts";

const line = {
  name: "line.json",
  bytes: Buffer.from(JSON.stringify({ id: "1", speeds: [{ from: 0, to: 50, limit: 100 }] })),
};
const sound = () => 0;
const lagsBefore = (second) => (second >= 150 && second < 200 ? -4 * (second - 150) : 0);
const lagsAfter = (second) => (second >= 222 && second < 272 ? 4 * (272 - second) : 0);

/** `gainedM` is how much further the train really ran while the rows were lost. */
async function verdictOf({ offM, stepS, sign, gainedM = 0, backS = 222 }) {
  const rows = [];
  for (let second = 0; second <= 420; second += stepS) {
    if (second >= 200 && second < backS) continue;
    const metres = (92 * second) / 3.6 + offM(second) + (second >= backS ? gainedM : 0);
    rows.push([new Date(1.7e12 + 1000 * second).toISOString(), 92, (25 + (sign * metres) / 1000).toFixed(3)].join());
  }
  const bytes = Buffer.from(["time,speed,pk", ...rows].join("\n"));
  const [{ verdict }] = await check({ name: "run.csv", bytes }, { line });
  return verdict;
}

test.each([
  ["before", { offM: lagsBefore, stepS: 2, sign: -1 }],
  ["before", { offM: lagsBefore, stepS: 1, sign: 1 }],
  ["after", { offM: lagsAfter, stepS: 3, sign: 1 }],
])("a position that lags %s a gap neither accuses nor clears within it", async (_, run) => {
  expect(await verdictOf(run)).toBe("incomplete");
});

test.each([
  ["sound positions", { offM: sound, stepS: 2, sign: -1, gainedM: 190 }],
  [
    "more distance than the lag explains",
    { offM: (second) => lagsBefore(second) / 2, stepS: 2, sign: 1, gainedM: 300, backS: 240 },
  ],
  ["a lag that ended long before", { offM: (second) => lagsBefore(second + 110), stepS: 2, sign: 1, gainedM: 190 }],
])("an excess within a gap is still proven by %s", async (_, run) => {
  expect(await verdictOf(run)).toBe("violations");
});
