import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { haltsOf } from "../../../ingest/network/halts.ts";
import { FLAG } from "../../../model/channels.ts";
import {
  cells,
  changed,
  drive,
  flagged,
  kinds,
  knots,
  later,
  lineWith,
  onlyRun,
  runsOf,
  said,
  samplesOf,
  steady,
} from "../assemble/support.ts";

// Three hops of about 11 km, each ending in a stop.
const HOPS = knots("0:0 60:120 330:120 390:0 450:0 510:120 780:120 840:0 900:0 960:120 1230:120 1290:0 1320:0");
const truth = drive(HOPS);
const route = { from: 10, direction: "increasing" };
const byOdometer = (rows, wear = 1) =>
  rows.map(({ pk, ...row }) => ({ ...row, odometer: Math.round(5000 + Math.abs(pk - rows[0].pk) * 1000 * wear) }));

/** The largest stated error, having checked that the true position is within it on every row. */
function honestErrorM(run, rows = truth) {
  const { pk, pk_error } = run.samples;
  const beyond = rows.filter((row, i) => !(Math.abs(row.pk - pk[i]) * 1000 <= (pk_error[i] || 0) + 0.6));
  expect(beyond.map(({ t }) => t)).toEqual([]);
  return Math.max(...pk_error.map((metres) => metres || 0));
}

describe("from an odometer", () => {
  test("a start alone leaves an error that grows with the wheel's tolerance", () => {
    const run = onlyRun(byOdometer(truth, 1.019), { settings: { route } });
    expect(honestErrorM(run)).toBeGreaterThan(700);
    expect(run.samples.pk_error[0]).toBe(20);
    expect(flagged(run, FLAG.derivedPosition)).toHaveLength(truth.length);
    expect(honestErrorM(onlyRun(byOdometer(truth), { settings: { route, wheel_tolerance: 0 } }))).toBeLessThan(130);
  });

  test("both ends give the direction and the wear", () => {
    const down = drive(HOPS, { pk: 80, direction: -1 });
    const run = onlyRun(byOdometer(down, 1.015), { settings: { route: { from: 80, to: down.at(-1).pk } } });
    expect(honestErrorM(run, down)).toBeLessThan(80);
    expect(said(run, "located")).toMatch("1.5 % long");
  });

  test("an end that the distance cannot reach is not believed", () => {
    const run = onlyRun(byOdometer(truth), { settings: { route: { from: 10, to: 90 } } });
    expect(run.samples.pk).toBeUndefined();
    expect(said(run, "not-located")).toMatch("80.0 km apart but the train ran 33.0 km");
  });

  test("balises correct any wear, in either direction, and the position never steps back", () => {
    const cases = fc.record({
      wear: fc.double({ min: 0.982, max: 1.018, noNaN: true }),
      direction: fc.constantFrom(1, -1),
      every: fc.integer({ min: 40, max: 90 }),
    });
    const check = ({ wear, direction, every }) => {
      const rows = drive(HOPS, { pk: 50, direction }).map((row) =>
        row.speed > 20 && row.t % every === 7 ? { ...row, event: "L3" } : row,
      );
      const line = lineWith({ balises: rows.filter(({ event }) => event).map(({ pk }) => ({ pk })) });
      const settings = { route: { from: 50, direction: direction > 0 ? "increasing" : "decreasing" } };
      const run = onlyRun(byOdometer(rows, wear), { line, settings });
      expect(honestErrorM(run, rows)).toBeLessThan(100);
      expect(run.samples.pk.every((pk, i, all) => !i || (pk - all[i - 1]) * direction >= 0)).toBe(true);
    };
    fc.assert(fc.property(cases, check), { seed: 4, numRuns: 25 });
  });

  const stations = [0, 400, 850, 1300].map((t, k) => ({ name: ["Ávila", "B", "C", "D"][k], pk: truth[t].pk + 0.08 }));

  test("stops at stations narrow the error, and a station may name the start", () => {
    const settings = { route: { from: "avila", direction: "increasing" } };
    const run = onlyRun(byOdometer(truth, 1.019), { line: lineWith({ stations }), settings });
    expect(honestErrorM(run)).toBeLessThan(250);
    expect(said(run, "located")).toMatch("3 of 3 balises and stops");
  });

  test("one stop at a signal near a station corrects nothing", () => {
    const line = lineWith({ stations: [{ name: "D", pk: truth.at(-1).pk + 0.6 }] });
    expect(honestErrorM(onlyRun(byOdometer(truth), { line, settings: { route } }))).toBeGreaterThan(700);
  });

  test.each([
    ["among true stops", [0.4, 0, 0]],
    ["beside one true stop", [0, 9, 0.6]],
  ])("a stop short of a station is not taken for it, %s", (_, offsetsKm) => {
    const near = [400, 850, 1300].map((t, k) => ({ name: `S${k}`, pk: truth[t].pk + offsetsKm[k] }));
    const run = onlyRun(byOdometer(truth), { line: lineWith({ stations: near }), settings: { route } });
    expect(honestErrorM(run)).toBeLessThan(800);
  });

  test("an unknown station is refused", () => {
    const settings = { route: { from: "Nowhere", direction: "increasing" } };
    expect(() => runsOf(byOdometer(truth), { line: lineWith({ stations }), settings })).toThrow(/no station "Nowhere"/);
  });

  test("jitter at a standstill is one stop", () => {
    const rows = changed(truth, 391, 449, ({ t }) => ({ speed: t % 4 }));
    const netM = Float64Array.from(rows, ({ pk }) => 1000 * pk);
    expect(haltsOf({ ...samplesOf(rows), netM }).map(({ first }) => first)).toEqual([0, 390, 840, 1290]);
  });

  test("a reset on the way is bridged", () => {
    const rows = changed(byOdometer(truth), 600, 1320, ({ odometer }) => ({ odometer: odometer - 20_000 }));
    expect(honestErrorM(onlyRun(rows, { settings: { route } }))).toBeLessThan(800);
  });

  test("backing up counts backwards", () => {
    const rows = drive(knots("0:0 10:36 20:0 30:0 40:18 50:0")).map((row) => ({
      ...row,
      reverser: row.t < 25 ? "forward" : "reverse",
    }));
    expect(cells(onlyRun(byOdometer(rows), { settings: { route } }), "pk").at(-1)).toBe(10.05);
  });

  test("named balises place a run with no route", () => {
    const balises = [100, 700, 1100].map((t) => ({ id: `352-${t}`, pk: truth[t].pk - 0.03 }));
    const rows = byOdometer(truth, 0.985).map((row) =>
      [100, 700, 1100].includes(row.t) ? { ...row, event: `balise:352-${row.t}+30` } : row,
    );
    expect(honestErrorM(onlyRun(rows, { line: lineWith({ balises }) }))).toBeLessThan(80);
  });

  test("a route with no train or time is for the first run only", () => {
    const rows = [...byOdometer(truth), ...later(byOdometer(truth), 7200)];
    const [first, second] = runsOf(rows, { settings: { route } });
    expect([kinds(first), second.samples.pk]).toEqual([["located"], undefined]);
    expect(said(second, "not-located")).toMatch("no route for this run");
    const back = { from: 43, direction: "decreasing", time: "2024-03-12T12:05:00Z" };
    expect(cells(runsOf(rows, { settings: { route: [route, back] } })[1], "pk").at(-1)).toBe(10);
  });
});

