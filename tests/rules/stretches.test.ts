import fc from "fast-check";
import { expect, test } from "vitest";
import { firstReaching, stepsOfCodes, stepsOfNumbers } from "../../rules/kernels/stretches.ts";

const SEEDED = { seed: 7, numRuns: 300 };
const columnOf = (...choices) =>
  fc
    .array(fc.tuple(fc.constantFrom(...choices), fc.integer({ min: 1, max: 40 })), { maxLength: 6 })
    .map((steps) => steps.flatMap(([value, rows]) => Array(rows).fill(value)));

function plainSteps(values) {
  const starts = values.flatMap((value, row) => (row > 0 && Object.is(value, values[row - 1]) ? [] : row));
  const known = (value) => (Number.isNaN(value) ? undefined : value);
  return starts.map((from, k) => ({ from, to: starts[k + 1] ?? values.length, value: known(values[from]) }));
}

test.each([
  [Uint8Array, [0, 1, 255], (values) => stepsOfCodes(values, (code) => code)],
  [Uint32Array, [0, 1, 256, 0x01010101, 2 ** 32 - 1], (values) => stepsOfCodes(values, (code) => code)],
  [Float64Array, [0, 80, Number.NaN], stepsOfNumbers],
])("the steps of a column are those found row by row, wherever it starts in memory (%#)", (Column, choices, steps) => {
  const agrees = (values, offset) => {
    expect(steps(Column.from(values).subarray(offset))).toEqual(plainSteps(values.slice(offset)));
  };
  fc.assert(fc.property(columnOf(...choices), fc.nat(5), agrees), SEEDED);
});

test("a missing value counts as the next in the search for a bound", () => {
  const values = Float64Array.of(1, Number.NaN, Number.NaN, 3, 3, 5, Number.NaN);
  const whole = { from: 0, to: values.length };
  expect([0, 2, 3, 4, 6].map((bound) => firstReaching(values, whole, bound))).toEqual([0, 1, 1, 5, 6]);
});
