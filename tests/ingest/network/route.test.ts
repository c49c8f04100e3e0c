import { expect, test } from "vitest";
import { routeSchema } from "../../../model/route.ts";
import { against, checked, counted, dayOn, lineOf, notes, violations } from "./support.ts";

// From A0.5 to C19 there are two ways of one length: by B, and by D with its lower limit.
const A = lineOf("A", 120, [0, 20], [0.5]);
const between = {
  junctions: [
    { pk: 0, line: "A", line_pk: 20 },
    { pk: 15, line: "C", line_pk: 0 },
  ],
};
const B = lineOf("B", 120, [0, 15], [7], between);
const D = lineOf("D", 60, [0, 15], [9], between);
const C = lineOf("C", 120, [0, 20], [19]);
const lines = [A, B, C, D];
const { moments } = dayOn(
  [
    [
      [A, 0.5, 20],
      [B, 0, 15],
      [C, 0, 19],
    ],
  ],
  { leftOut: 1 },
);
const along = (route) => checked(counted(moments, 1.02), { lines }, { route: routeSchema.parse(route) });

test.each([["B7"], [["B"]]])("stations on different lines and via %j place a train that never stops", (via) => {
  const results = along({ from: "A0.5", to: "C19", via });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
  expect(results[0].judgement.lines.map(({ line }) => line)).toEqual(["A", "B", "C"]);
});

test("the stated way is the one that is judged", () => {
  expect(violations(along({ from: "A0.5", to: "C19", via: "D9" }))).toMatchObject([{ line: "D", limit: 60 }]);
});

test("without via, only the stretch where the ways part is not assessed", () => {
  const [{ judgement }] = along({ from: "A0.5", to: "C19" });
  expect(judgement.findings).toEqual([]);
  expect(judgement.distance_km - judgement.assessed_km).toSatisfy((km) => km > 14.9 && km < 17);
});

test("a kilometre point that several lines have takes its line", () => {
  const results = along({ from: 0.5, line: "A", direction: "increasing", via: ["B"], to: 19, to_line: "C" });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
});

test("an end that the distance cannot reach places nothing", () => {
  expect(notes(along({ from: "A0.5", to: "A0.5" }), "not-located")[0]).toMatch("No path over the known lines fits");
});

test.each([
  [{ from: "A0.5", to: "Nowhere" }, 'No line has a station "Nowhere"'],
  [{ from: "A0.5", to: "C19", via: "Z" }, 'No line has a station "Z"'],
  [{ from: 1, line: "Z", to: "C19" }, "names line Z"],
])("%j is refused", (route, message) => {
  expect(() => along(route)).toThrow(message);
});

const single = (stations) =>
  lineOf("L", 120, [0, 30], stations, {
    speeds: [
      { from: 0, to: 14.5, limit: 120 },
      { from: 14.5, to: 30, limit: 60 },
    ],
  });
const known = single([10, 14]);
const shuttle = dayOn([[[known, 10, 14]], [[known, 14, 10]]]).moments;
const route = { from: 10, direction: "increasing" };

test("a turn-back is found from the stations", () => {
  expect(against(shuttle, checked(counted(shuttle), { lines: [known] }, { route }))).toEqual({ placed: 1, wrong: 0 });
});

test("with no stations, what follows a long stop is not assessed, unless the cab tells", () => {
  const samples = counted(shuttle);
  expect(checked(samples, { lines: [single([])] }, { route })[0].judgement).toMatchObject({
    verdict: "incomplete",
    findings: [],
  });
  const withCab = (last) =>
    checked(
      { ...samples, cab: Uint8Array.from(samples.odometer, (m) => (m > 11_010 ? last : 1)) },
      { lines: [single([])] },
      { route },
    );
  expect(against(shuttle, withCab(2))).toEqual({ placed: 1, wrong: 0 });
  expect(violations(withCab(1))).toMatchObject([{ limit: 60 }]);
});

test("a start that two lines have, with nothing to choose between them, places nothing", () => {
  const results = checked(counted(shuttle), { lines: [known, { ...known, id: "M" }] }, { route });
  expect(notes(results, "not-located")[0]).toMatch("more than one path");
});