describe("from the speeds", () => {
  test("a start places a run that has nothing else", () => {
    expect(
      honestErrorM(
        onlyRun(
          truth.map(({ pk, ...row }) => row),
          { settings: { route } },
        ),
      ),
    ).toBeLessThan(1200);
  });

  test("rows with an empty pk are placed between their neighbours, and marked", () => {
    const run = onlyRun(changed(truth, 100, 104, () => ({ pk: undefined })));
    expect(honestErrorM(run)).toBeLessThan(5);
    expect(flagged(run, FLAG.derivedPosition)).toEqual([100, 101, 102, 103, 104]);
  });
});

describe("from latitude and longitude", () => {
  // A quarter circle of 10 km radius, from pk 5.
  const pointAt = (pk, offM = 0) => {
    const [angle, radius] = [(pk - 5) / 10, 10_000 + offM];
    const lat = 40 + (radius * Math.sin(angle)) / 111_195;
    return { lat, lon: -3 + (radius * Math.cos(angle)) / (111_195 * Math.cos((40.04 * Math.PI) / 180)) };
  };
  const line = lineWith({
    geometry: Array.from({ length: 32 }, (_, k) => ({ pk: 20.5 - k / 2, ...pointAt(20.5 - k / 2) })),
  });
  const rows = steady(100, 300);
  const fixes = rows.map(({ pk, ...row }) => ({ ...row, ...pointAt(pk, 4) }));

  test("each fix goes to the nearest point of the geometry", () => {
    expect(honestErrorM(onlyRun(fixes, { line }), rows)).toBeLessThan(25);
  });

  test("a tunnel is bridged by the speeds", () => {
    const run = onlyRun(
      changed(fixes, 100, 220, () => ({ lat: undefined, lon: undefined })),
      { line },
    );
    expect(honestErrorM(run, rows)).toBeLessThan(60);
  });

  test("a run on some other line is not placed", () => {
    const run = onlyRun(
      fixes.map((row) => ({ ...row, lon: row.lon + 0.5 })),
      { line },
    );
    expect([run.samples.pk, kinds(run)]).toEqual([undefined, ["off-line", "not-located"]]);
  });

  test("a run that cannot be placed says what to supply", () => {
    expect(said(onlyRun(fixes), "not-located")).toMatch("Supply its line, with a geometry");
    expect(said(onlyRun(byOdometer(rows), { line }), "not-located")).toMatch("route: { from");
  });
});
