import { expect, test } from "vitest";
import { moved, pointOn } from "../../../fixtures/network/shape.ts";
import { reversed } from "../../../fixtures/network/way.ts";
import { seeded } from "../../../fixtures/random.ts";
import { scaleOf } from "../../../model/network/scale.ts";
import { against, checked, counted, dayOn, lineOf, notes, violations } from "./support.ts";

/** A line through points given as [pk, metres east, metres north]. */
const drawn = (id, limit, points, stations, more = {}) =>
  lineOf(id, limit, [points[0][0], points.at(-1)[0]], stations, {
    geometry: points.map(([pk, east, north]) => ({ pk, ...moved({ lat: 40, lon: -3 }, east, north) })),
    ...more,
  });

function withFixes(moments, { blind = () => false, northM = () => 0 } = {}) {
  const random = seeded("fixes");
  const fixes = moments.map((moment) =>
    blind(moment)
      ? {}
      : moved(pointOn(moment.line, moment.km), random.between(-3, 3), northM(moment) + random.between(-3, 3)),
  );
  const column = (name) => Float64Array.from(fixes, (fix) => fix[name] ?? Number.NaN);
  return { ...counted(moments, 1, 1), odometer: undefined, lat: column("lat"), lon: column("lon") };
}

const A = drawn(
  "A",
  120,
  [
    [0, 0, 0],
    [12, 12_000, 0],
  ],
  [0.5, 11.5],
);
// B leaves A at its km 4, runs 12 m beside it for 3 km, and turns north.
const B = drawn(
  "B",
  60,
  [
    [0, 4000, 0],
    [0.1, 4100, 12],
    [3, 7000, 12],
    [6, 7000, 3012],
  ],
  [5.5],
  { junctions: [{ pk: 0, line: "A", line_pk: 4 }] },
);
const lines = [A, B];
const branch = [
  [A, 0.5, 4],
  [B, 0, 5.5],
];

test("fixes that lie nearer to a parallel line stay on the path that the train can have taken", () => {
  const { moments } = dayOn([[[A, 0.5, 11.5]]]);
  const results = checked(withFixes(moments, { northM: () => 10 }), { lines });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
  expect(results[0].judgement).toMatchObject({ verdict: "compliant", lines: [{ line: "A" }] });
});

test("a branch is followed from its junction, out and back", () => {
  const { moments } = dayOn([branch, reversed(branch)]);
  const results = checked(withFixes(moments, { northM: () => -8 }), { lines });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
  expect(results[0].judgement.lines.map(({ distance_km }) => Math.round(distance_km))).toEqual([7, 11]);
});

test("a run that ends where two lines are side by side is not assessed there", () => {
  const moments = dayOn([[[A, 0.5, 11.5]]]).moments.filter(({ km }) => km < 6);
  const results = checked(withFixes(moments, { northM: () => 6 }), { lines });
  expect([violations(results), notes(results, "two-paths").length]).toEqual([[], 1]);
  expect(results[0].judgement.assessed_km).toBeCloseTo(3.6, 0);
});

test("a tunnel is crossed through the junction inside it, and an excess there is found", () => {
  const fast = { ...B, speeds: [{ from: 0, to: 6, limit: 100 }] };
  const { moments } = dayOn([[branch[0], [fast, 0, 5.5]]]);
  const samples = withFixes(moments, { blind: ({ line, km }) => (line === A ? km > 3 : km < 3.5) });
  const results = checked(samples, { lines });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
  expect(violations(results)).toMatchObject([{ line: "B", limit: 60, pk_start: expect.closeTo(0.05, 0) }]);
});

test("a tunnel with two ways through it, under different limits, is not assessed", () => {
  const junctions = [
    { pk: 0, line: "A", line_pk: 4 },
    { pk: 3, line: "A", line_pk: 7 },
  ];
  const { moments } = dayOn([[[A, 0.5, 11.5]]]);
  const results = checked(withFixes(moments, { blind: ({ km }) => km > 3.8 && km < 7.2 }), {
    lines: [A, lineOf("P", 40, [0, 3], [], { junctions })],
  });
  expect(results[0].judgement).toMatchObject({ verdict: "incomplete", findings: [] });
});

test("where kilometres repeat, the geometry's order tells the two sides apart", () => {
  const line = drawn(
    "K",
    100,
    [
      [0, 0, 0],
      [5, 5000, 0],
      [4, 5000, 0],
      [9, 10_000, 0],
    ],
    [0.5, 8.5],
    { kilometre_breaks: [{ from: 5, to: 4 }] },
  );
  const straight = drawn(
    "K",
    100,
    [
      [0, 0, 0],
      [10, 10_000, 0],
    ],
    [0.5, 9.5],
  );
  const { moments } = dayOn([[[straight, 0.5, 9.5]]]);
  const [{ run, judgement }] = checked(withFixes(moments), { lines: [line] });
  const row = moments.findIndex(({ km }) => km > 5.5);
  expect(run.samples.pk[row]).toBeCloseTo(scaleOf(line).pkAt(moments[row].km), 1);
  expect(judgement).toMatchObject({ verdict: "compliant", distance_km: expect.closeTo(9, 1) });
});

test("fixes name the lines of recorded kilometre points", () => {
  const { moments } = dayOn([branch]);
  const samples = { ...withFixes(moments), pk: Float64Array.from(moments, ({ km }) => km) };
  const unlisted = { ...B, junctions: undefined };
  const [{ run, judgement }] = checked(samples, { lines: [A, unlisted] });
  expect(run.samples.pk_error).toBeUndefined();
  expect([judgement.findings, judgement.lines.map(({ line }) => line)]).toEqual([[], ["A", "B"]]);
});

test("a faster line with no file, beside a known one, is not taken for it", () => {
  const fast = drawn(
    "X",
    250,
    [
      [0, 0, 120],
      [12, 12_000, 120],
    ],
    [0.5, 11.5],
  );
  const results = checked(withFixes(dayOn([[[fast, 0.5, 11.5]]]).moments), { lines });
  expect([notes(results, "not-located").length, violations(results)]).toEqual([1, []]);
});

test("a bypass with no file is not bridged as if it were a tunnel", () => {
  const bypass = drawn(
    "X",
    120,
    [
      [0, 0, 0],
      [3, 3000, 0],
      [6.05, 6000, 500],
      [9.1, 9000, 0],
      [12.1, 12_000, 0],
    ],
    [0.5, 11.5],
  );
  const ltvs = [{ id: "V", line: "A", pk_from: 5, pk_to: 7, speed: 30 }];
  const results = checked(withFixes(dayOn([[[bypass, 0.5, 11.5]]]).moments), { lines: [A], ltvs });
  expect(results[0].judgement).toMatchObject({
    verdict: "incomplete",
    findings: [],
    assessed_km: expect.closeTo(6, 0),
  });
});
