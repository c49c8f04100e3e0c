import { describe, expect, test } from "vitest";
import { FLAG } from "../../../model/channels.ts";
import { cells, changed, drive, flagged, kinds, knots, onlyRun, runsOf, said, steady } from "../assemble/support.ts";

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);
const at = (rows, from, to, values) => changed(rows, from, to, () => values);
const unplaced = (rows) => rows.map(({ pk, ...row }) => row);

describe("spikes", () => {
  test.each([
    ["one sample of 250", 50, 50, 250],
    ["a drop-out to zero", 50, 52, 0],
    ["the first row", 0, 0, 250],
    ["the last row", 120, 120, 250],
    ["ten seconds that the position denies", 50, 59, 250],
    ["a sensor's error code", 50, 50, 65_535],
  ])("%s is flagged and kept", (_, from, to, speed) => {
    const run = onlyRun(at(steady(80), from, to, { speed }));
    expect(flagged(run, FLAG.suspectSpeed)).toEqual(range(from, to));
    expect(run.samples.speed[from]).toBe(speed);
    expect(kinds(run)).toEqual(["spike"]);
  });

  test.each([
    ["7 km/h in a second, and back", drive(knots("0:160 20:160 21:167 22:160 60:160"))],
    ["a peak between hard running and hard braking", drive(knots("0:40 30:100 55:20 60:20"), { every: 5 })],
    ["a leap that the position bears out", drive(knots("0:80 50:80 51:120 70:120 71:80 120:80"))],
    ["a peak between sparse rows", drive(knots("0:20 45:100 90:20"), { every: 45 })],
    ["an hour at one speed", steady(100, 3600)],
    ["jitter at a standstill", steady(0, 600).map((row) => ({ ...row, speed: row.t % 3 }))],
  ])("%s is believed", (_, rows) => {
    const run = onlyRun(rows);
    expect([run.quality, run.samples.flags]).toEqual([[], undefined]);
  });

  test.each([
    ["a collision on the last row", at(steady(179, 20), 20, 20, { speed: 0 })],
    ["a derailment", drive(knots("0:195 4:179 14:0 20:0")).filter(({ t }) => t <= 4 || t >= 14)],
  ])("%s stands as recorded", (_, rows) => {
    const run = onlyRun(rows);
    expect([flagged(run, FLAG.suspectSpeed), run.samples.speed_low]).toEqual([[], undefined]);
  });

  test("its note reads in both languages", () => {
    expect(onlyRun(at(steady(80), 50, 50, { speed: 250.5 })).quality[0]).toMatchObject({
      message: "A speed of 250.5 km/h beside 80 km/h is beyond what a train can do.",
      message_es: "Una velocidad de 250,5 km/h junto a 80 km/h es imposible para un tren.",
    });
  });

  test("a spike is found with the seconds lost", () => {
    const rows = at(steady(80, 179), 90, 90, { speed: 250 }).map((row) => ({ ...row, t: row.t - (row.t % 60) }));
    expect(flagged(onlyRun(rows, { traits: { timeStepS: 60 } }), 0xff)).toEqual([90]);
  });

  test("a negative speed is a speed", () => {
    const run = onlyRun(steady(170, 3).map((row) => ({ ...row, speed: -170 })));
    expect([cells(run, "speed"), kinds(run)]).toEqual([[170, 170, 170, 170], ["signed-speed"]]);
  });

  test("a storm of spikes gives ten notes and a count", () => {
    const run = onlyRun(steady(80, 999).map((row) => (row.t % 10 === 5 ? { ...row, speed: 250 } : row)));
    expect(run.quality).toHaveLength(11);
    expect(run.quality[10].message).toMatch("90 more");
  });
});

describe("positions", () => {
  test("a fix thousands of km away is flagged, and gives no speed", () => {
    const fixes = steady(72).map(({ t, pk }) => ({ t, lat: 40 + pk / 111.195, lon: -3 }));
    const run = onlyRun(at(fixes, 50, 51, { lat: 0, lon: 0 }));
    expect(flagged(run, FLAG.suspectPosition)).toEqual([50, 51]);
    expect(Math.max(...cells(run, "speed"))).toBeCloseTo(72, 0);
  });

  test("where the kilometres skip, a note says so and no row is in doubt", () => {
    const run = onlyRun(changed(steady(100, 300), 150, 300, ({ pk }) => ({ pk: pk + 7 })));
    expect([flagged(run, 0xff), kinds(run)]).toEqual([[], ["position-jump"]]);
  });

  test("a clock corrected by three seconds does not make the train seem to reverse", () => {
    const run = onlyRun(changed(steady(100), 60, 120, ({ t }) => ({ t: t - 3 })));
    const doubted = flagged(run, FLAG.suspectPosition);
    const believed = cells(run, "pk").filter((_, i) => !doubted.includes(i));
    expect(believed).toEqual(believed.toSorted((a, b) => a - b));
    expect(doubted.length).toBeLessThan(8);
  });

  test("a train that stops and backs is believed", () => {
    const out = drive(knots("0:40 20:0 25:0"));
    const back = drive(knots("0:0 20:40"), { pk: out.at(-1).pk, direction: -1 });
    expect(kinds(onlyRun([...out, ...back.map((row) => ({ ...row, t: row.t + 26 }))]))).toEqual([]);
  });

  test("rows kilometres apart under one time are not trusted", () => {
    const run = onlyRun(at(steady(60, 900, { every: 30 }), 300, 600, { t: 300 }));
    expect(flagged(run, FLAG.suspectTime)).toEqual(range(10, 20));
    expect(kinds(run)).toContain("clock-frozen");
  });

  test("an odometer that resets or rolls over becomes a running total", () => {
    const rows = steady(72).map(({ t, speed }) => ({ t, speed, odometer: (64_500 + 20 * t) % 65_536 }));
    const run = onlyRun(rows);
    expect(cells(run, "odometer")).toEqual(rows.map(({ t }) => 64_500 + 20 * t));
    expect(kinds(run)).toContain("odometer-reset");
  });
});

