import { expect, test } from "vitest";
import { withNotAssessed } from "../../rules/coverage.ts";
import { BAS, judged } from "./tester.ts";

test("time, speed and position cover speed only, and the verdict says what would add most", () => {
  const { coverage, verdict, not_assessed } = judged({ rulebook: "rcf", run: {} });
  const all = coverage.checked.length + coverage.unchecked.length;
  expect([verdict, coverage.speed_only]).toEqual(["compliant", true]);
  expect(coverage.checked).toContain("overspeed");
  expect(coverage.summary.en).toBe(`Speed only: ${coverage.checked.length} of ${all} rules were checked.`);
  const sharing = (text) => not_assessed.filter(({ reason }) => reason === text).length;
  expect(sharing(coverage.supply.en)).toBe(Math.max(...not_assessed.map(({ reason }) => sharing(reason))));
});

test("more channels cover more rules", () => {
  const { coverage } = judged({ rulebook: "rcf", run: { ...BAS, brake: "released", doors: "closed" } });
  expect(coverage).toMatchObject({ speed_only: false, checked: expect.arrayContaining(["doors", "emergency-brake"]) });
});

test("with no position, speed is unchecked and the position comes first", () => {
  const { coverage } = judged({ rulebook: "rcf", run: { pk: undefined, asfa: "on" } });
  expect(coverage).toMatchObject({ speed_only: false, unchecked: expect.arrayContaining(["overspeed"]) });
  expect(coverage.supply.en).toMatch(/position/);
});

test("coverage follows another list of what was not assessed", () => {
  expect(withNotAssessed(judged({ rulebook: "rcf" }), [])).toMatchObject({
    unchecked: [],
    supply: null,
    summary: { en: "Every rule was checked." },
  });
});
