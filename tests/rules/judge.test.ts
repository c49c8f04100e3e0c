import { expect, test } from "vitest";
import { sliceSamples } from "../../model/samples.ts";
import { ceilingOf } from "../../rules/ceiling-view.ts";
import { instantOf } from "../../rules/finding.ts";
import { judge } from "../../rules/judge.ts";
import { at, BAS, judged, NOON, referenceOf, runOf } from "./tester.ts";

const line = { speeds: [{ from: 0, to: 100, limit: 30 }] };

test("a finding reads as a sentence in Spanish and English, and text from a file stays text", () => {
  const ltvs = [{ id: "{limit}$&", pk_from: 10.2, pk_to: 10.4, speed: 30 }];
  expect(judged({ run: { speed: 36.5 }, ltvs }).findings.find(({ rule }) => rule === "overspeed").sentence).toEqual({
    es: "Circuló a 36,5 km/h donde la LTV {limit}$& permitía 30 km/h.",
    en: "Ran at 36.5 km/h where LTV {limit}$& allowed 30 km/h.",
  });
});

test("an LTV whose id starts with the word is not named twice", () => {
  const { findings } = judged({ ltvs: [{ id: "LTV-7", pk_from: 10, pk_to: 11, speed: 30 }] });
  expect(findings[0].sentence.en).toBe("Ran at 36 km/h where LTV-7 allowed 30 km/h.");
});

test("a rule for a regime that the run was never under lacks nothing", () => {
  const lacking = (regime) =>
    judged({ rulebook: "nec-1997", run: { regime } })
      .not_assessed.map(({ rule }) => rule)
      .join(" ");
  expect(lacking("BCA")).not.toMatch(/asfa-/);
  expect(lacking("BAS")).not.toMatch(/ltv-not-in-bca|bca-acknowledge/);
  expect(lacking(undefined)).toMatch(/asfa-acknowledge.*ltv-not-in-bca/);
});

test("a late acknowledgement that triggers the brake is one story", () => {
  const run = {
    ...BAS,
    speed: { 0: 180, 33: 180, 83: 0, 90: 0 },
    event: { 30: "L1", 34: "acknowledge" },
    brake: { 0: "released", 33: "emergency" },
    brake_origin: "asfa",
  };
  const { findings } = judged({ rulebook: "nec-1997", run });
  expect(findings).toMatchObject([{ rule: "asfa-acknowledge", details: { led_to: "emergency-brake" } }]);
  expect(findings[0].sentence.en).toBe(
    "Took 4 s to acknowledge the balise; 3 s are allowed. ASFA applied the emergency brake. The train was at 180 km/h. It stopped in 1250 m.",
  );
});

test("a finding keeps its id as the run grows and when its limit is corrected, and no other run shares it", () => {
  const run = runOf({});
  const idOf = (changes, given = { line }) => judge({ ...run, ...changes }, referenceOf(given)).findings[0].id;
  expect(idOf({ id: "so far", samples: sliceSamples(run.samples, 0, 50) })).toBe(idOf({}));
  expect(idOf({}, { line: { speeds: [{ from: 0, to: 100, limit: 25 }] } })).toBe(idOf({}));
  expect(idOf({ vehicle: "V2" })).not.toBe(idOf({}));
  expect(idOf({ vehicle: null, id: "a" })).not.toBe(idOf({ vehicle: null, id: "b" }));
});

test("findings that start at one instant have different ids", () => {
  const run = runOf({ speed: { 0: 40, 1: 20, 2: 40 } });
  run.samples.time.fill(NOON);
  const { findings } = judge(run, referenceOf({ line }));
  expect(new Set(findings.map(({ id }) => id)).size).toBe(2);
});

test("the line's rulebook follows the date in its own zone", () => {
  const { line: dated } = referenceOf({
    line: { rulebook: "rcf", rulebooks: [{ rulebook: "nec-1997", to: "2017-01-18" }] },
  });
  const rulebookAt = (time) => judge(runOf({ start: Date.parse(time) }), { line: dated }).rulebook;
  expect([rulebookAt("2017-01-18T22:59:00Z"), rulebookAt("2017-01-18T23:00:00Z")]).toEqual(["nec-1997", "rcf"]);
});

