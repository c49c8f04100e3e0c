import { describe, expect, test } from "vitest";
import { reversed } from "../../../fixtures/network/way.ts";
import { judge } from "../../../rules/judge.ts";
import { unroll } from "../../../rules/path/unroll.ts";
import { samplesOf } from "../../ingest/assemble/support.ts";
import { checked, dayOn, lineOf, notes, violations } from "../../ingest/network/support.ts";

/** At a steady speed along [line, from, to] pieces, a row a second. */
function steadily(kmh, ...pieces) {
  const rows = [];
  let pastKm = 0;
  for (const [line, from, to] of pieces) {
    for (; pastKm < Math.abs(to - from); pastKm += kmh / 3600) {
      rows.push({ t: rows.length, speed: kmh, pk: from + Math.sign(to - from) * pastKm, ...(line && { line }) });
    }
    pastKm -= Math.abs(to - from);
  }
  return samplesOf(rows);
}

const ltv = (line, pk_from, pk_to, speed = 60) => ({ id: "V", line, pk_from, pk_to, speed });
const order = (more) => ({ time: "2024-03-12T09:00:00Z", kind: "speed", speed: 60, reference: "T1", ...more });
const overspeeds = (results) => violations(results).filter(({ rule }) => rule === "overspeed");
const A = lineOf("A", 120, [0, 40], [5]);
const B = lineOf("B", 120, [0, 30], [22], { junctions: [{ pk: 30, line: "A", line_pk: 10 }] });
const lines = [A, B];
const across = steadily(90, ["A", 6, 10], ["B", 30, 24]);

describe("across a junction, onto falling kilometres", () => {
  test("it is one run, with no fault, and each line counts its own kilometres", () => {
    const [{ run, judgement }, second] = checked(across, { lines });
    expect([second, run.quality, judgement.verdict]).toEqual([undefined, [], "compliant"]);
    expect(judgement.lines).toMatchObject([
      { line: "A", distance_km: expect.closeTo(4, 1) },
      { line: "B", distance_km: expect.closeTo(6, 1), assessed_km: expect.closeTo(6, 1) },
    ]);
  });

  test("a finding names its line and kilometre", () => {
    const [finding] = overspeeds(checked(across, { lines, ltvs: [ltv("B", 26, 27), ltv("A", 26, 27, 30)] }));
    expect(finding).toMatchObject({
      line: "B",
      limit: 60,
      pk_start: expect.closeTo(27, 1),
      pk_end: expect.closeTo(25.9, 1),
    });
  });

  test("the tail carries a limit onto the next line", () => {
    const [finding] = overspeeds(checked(across, { lines, ltvs: [ltv("A", 9, 12)] }));
    expect(finding).toMatchObject({ line: "A", pk_end: expect.closeTo(29.9, 1), details: { line_end: "B" } });
  });

  test("a limit on the branch not taken does not hold", () => {
    expect(checked(across, { lines, ltvs: [ltv("A", 10.05, 12)] })[0].judgement.findings).toEqual([]);
  });

  test("a braking curve reaches back across it, and names its target there", () => {
    const { findings } = checked(across, { lines, ltvs: [ltv("B", 29, 29.9, 30)] })[0].judgement;
    expect(findings.find(({ rule }) => rule === "late-braking")).toMatchObject({
      line: "A",
      details: { target_pk: 29.9 },
    });
  });

  test.each([
    ["decreasing", 1],
    ["increasing", 0],
  ])("a limit for %s kilometres goes by its own line's direction", (direction, count) => {
    const directed = { ...B, speeds: [...B.speeds, { from: 25, to: 26, limit: 60, direction }] };
    expect(overspeeds(checked(across, { lines: [A, directed] }))).toHaveLength(count);
  });

  test.each([
    [{ line: "B" }, ["B"]],
    [{ line: "B", pk_from: 7, pk_to: 8 }, []],
    [{ pk_from: 25, pk_to: 26 }, ["B"]],
  ])("the speed order %j holds on %j", (more, expected) => {
    expect(overspeeds(checked(across, { lines, orders: [order(more)] })).map(({ line }) => line)).toEqual(expected);
  });

  test("an order whose kilometres are on both lines, and that names neither, accuses on neither", () => {
    const [{ judgement }] = checked(across, { lines, orders: [order({ pk_from: 8, pk_to: 26 })] });
    expect(judgement).toMatchObject({ verdict: "incomplete", findings: [] });
    expect(judgement.quality.map(({ kind }) => kind)).toContain("order-unused");
  });

  test("the laid line turns gradients and signals round, and labels the path", () => {
    const signals = [{ id: "1", pk: 28, direction: "decreasing", danger_point: 27.8 }];
    const library = {
      lines: [
        { ...A, signals: [{ id: "1", pk: 7 }] },
        { ...B, signals, gradients: [{ from: 20, to: 30, permille: 5 }] },
      ],
    };
    const [{ run, reference }] = checked(across, library);
    const along = unroll(run, reference);
    expect(along.reference.line).toMatchObject({
      gradients: [{ from: 10, to: 20, permille: -5 }],
      signals: [{ id: "1 (A)" }, { id: "1 (B)", pk: 12, direction: "increasing", danger_point: 12.2 }],
    });
    expect(along.sections).toMatchObject([
      { line: "A", toKm: 10, toPk: 10 },
      { line: "B", fromKm: 10, fromPk: 30 },
    ]);
    expect(along.placeOf(13)).toEqual({ line: "B", pk: 27 });
  });

  test("with no line column, the junction names the lines", () => {
    const results = checked({ ...across, line: undefined }, { lines, ltvs: [ltv("B", 26, 27)] });
    expect(overspeeds(results)).toMatchObject([{ line: "B" }]);
  });

  test("a line's name that changes a row early is no fault", () => {
    const codes = across.line.codes.map((_, row, all) => all[row + 1] ?? all[row]);
    expect(checked({ ...across, line: { ...across.line, codes } }, { lines })[0].judgement.verdict).toBe("compliant");
  });

  test("rows on a line that the reference lacks are not held against the first", () => {
    const [{ run }] = checked(across, { lines });
    expect(judge(run, { line: A, ltvs: [ltv("A", 26, 27)] })).toMatchObject({ verdict: "incomplete", findings: [] });
  });

  test("a change of rulebook splits the run", () => {
    const results = checked(across, { lines: [A, { ...B, rulebook: "rcf" }] });
    expect(results.map(({ judgement }) => judgement.rulebook)).toEqual(["generic", "rcf"]);
  });
});

