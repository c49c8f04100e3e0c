/** Sets of rows as stretches, against the same sets as plain lists of rows. */
import { expect, test } from "vitest";
import { seeded } from "../../../fixtures/random.ts";
import { buildLimitTable, cellAt, highestOf } from "../../../rules/kernels/limit-table.ts";
import * as kernel from "../../../rules/kernels/stretches.ts";

const ROWS = 70;
const ALL = Array.from({ length: ROWS }, (_, row) => row);
const eachSeed = (check) => {
  for (let seed = 0; seed < 300; seed++) check(seeded("stretches", seed));
};

/** Values that change seldom or often. */
function column(random, values) {
  const share = random.pick([0, 0.02, 0.1, 0.5]);
  let value = random.pick(values);
  return ALL.map(() => {
    if (random.chance(share)) value = random.pick(values);
    return value;
  });
}

function stepsOf(values) {
  const starts = [...values.keys()].filter((row) => row === 0 || !Object.is(values[row], values[row - 1]));
  return starts.map((from, k) => ({ from, to: starts[k + 1] ?? values.length, value: values[from] }));
}

const stretchesOf = (set) => stepsOf(set).flatMap(({ from, to, value }) => (value ? { from, to } : []));

test("sets of rows are joined, cut and searched as plain sets are", () => {
  eachSeed((random) => {
    const [a, b, c] = [0, 1, 2].map(() => column(random, [true, false]));
    const [first, second, third] = [a, b, c].map(stretchesOf);
    const where = (holds) => stretchesOf(ALL.map(holds));
    const within = { from: random.whole(0, ROWS), to: random.whole(0, ROWS) };
    expect(kernel.union([...second, within, ...first])).toEqual(
      where((row) => a[row] || b[row] || (row >= within.from && row < within.to)),
    );
    expect(kernel.intersect(first, second)).toEqual(where((row) => a[row] && b[row]));
    expect(kernel.subtract(first, second)).toEqual(where((row) => a[row] && !b[row]));
    expect(kernel.subtract(first, second, third)).toEqual(where((row) => a[row] && !b[row] && !c[row]));
    expect(kernel.clip(first, within)).toEqual(where((row) => a[row] && row >= within.from && row < within.to));
    expect(ALL.map((row) => kernel.stretchAt(first, row) !== undefined)).toEqual(a);
    const rows = ALL.filter((row) => a[row]);
    expect(ALL.map((row) => [kernel.lastUpTo(rows, row), kernel.firstFrom(rows, row)])).toEqual(
      ALL.map((row) => [rows.findLast((other) => other <= row), rows.find((other) => other >= row)]),
    );
  });
});

test.each([Uint8Array, Uint32Array, Float64Array])(
  "the steps of a %o are its runs of one value, at any offset",
  (Values) => {
    eachSeed((random) => {
      const values = column(
        random,
        Values === Float64Array ? [1, 2, Number.NaN] : [0, 1, Values === Uint8Array ? 255 : 70_000],
      );
      const from = random.whole(0, 5);
      const view = Values.from(values).subarray(from);
      const steps = Values === Float64Array ? kernel.stepsOfNumbers(view) : kernel.stepsOfCodes(view, (code) => code);
      expect(steps).toEqual(stepsOf(values.slice(from).map((value) => (Number.isNaN(value) ? undefined : value))));
    });
  },
);

test("an empty value neither starts nor ends an episode, and is searched as the next one", () => {
  eachSeed((random) => {
    const values = Float64Array.from(column(random, [3, 5, 5, 7, Number.NaN]));
    const within = { from: random.whole(0, 9), to: random.whole(50, ROWS) };
    const known = ALL.filter((row) => row >= within.from && row < within.to && !Number.isNaN(values[row]));
    const expected = stretchesOf(known.map((row) => values[row] < 5)).map(({ from, to }) => ({
      from: known[from],
      to: known[to - 1] + 1,
    }));
    expect(kernel.episodesUnder([within], values, 5)).toEqual(expected);
    const rising = values.map((value, row) => row + 0 * value);
    const bound = random.whole(0, ROWS);
    const lastBelow = known.findLast((row) => row < bound) ?? within.from - 1;
    expect(kernel.firstReaching(rising, within, bound)).toBe(lastBelow + 1);
  });
});

test("a table gives the lowest limit on a train at each metre, and the next lower one ahead", () => {
  eachSeed((random) => {
    const [sign, lengthM] = [random.pick([1, -1]), random.pick([0, 7])];
    const zonesOf = () =>
      Array.from({ length: random.whole(1, 6) }, () => {
        const enters = random.whole(0, 50);
        const leaves = enters + random.whole(1, 20);
        return {
          enters,
          leaves,
          from: (sign * leaves) / 1000,
          to: (sign * enters) / 1000,
          headOnly: random.chance(0.3),
          limit: { kmh: random.whole(1, 5) },
        };
      });
    const lowest = (zones, x) =>
      Math.min(
        ...zones
          .filter(({ enters, leaves, headOnly }) => enters <= x && x < leaves + (headOnly ? 0 : lengthM))
          .map(({ limit }) => limit.kmh),
      );
    const along = ({ edges, kmh }) => ALL.map((x) => kmh[cellAt(edges, x / 1000)]);
    const both = [zonesOf(), zonesOf()];
    const tables = both.map((zones) => buildLimitTable(zones, sign, lengthM));
    expect(along(tables[0])).toEqual(ALL.map((x) => lowest(both[0], x)));
    expect(along(highestOf(tables))).toEqual(ALL.map((x) => Math.max(lowest(both[0], x), lowest(both[1], x))));
    const { edges, kmh, nextLower, lowerFrom } = tables[0];
    kmh.forEach((own, cell) => {
      const next = kmh.findIndex((other, k) => k > cell && other < own);
      expect([nextLower[cell], lowerFrom[cell]]).toEqual(next < 0 ? [kmh.length, Infinity] : [next, edges[next - 1]]);
    });
  });
});