test("the distance counts both ways, and leaves out of the assessed part what lies in a gap", () => {
  const there = judged({ run: { speed: { 0: 36, 50: 36, 51: 0, 70: 0, 71: 36, 121: 36 }, way: { 0: 1, 60: -1 } } });
  expect([there.distance_km, there.assessed_km]).toEqual([1.01, 1.01]);
  const gap = judged({ run: { keep: (second) => second <= 20 || second >= 100 } });
  expect([gap.distance_km, gap.assessed_km]).toEqual([1.2, 0.4]);
  expect(gap.not_assessed).toContainEqual(
    expect.objectContaining({ rule: "overspeed", start: at(20).replace(".000", ""), pk_end: 11 }),
  );
});

test("rules over several runs are listed as needing the store, and a missing length is noted", () => {
  const { not_assessed, quality } = judged({ rulebook: "rcf" });
  const needingStore = not_assessed.filter(({ reason }) => reason.includes("store")).map(({ rule }) => rule);
  expect(needingStore).toEqual(["block-occupancy", "driving-time"]);
  expect(quality).toMatchObject([{ kind: "no-train-length" }]);
});

test.each([
  ["jitter at rest", (pk, row) => (row <= 30 ? pk + 0.02 * Math.sin(row * 2.4) : pk)],
  ["a pk that moves in steps of 100 m", (pk) => Math.floor(pk * 10) / 10],
  ["a correction of 80 m at speed", (pk, row) => (row > 80 ? pk - 0.08 : pk)],
])("the direction of travel survives %s", (_name, distort) => {
  const run = runOf({ speed: { 0: 0, 30: 0, 60: 54, 120: 54 } });
  run.samples.pk = run.samples.pk.map(distort);
  expect(ceilingOf(run, referenceOf({})).legs).toEqual([{ from: 0, to: 121, sign: 1 }]);
});

test("the chart's ceiling shows the tail's clearance, limits that only may apply, and the LTVs met", () => {
  const ltvs = [
    { id: "A", pk_from: 10.2, pk_to: 10.4, speed: 60 },
    { id: "B", pk_from: 10.7, pk_to: 10.8, speed: 50, head_only: true, condition: "freight only" },
    { id: "far", pk_from: 40, pk_to: 41, speed: 60 },
  ];
  const view = ceilingOf(
    runOf({}),
    referenceOf({ line: { speeds: [{ from: 0, to: 11, limit: 100 }] }, train: { length: 100 }, ltvs }),
  );
  expect(view.steps.map(({ from, to, kmh, source, tail }) => [from, to, kmh, source, tail])).toEqual([
    [0, 20, 100, null, false],
    [20, 40, 60, "A", false],
    [40, 50, 60, "A", true],
    [50, 100, 100, null, false],
    [100, 110, 100, null, true],
  ]);
  expect(view.possible).toMatchObject([{ from: 70, to: 80, source: "B" }]);
  expect(view.unassessed).toMatchObject([{ from: 101, to: 121 }]);
  expect(view.ltvs.map(({ id }) => id)).toEqual(["A", "B"]);
});

test.each(["2024-03-12T00:00:00Z", "2024-12-31T23:59:59.050Z", "1969-07-20T20:17:40Z"])(
  "%s is written as it was read",
  (time) => {
    expect(instantOf(Date.parse(time))).toBe(time);
  },
);

test("the ceiling shows a limit that lies between two samples", () => {
  const run = runOf({ speed: 144, keep: (second) => second % 15 === 0 });
  const reference = referenceOf({ ltvs: [{ pk_from: 10.9, pk_to: 11, speed: 60 }] });
  expect(judge(run, reference).findings.find(({ rule }) => rule === "overspeed")).toMatchObject({
    limit: 60,
    sample_start: 1,
    sample_end: 2,
  });
  expect(ceilingOf(run, reference).passed).toMatchObject([{ from: 1, to: 3, kmh: 60, source: "A" }]);
});