test("a train that turns back and takes another branch is split at the turn, and judged on both", () => {
  const main = lineOf("A", 120, [0, 40], [5, 14]);
  const ways = [
    reversed([[main, 5, 14]]),
    [
      [main, 5, 10],
      [B, 30, 22],
    ],
  ];
  const { moments } = dayOn(ways);
  const samples = samplesOf(moments.map(({ kmh, line, km }, t) => ({ t, speed: kmh, line: line.id, pk: km })));
  const results = checked(samples, { lines: [main, B], ltvs: [ltv("A", 11, 12), ltv("B", 25, 26)] });
  expect(results.map((one) => overspeeds([one]).map(({ line }) => line))).toEqual([["A"], ["B"]]);
  expect(notes(results, "split")).toHaveLength(2);
});

describe.each([
  ["forwards", 9.5],
  ["backwards", 7],
])("a break that leaps %s", (_, to) => {
  const listed = lineOf("K", 120, [0, 20], [], { kilometre_breaks: [{ from: 8, to }] });
  const up = [
    [null, 4, 8],
    [null, to, to + 4],
  ];

  test.each([
    ["up", up],
    ["down", reversed(up)],
  ])("is run %s as the distance that it is", (_, pieces) => {
    const [{ run, judgement }] = checked(steadily(90, ...pieces), { lines: [listed], ltvs: [ltv("K", 10, 10.5)] });
    expect([run.quality, judgement.distance_km, judgement.assessed_km]).toEqual([
      [],
      expect.closeTo(8, 1),
      expect.closeTo(8, 1),
    ]);
    expect(overspeeds([{ judgement }])).toMatchObject([{ pk_start: expect.closeTo(pieces === up ? 10 : 10.5, 1) }]);
  });

  test("accuses nobody of a limit in kilometres that are skipped, or that are there twice", () => {
    const [{ judgement }] = checked(steadily(90, ...up), {
      lines: [listed],
      ltvs: [to > 8 ? ltv("K", 8.5, 9) : ltv("K", 7.3, 7.6)],
    });
    expect(judgement).toMatchObject({ verdict: to > 8 ? "compliant" : "incomplete", findings: [] });
  });

  test("is not assessed where the line does not list it, and the rest is", () => {
    const ltvs = [ltv("K", 10.2, 10.6), to > 8 ? ltv("K", 8.5, 9, 30) : ltv("K", 7.3, 7.6, 30)];
    const [{ judgement }] = checked(steadily(90, ...up), { lines: [lineOf("K", 120, [0, 20])], ltvs });
    expect(overspeeds([{ judgement }])).toMatchObject([{ limit: 60 }]);
    expect(judgement.distance_km).toBeCloseTo(8, 1);
    expect(judgement.not_assessed).toContainEqual(
      expect.objectContaining({ line: "K", reason: expect.stringMatching("does not list") }),
    );
  });
});

test.each([null, "K"])("after a long leap that nothing explains, the kilometres are not taken for line %s's", (id) => {
  const [{ judgement }] = checked(steadily(90, [id, 10, 20], [id, 728, 743]), {
    lines: [lineOf("K", 120, [0, 900])],
    ltvs: [ltv("K", 730, 731)],
  });
  expect(judgement).toMatchObject({
    verdict: "incomplete",
    findings: [],
    distance_km: expect.closeTo(25, 1),
    assessed_km: expect.closeTo(10, 0),
  });
});

test("a run on one line is handed on as it is", () => {
  const [{ run, reference }] = checked(steadily(90, ["A", 6, 10]), { lines });
  expect(unroll(run, reference).run).toBe(run);
});

test("a ring that joins itself is followed round", () => {
  const ring = lineOf("R", 120, [0, 8], [], { junctions: [{ pk: 8, line: "R", line_pk: 0 }] });
  const [{ judgement }] = checked(steadily(90, [null, 3, 8], [null, 0, 8], [null, 0, 3]), {
    lines: [ring],
    ltvs: [ltv("R", 1, 2)],
  });
  expect([judgement.distance_km, judgement.assessed_km]).toEqual([expect.closeTo(16, 1), expect.closeTo(16, 1)]);
  expect(overspeeds([{ judgement }])).toMatchObject([0, 1].map(() => ({ pk_start: expect.closeTo(1, 1) })));
});
