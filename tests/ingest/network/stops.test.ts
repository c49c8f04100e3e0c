import { describe, expect, test } from "vitest";
import { simulateDay } from "../../../fixtures/network/day.ts";
import { randomNetwork, randomServices } from "../../../fixtures/network/national.ts";
import { reversed } from "../../../fixtures/network/way.ts";
import { seeded } from "../../../fixtures/random.ts";
import { concatSamples, takeSamples, textColumn } from "../../../model/samples.ts";
import { START } from "../assemble/support.ts";
import { against, checked, counted, dayOn, lineOf, notes, violations } from "./support.ts";

const UNTIDY = { scatterM: 80, leftOut: 0.1, signalStops: 0.12, creeps: 0.1 };
const STATIONS = [0.5, 3.1, 8.4, 10.9, 17.2, 21.3, 23.5, 30.4, 33.9, 39.7, 42.4, 49.5];
const main = lineOf("A", 120, [0, 50], STATIONS);
const outAndBack = [[[main, 0.5, 49.5]], [[main, 49.5, 0.5]]];

describe("on a random network", () => {
  const [lines, another] = [1, 2].map((seed) => randomNetwork(seed, { km: 600, stations: 110 }));
  const dayOf = (seed, more = {}) => {
    const random = seeded(seed);
    const plan = { startMs: START, services: randomServices(lines, 220, 70, random), ...UNTIDY, ...more };
    const { moments } = simulateDay(plan, random);
    return { moments, samples: counted(moments, seed % 2 ? 1.03 : 0.97) };
  };

  test.each([1, 2, 3, 4])(
    "an untidy day is placed within its stated error, and nowhere on another network (%i)",
    (seed) => {
      const { moments, samples } = dayOf(seed, { depot: seed > 2 });
      const results = checked(samples, { lines });
      expect(against(moments, results)).toEqual({ placed: expect.toSatisfy((share) => share > 0.9), wrong: 0 });
      expect(violations(results)).toEqual([]);
      expect(against(moments, checked(samples, { lines: another })).placed).toBe(0);
    },
  );

  test("speeds alone place it too", () => {
    const { moments, samples } = dayOf(5);
    const results = checked({ ...samples, odometer: undefined }, { lines });
    expect(against(moments, results)).toEqual({ placed: expect.toSatisfy((share) => share > 0.9), wrong: 0 });
  });
});

test("the note gives the turn-backs, the wheel and the odds, and a true excess is found both ways", () => {
  const ltvs = [{ id: "V", line: "A", pk_from: 25.5, pk_to: 27.5, speed: 60 }];
  const services = outAndBack.map((way) => ({ train: "1", way, excessKmh: 20 }));
  const results = checked(counted(dayOn([], { services, ltvs }).moments, 1.03), { lines: [main], ltvs });
  expect(notes(results, "located")[0]).toMatch(/Turn-backs: 1\. The wheel reads 3\.0 % long\..*one in a million/);
  expect(violations(results)).toMatchObject([0, 1].map(() => ({ cause: "ltv", line: "A", limit: 60 })));
});

test("an excess that is only the worn wheel's is no violation", () => {
  const ltvs = [{ id: "V", line: "A", pk_from: 25.5, pk_to: 27.5, speed: 100 }];
  const services = [{ train: "1", way: outAndBack[0], excessKmh: -1.5 }];
  const results = checked(counted(dayOn([], { services, ltvs }).moments, 1.03), { lines: [main], ltvs });
  expect(results[0].judgement).toMatchObject({ verdict: "compliant", findings: [] });
  const faster = dayOn([], { services: [{ ...services[0], excessKmh: 4 }], ltvs }).moments;
  expect(violations(checked(counted(faster, 1.03), { lines: [main], ltvs }))).toMatchObject([{ limit: 100 }]);
});

test("a shuttle between a few stations is not placed, however often it runs", () => {
  const way = [[main, 3.1, 10.9]];
  const { moments } = dayOn(Array.from({ length: 20 }, (_, k) => (k % 2 ? reversed(way) : way)));
  expect(notes(checked(counted(moments), { lines: [main] }), "not-located")[0]).toMatch("too few");
});

test("a day that fits two lines is declined", () => {
  const results = checked(counted(dayOn(outAndBack).moments), { lines: [main, lineOf("B", 120, [0, 50], STATIONS)] });
  expect(notes(results, "not-located")[0]).toMatch("more than one path");
});