describe("stuck sensors", () => {
  const rows = drive(knots("0:60 100:80 200:160 300:160 400:60"));

  test("a speed that stays while the train gathers pace", () => {
    const run = onlyRun(at(rows, 100, 300, { speed: 80 }));
    expect(flagged(run, FLAG.suspectSpeed)).toEqual(expect.arrayContaining(range(100, 300)));
    expect(run.samples.speed_low[250]).toBeGreaterThan(157);
    expect(said(run, "stuck-sensor")).toMatch(/stays at 80 km.h for 20\d s/);
  });

  test("a position that stays while the train runs", () => {
    const run = onlyRun(at(rows, 200, 400, { pk: rows[200].pk }));
    expect([flagged(run, FLAG.suspectPosition), flagged(run, FLAG.suspectSpeed)]).toEqual([range(201, 400), []]);
  });

  test("miles an hour taken for km/h do not pass in silence", () => {
    const run = onlyRun(drive(knots("0:60 200:160 400:60")).map((row) => ({ ...row, speed: row.speed / 1.609 })));
    expect(said(run, "speed-mismatch")).toMatch("Check the units");
  });

  test("with no position there is no witness", () => {
    expect(kinds(onlyRun(unplaced(at(rows, 100, 300, { speed: 80 }))))).not.toContain("stuck-sensor");
  });
});

describe("derived speed", () => {
  const profile = knots("0:80 20:80 60:160 100:160 140:40 170:40");
  const outside = ({ samples: { speed_low, speed_high } }, truth, kmh = 0.5) =>
    truth.filter(({ speed }, i) => !(speed >= speed_low[i] - kmh && speed <= speed_high[i] + kmh));
  const widthKmh = ({ samples: { speed_low, speed_high, length } }) =>
    speed_high.reduce((sum, high, i) => sum + high - speed_low[i], 0) / length;
  const positions = {
    "kilometre points": ({ pk }) => ({ pk: Number(pk.toFixed(3)) }),
    "kilometre points to 10 m": ({ pk }) => ({ pk: Number(pk.toFixed(2)) }),
    "a worn wheel": ({ pk }) => ({ odometer: Math.round(pk * 1019) }),
    "noisy fixes": ({ pk, t }) => ({ lat: 40 + (pk * 1000 + Math.sin(t * 7) * 1.4) / 111_195, lon: -3 }),
  };

  test.each(Object.keys(positions).flatMap((name) => [0.4, 1, 5].map((every) => [name, every])))(
    "from %s every %d s has the true speed within its bounds",
    (name, every) => {
      const truth = drive(profile, { every });
      const run = onlyRun(truth.map((row) => ({ t: row.t, ...positions[name](row) })));
      expect(outside(run, truth)).toEqual([]);
      expect(widthKmh(run)).toBeLessThan(22);
      expect(flagged(run, FLAG.derivedSpeed)).toHaveLength(truth.length);
      expect(kinds(run)).toContain("derived-speed");
    },
  );

  test("allows for stamps that were cut to the second, and only for those", () => {
    const truth = drive(profile, { every: 1.3 });
    const cut = onlyRun(truth.map(({ t, pk }) => ({ t: Math.floor(t), pk })));
    // Under the brakes the speed changes by 3 km/h within the second that a stamp leaves open.
    expect(outside(cut, truth, 1.5)).toEqual([]);
    const uneven = drive(profile).filter(({ t }) => t % 5 !== 2);
    expect(widthKmh(onlyRun(uneven.map(({ t, pk }) => ({ t, pk }))))).toBeLessThan(4);
  });

  test("is not made from positions a minute apart, nor with the seconds lost", () => {
    const sparse = steady(80, 600, { every: 60 }).map(({ t, pk }) => ({ t, pk }));
    expect(() => runsOf(sparse)).toThrow(/speed/);
    expect(() => runsOf(sparse, { traits: { timeStepS: 60 } })).toThrow(/speed/);
  });
});
