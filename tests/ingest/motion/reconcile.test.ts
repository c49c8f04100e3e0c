/** From faulty rows to a verdict. Each fault is tried on a lawful run, and on one where the driver is at fault. */
import { describe, expect, test } from "vitest";
import { FLAG } from "../../../model/channels.ts";
import { judge } from "../../../rules/judge.ts";
import { assemble, changed, drive, kinds, knots, lineWith, recording, START, steady } from "../assemble/support.ts";

const KM_A_DEGREE = 111.195;
const line = lineWith({
  speeds: [{ from: 0, to: 100, limit: 100 }],
  geometry: [0, 100].map((pk) => ({ pk, lat: 40 + pk / KM_A_DEGREE, lon: -3 })),
});

const RECORDERS = {
  pk: ({ pk, ...row }) => ({ ...row, pk: Number(pk.toFixed(3)) }),
  fixes: ({ pk, ...row }) => ({ ...row, lat: 40 + pk / KM_A_DEGREE, lon: -3 }),
  "fixes only": ({ pk, speed, ...row }) => ({ ...row, lat: 40 + pk / KM_A_DEGREE, lon: -3 }),
  counter: ({ pk, ...row }) => ({ ...row, odometer: Math.round(pk * 1000) }),
};

function judged(rows, recorder = "pk", { ltvs, ...more } = {}) {
  const settings = recorder === "counter" ? { route: { from: rows[0].pk, direction: "increasing" } } : {};
  const { runs } = assemble([recording(rows.map(RECORDERS[recorder]), { settings, ...more })], line);
  const judgements = runs.map((run) => judge(run, { line, ltvs }));
  const violations = judgements.flatMap(({ findings }) => findings.filter(({ kind }) => kind === "violation"));
  return { run: runs[0], ...judgements[0], verdicts: judgements.map(({ verdict }) => verdict), violations };
}

const lawful = steady(90, 400);
/** At 120 from second 180 to 220. */
const speeding = drive(knots("0:90 150:90 180:120 220:120 250:90 400:90"));
const speeds = (from, to, of) => (rows) => changed(rows, from, to, (row) => ({ speed: of(row) }));
const shifted = (from, to, metres) => (rows) => changed(rows, from, to, ({ t, pk }) => ({ pk: pk + metres(t) / 1000 }));
const stale = (from, to) => (rows) => changed(rows, from, to, () => ({ pk: rows[from].pk }));

const WITH_SPEED = ["pk", "fixes", "counter"];
const WITH_PLACE = ["pk", "fixes", "fixes only"];

const REPAIRED = [
  ["empty speeds", WITH_SPEED, speeds(140, 260, () => undefined)],
  ["speeds of zero", WITH_SPEED, speeds(140, 260, () => 0)],
  ["a spike after a dropout", WITH_SPEED, speeds(195, 200, ({ t }) => (t < 200 ? 0 : 264.9))],
  ["a stuck speed", WITH_SPEED, (rows) => speeds(140, 210, () => 90)(rows)],
  ["an error code", WITH_SPEED, speeds(140, 260, () => 65_535)],
  ["wheel slip", ["pk", "fixes"], speeds(195, 205, ({ t, speed }) => speed + 30 - 6 * Math.abs(t - 200))],
  ["wheel slide", ["pk", "fixes"], speeds(195, 205, ({ t, speed }) => speed - 40 + 8 * Math.abs(t - 200))],
  ["a speedometer that reads low", ["pk", "fixes"], speeds(0, 400, ({ speed }) => 0.82 * speed)],
  ["a speedometer that reads high", ["fixes"], speeds(0, 400, ({ speed }) => 1.15 * speed)],
  ["one wild position", WITH_PLACE, shifted(200, 200, () => 4000)],
  ["a wild stretch", WITH_PLACE, shifted(190, 210, () => 600)],
  ["stale positions", ["pk", "fixes"], stale(160, 240)],
  ["a few stale positions", WITH_PLACE, stale(195, 203)],
  [
    "a position that is refreshed every 5 s",
    WITH_PLACE,
    (rows) => rows.map((row) => ({ ...row, pk: rows[row.t - (row.t % 5)].pk })),
  ],
  ["fixes that run ahead and snap back", ["fixes"], shifted(150, 210, (t) => 5 * (t - 150))],
  ["fixes that lag and snap forward", ["fixes"], shifted(150, 210, (t) => -5 * (t - 150))],
  [
    "stamps that jitter",
    [...WITH_PLACE, "counter"],
    (rows) => rows.map((row) => ({ ...row, t: row.t + 0.15 * Math.sin(row.t ** 2) })),
  ],
  ["lost rows", [...WITH_PLACE, "counter"], (rows) => rows.filter(({ t }) => t < 170 || t > 225)],
].flatMap(([name, recorders, fault]) => recorders.map((recorder) => [name, recorder, fault]));