test("evenly spaced stations place nothing", () => {
  const metro = lineOf(
    "M",
    80,
    [0, 60],
    Array.from({ length: 30 }, (_, k) => 1 + 2 * k),
  );
  const results = checked(counted(dayOn([[[metro, 11, 41]]]).moments), { lines: [metro] });
  expect(results[0].run.samples.pk).toBeUndefined();
});

describe("with a bypass of the same length between two stations", () => {
  const junctions = [
    { pk: 0, line: "A", line_pk: 25 },
    { pk: 4, line: "A", line_pk: 29 },
  ];
  const { moments } = dayOn([outAndBack[0]]);
  const withBypass = (limit, ltvs = []) =>
    checked(counted(moments), { lines: [main, lineOf("P", limit, [0, 4], [], { junctions })], ltvs });

  test.each([
    ["another limit", 60, []],
    ["an LTV on the bypass", 120, [{ id: "V", line: "P", pk_from: 1, pk_to: 2, speed: 30 }]],
    ["an LTV on the main line", 120, [{ id: "V", line: "A", pk_from: 26, pk_to: 27, speed: 30 }]],
  ])("%s leaves that stretch not assessed, and accuses nobody", (_, limit, ltvs) => {
    const [{ judgement }] = withBypass(limit, ltvs);
    expect(judgement).toMatchObject({ verdict: "incomplete", findings: [] });
    expect(judgement.distance_km - judgement.assessed_km).toBeCloseTo(4, 0);
    expect(judgement.not_assessed).toContainEqual(
      expect.objectContaining({ rule: "overspeed", reason: expect.stringMatching("More than one path") }),
    );
  });

  test("the same limit lets it be assessed", () => {
    const results = withBypass(120);
    expect([results[0].judgement.verdict, notes(results, "paths-alike").length]).toEqual(["compliant", 1]);
  });
});

test("the part of a day on a line with no file is left unplaced", () => {
  const away = lineOf("X", 160, [0, 40], [2.2, 9.1, 12.9, 21.4, 24.3, 33.3, 39]);
  const way = [
    [main, 0.5, 45],
    [away, 0, 39],
  ];
  const { moments } = dayOn([way, reversed(way)]);
  const results = checked(counted(moments, 0.98), { lines: [main] });
  expect(against(moments, results)).toEqual({ placed: expect.toSatisfy((share) => share > 0.35), wrong: 0 });
  expect(violations(results)).toEqual([]);
});

test("short runs of one unit are matched together, and each day of a week by itself", () => {
  const hops = [0.5, 8.4, 17.2, 23.5, 33.9, 42.4, 49.5];
  const ways = hops.slice(1).map((to, k) => [[main, hops[k], to]]);
  const days = [0, 1, 2].map((day) => {
    const startMs = START + day * 86_400_000;
    const services = ways.map((way, k) => ({ train: "1", way, leavesMs: startMs + 60_000 + k * 3_600_000 }));
    const { moments } = dayOn([], { startMs, services });
    // The recorder sleeps when the unit stands for long.
    const awake = moments.filter((_, s) => [-40, 0, 40].some((away) => moments[s + away]?.kmh > 0));
    return { moments, samples: counted(awake, 1.02) };
  });
  const results = checked(concatSamples(days.map(({ samples }) => samples)), { lines: [main] });
  expect(results).toHaveLength(18);
  expect(
    against(
      days.flatMap(({ moments }) => moments),
      results,
    ),
  ).toEqual({ placed: 1, wrong: 0 });
});

test("balises place a train that never stops", () => {
  const random = seeded("balises");
  const pks = Array.from({ length: 30 }, (_, k) => Number((1 + 1.6 * k + random.between(0, 1.2)).toFixed(3)));
  const line = lineOf("A", 120, [0, 50], [0.5, 49.5], { balises: pks.map((pk) => ({ pk })) });
  const { moments } = dayOn([[[line, 49.5, 0.5]]]);
  const passing = moments.map(({ km }, s) => (pks.some((pk) => pk < moments[s - 1]?.km && pk >= km) ? "L3" : ""));
  const samples = { ...counted(moments, 1.025, 1), event: textColumn(passing) };
  const results = checked(takeSamples(samples, [...moments.keys()].slice(200, -200)), { lines: [line] });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
});

test("a suburban unit's long day up and down one line is placed, though it stops anywhere along the platforms", () => {
  const ways = Array.from({ length: 12 }, (_, k) => outAndBack[k % 2]);
  const { moments } = dayOn(ways, { ...UNTIDY, scatterM: 120, signalStops: 0.25 });
  const results = checked(counted(moments, 0.97, 5), { lines: [main] });
  expect(against(moments, results)).toEqual({ placed: expect.toSatisfy((share) => share > 0.95), wrong: 0 });
});