describe.each(REPAIRED)("%s, with %s", (_, recorder, fault) => {
  test("neither accuses a lawful run nor counts against it", () => {
    expect(judged(fault(lawful), recorder)).toMatchObject({ verdict: "compliant", violations: [] });
  });

  test("does not hide an excess, or make it worse", () => {
    const { violations } = judged(fault(speeding), recorder);
    const observed = Math.max(...violations.map((finding) => finding.observed));
    expect(observed).toBeGreaterThan(105);
    expect(observed).toBeLessThanOrEqual(121);
  });
});

describe("where the witnesses leave it open, the run is incomplete", () => {
  const slip = drive(knots("0:90 195:90 200:115 205:90 400:90"));
  test.each([
    ["a slip that the counter shares", slip, "counter"],
    ["a speed that reads low beside a counter", speeds(0, 400, ({ speed }) => 0.82 * speed)(speeding), "counter"],
    ["fixes alone that run ahead and snap back", shifted(150, 210, (t) => 5 * (t - 150))(lawful), "fixes only"],
    [
      "fixes alone that lag through an excess",
      shifted(150, 250, (t) => 1000 * (lawful[t].pk - speeding[t].pk))(speeding),
      "fixes only",
    ],
    [
      "fixes that run ahead and come back slowly",
      shifted(150, 250, (t) => 5 * (50 - Math.abs(t - 200)))(lawful),
      "fixes",
    ],
    ["speeds in cm/s", speeds(0, 400, ({ speed }) => speed / 0.036)(lawful), "pk"],
    ["speeds in m/s on a run of 500 m", speeds(0, 20, ({ speed }) => speed / 3.6)(lawful.slice(0, 21)), "pk"],
    [
      "lost rows while the speed changes near the limit",
      drive(knots("0:60 100:60 140:95 200:95")).filter(({ t }) => t < 100 || t > 140),
      "pk",
    ],
    [
      "a movement between two rows at rest",
      drive(knots("0:0 20:0 40:40 60:0 80:0")).filter(({ t }) => t <= 20 || t >= 60),
      "pk",
    ],
  ])("%s", (_, rows, recorder) => {
    expect(judged(rows, recorder)).toMatchObject({ verdict: "incomplete", violations: [] });
  });
});

test("a short excess that the positions bear out is a violation, and says so", () => {
  const [finding] = judged(drive(knots("0:95 100:95 103:110 106:95 200:95"))).violations;
  expect(finding).toMatchObject({ observed: 110, responsible: "driver", details: { borne_out_by: "pk" } });
  expect(finding.sentence.en).toBe(
    "Ran at 110 km/h where the line's speed table allowed 100 km/h. The kilometre points bear it out.",
  );
});

test("an excess that the speedometer did not show is not laid on the driver", () => {
  const { run, violations } = judged(speeds(0, 400, ({ speed }) => 0.82 * speed)(speeding), "fixes");
  expect(violations).toMatchObject([
    { responsible: "undetermined", details: { derived_speed: true, borne_out_by: "fixes" } },
  ]);
  expect(violations[0].sentence.en).toMatch(
    /no less than 118.*worked out from the satellite fixes.*recorded speed was 98.4/,
  );
  expect([run.samples.speed[200], kinds(run)]).toEqual([98.4, expect.arrayContaining(["speedometer"])]);
});

test("a sound run gets no bounds and no flags", () => {
  const { samples } = judged(speeding).run;
  expect([samples.speed_low, samples.speed_high, samples.flags]).toEqual([undefined, undefined, undefined]);
});

test("the speeds of an excerpt stand, however little they add up to", () => {
  const rows = drive(knots("0:40 25:60 50:40 75:60 100:40 125:60 150:40 175:60 200:40")).filter(({ t }) =>
    [0, 50, 100, 104, 150, 200].includes(t),
  );
  expect(judged(rows).run.samples.speed_low).toBeUndefined();
});

test("a third witness settles a dispute", () => {
  const wandering = shifted(150, 250, (t) => 5 * (50 - Math.abs(t - 200)))(lawful);
  const rows = lawful.map((row, i) => ({ ...row, lat: 40 + wandering[i].pk / KM_A_DEGREE, lon: -3 }));
  expect(judged(rows).verdict).toBe("compliant");
});

test("a counter carries on where both the speed and the fixes fail", () => {
  const rows = speeding.map((row) => ({ ...row, odometer: Math.round(row.pk * 1000) }));
  const { violations } = judged(
    changed(rows, 140, 260, () => ({ speed: undefined, pk: undefined })),
    "fixes",
  );
  expect(violations).toMatchObject([{ limit: 100, details: { borne_out_by: "odometer" } }]);
});

test("a limit is not inferred across empty speeds where the positions show that it was kept", () => {
  const rows = drive(knots("0:55 30:55 45:27 65:27 80:55 120:55"));
  const ltvs = [{ id: "A", pk_from: rows[50].pk, pk_to: rows[60].pk, speed: 30 }];
  expect(judged(speeds(28, 82, () => undefined)(rows), "pk", { ltvs }).violations).toEqual([]);
  expect(
    judged(
      rows.filter(({ t }) => t < 28 || t > 82),
      "pk",
      { ltvs },
    ),
  ).toMatchObject({ verdict: "incomplete" });
});

describe("rows that were set aside", () => {
  const stopping = drive(knots("0:90 100:90 150:0 300:0"));
  const without = (rows, from, to, { lost = true, kept = (t) => t < from || t > to } = {}) => {
    const file = recording(rows.filter(({ t }) => kept(t)));
    file.samples.row = file.samples.row.map((row) => (row - 2 >= from ? row + to - from + 1 : row));
    file.account.setAside = [{ from: from + 2, to: to + 2, reason: "unreadable", ...(lost && { lost }) }];
    const [run] = assemble([file], line).runs;
    return [judge(run, { line }).verdict, Boolean(run.samples.flags?.some((bits) => bits & FLAG.rowsLost))];
  };

  test.each([
    ["while moving", [stopping, 50, 52], ["incomplete", true]],
    ["at the end of the file", [stopping, 200, 300], ["incomplete", true]],
    ["at rest", [stopping, 200, 210], ["compliant", false]],
    ["as a stray line that took no reading", [stopping, 50, 50, { kept: () => true }], ["compliant", false]],
    ["as a repeated header", [stopping, 50, 50, { lost: false }], ["compliant", false]],
  ])("%s", (_, given, expected) => {
    expect(without(...given)).toEqual(expected);
  });
});

describe("a clock that was reset", () => {
  const dated = { valid_from: new Date(START - 864e5).toISOString(), valid_to: new Date(START + 864e5).toISOString() };
  const under = (second, more) => [
    { id: "A", pk_from: lawful[second].pk, pk_to: lawful[second + 20].pk, speed: 30, ...more },
  ];
  const reset = changed(lawful, 150, 250, ({ t }) => ({ t: t + (Date.UTC(1990, 0, 1) - START) / 1000 }));

  test("withholds compliant under a dated LTV, and only there", () => {
    expect(judged(reset, "pk", { ltvs: under(190, dated) }).verdicts).toEqual(["compliant", "incomplete", "compliant"]);
  });

  test("excuses neither an LTV without dates nor the part with the right date", () => {
    expect(judged(reset, "pk", { ltvs: under(190) }).verdicts).toEqual(["compliant", "violations", "compliant"]);
    expect(judged(reset, "pk", { ltvs: under(300, dated) }).verdicts).toEqual(["compliant", "compliant", "violations"]);
  });

  test("does not accuse under an LTV that had ended", () => {
    expect(judged(reset, "pk", { ltvs: under(190, { valid_to: dated.valid_from }) }).violations).toEqual([]);
  });
});
