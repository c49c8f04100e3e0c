/** Whatever steps over chunks of rows is held against a plain look at every row. */
import { expect, test } from "vitest";
import { seeded } from "../../../fixtures/random.ts";
import { Journey } from "../../../rules/journey/journey.ts";
import { surveyCourse } from "../../../rules/journey/legs.ts";
import { surveyMotion } from "../../../rules/journey/motion.ts";
import { highestOfSteps, summarise } from "../../../rules/kernels/chunks.ts";
import { buildCeiling } from "../../../rules/limits/all.ts";
import { Ceiling, UNSURE_SPEED } from "../../../rules/limits/ceiling.ts";
import { excessesOf } from "../../../rules/limits/excess.ts";
import { resolveRulebook } from "../../../rules/rulebooks/resolve.ts";
import { NOON, referenceOf, runOf } from "../tester.ts";

const { assumptions, overspeed } = resolveRulebook("generic");
const NONE = Number.NaN;
const pkOf = (metres, sign) => (500_000 + sign * metres) / 1000;

function journeyOf(rows, zones, sign, train = {}) {
  const column = (of) => Float64Array.from(rows, (row) => of(row) ?? NONE);
  const samples = {
    length: rows.length,
    time: column(({ second }) => NOON + 1000 * second),
    speed: column(({ kmh }) => kmh),
    pk: column(({ metres }) => pkOf(metres, sign)),
    ...(rows.some(({ errorM }) => errorM) && { pk_error: column(({ errorM }) => errorM) }),
    ...(rows.some(({ high }) => high) && {
      speed_low: column(({ low }) => low),
      speed_high: column(({ high }) => high),
    }),
  };
  const speeds = zones.map(({ fromM, toM, kmh }) => ({ from: pkOf(fromM, sign), to: pkOf(toM, sign), limit: kmh }));
  const run = { ...runOf({ seconds: 1 }), samples };
  return { run, journey: new Journey(run, referenceOf({ line: { speeds }, train }), assumptions) };
}

const everywhere = (kmh) => ({ fromM: -100_000, toM: 400_000, kmh });
const cruise = (count, kmh) => Array.from({ length: count }, (_, i) => ({ second: i, metres: 25 * i, kmh }));
const found = ({ journey }) =>
  excessesOf(journey, buildCeiling(journey, overspeed)).map(({ from, to, doubt, inferred }) => [
    from,
    to,
    doubt ? "doubted" : inferred ? "inferred" : "sure",
  ]);

const OFFSETS = Array.from({ length: 134 }, (_, k) => k + 1);

test.each([1, -1])("a lone sample over the limit is found at every offset, going %d", (sign) => {
  for (const at of OFFSETS) {
    const peak = (more = {}, others = () => ({})) =>
      cruise(137, 90).map((row, i) => ({ ...row, ...(i === at ? { kmh: 104, ...more } : others(i)) }));
    const alone = (kind = "sure") => [[at, at + 1, kind]];
    const high = everywhere(160);
    const spot = (fromM, toM) => ({ fromM: 25 * at + fromM, toM: 25 * at + toM, kmh: 100 });
    const cases = {
      "under the line's limit": [peak(), [everywhere(100)], alone()],
      "under the train's type": [peak(), [high], alone(), { type: 100 }],
      "on a limit's first metre": [peak(), [high, spot(0, 2000)], alone()],
      "on its last metre": [peak(), [high, spot(-2000, 1)], alone()],
      "a metre before it": [peak(), [high, spot(1, 2000)], []],
      "on the metre after it": [peak(), [high, spot(-2000, 0)], []],
      "under the tail": [peak(), [high, spot(-2000, -199)], alone(), { length: 200 }],
      "between empty speeds": [
        peak({}, (i) => (Math.abs(i - at) === 1 ? { kmh: NONE } : {})),
        [everywhere(100)],
        alone(),
      ],
      "within its error of a limit ahead": [peak({ errorM: 60 }), [high, spot(50, 2000)], alone("doubted")],
      "within its error of a limit behind": [peak({ errorM: 60 }), [high, spot(-2000, -50)], alone("doubted")],
      "only by its greatest speed": [peak({ kmh: 90, low: 90, high: 104 }), [everywhere(100)], alone("doubted")],
      "only by its bounds": [peak({ kmh: NONE, low: 101, high: 104 }), [everywhere(100)], alone()],
    };
    for (const [name, [rows, zones, expected, train]] of Object.entries(cases)) {
      expect(found(journeyOf(rows, zones, sign, train)), `${name}, on row ${at}`).toEqual(expected);
    }
  }
});

test.each([1, -1])("a limit between two samples is found at every offset, going %d", (sign) => {
  for (const at of OFFSETS.slice(2)) {
    for (const empty of [0, 1, 2]) {
      const rows = cruise(137, 90).map((row, i) => (i > at - empty && i <= at ? { ...row, kmh: NONE } : row));
      const fromM = 25 * (at - empty) + 5;
      const zones = [everywhere(160), { fromM, toM: fromM + 10, kmh: 30 }];
      expect(found(journeyOf(rows, zones, sign)), `after row ${at - empty}`).toEqual([
        [at - empty, at + 2, "inferred"],
      ]);
    }
  }
});

/** Mostly plain running, so that most chunks are stepped over, with a single odd row here and there. */
function untidyRows(random, turns) {
  const rows = [];
  let [second, metres, way] = [0, 0, 1];
  for (let spell = 0; spell < 6; spell++) {
    const kmh = random.pick([0, 0, 12, 60, 90, 120, 150]);
    const stepS = random.pick([1, 1, 1, 1, 3]);
    if (turns && kmh === 12 && random.chance(0.6)) way = -way;
    for (let n = random.whole(1, 140); n > 0; n--) {
      const odd = (share) => random.chance(share);
      const seconds = stepS + (odd(0.006) ? random.pick([29, 40, 58, 61]) : 0);
      second += seconds;
      metres += way * Math.round((kmh * seconds) / 3.6);
      const row = { second, metres, kmh };
      if (odd(0.01)) row.kmh = random.pick([0, 1, kmh + 35]);
      if (odd(0.04)) row.kmh = NONE;
      else if (odd(0.01)) Object.assign(row, { low: row.kmh - Math.min(row.kmh, 9), high: row.kmh + 25 });
      if (odd(0.01)) row.errorM = random.whole(1, 300);
      if (turns && odd(0.01))
        row.metres = random.pick([NONE, metres - 40 * way, metres - 900 * way, metres + 900 * way]);
      rows.push(row);
    }
  }
  return rows;
}

test("the rows above the ceiling are those of a plain look at each", () => {
  const seen = { sure: 0, possible: 0 };
  for (let seed = 0; seed < 300; seed++) {
    const random = seeded("ceiling", seed);
    const rows = untidyRows(random, false);
    const zones = [everywhere(random.pick([130, 160, 200]))];
    for (let n = random.whole(0, 12); n > 0; n--) {
      const fromM = random.whole(0, rows.at(-1).metres);
      zones.push({ fromM, toM: fromM + random.pick([10, 100, 2500]), kmh: 10 * random.whole(5, 15) });
    }
    const { journey } = journeyOf(rows, zones, random.pick([1, -1]));
    if (journey.course.legs[0].sign === 0) continue;
    const limitAt = (metres) =>
      Math.min(...zones.filter(({ fromM, toM }) => fromM <= metres && metres < toM).map(({ kmh }) => kmh));
    const edges = zones.flatMap(({ fromM, toM }) => [fromM, toM]);
    const expected = rows.map(({ metres, kmh, low = kmh, high = kmh, errorM = 0 }) => {
      const limits = [metres - errorM, ...edges.filter((edge) => Math.abs(edge - metres) < errorM)].map(limitAt);
      // A rounding decides an edge that lies exactly at the error's reach.
      if (errorM > 0 && edges.some((edge) => Math.abs(edge - metres) === errorM)) return expect.anything();
      return low > Math.max(...limits) ? "sure" : high > Math.min(...limits) ? "possible" : "clear";
    });
    const marked = rows.map(() => "clear");
    for (const { from, to, doubt } of buildCeiling(journey, overspeed).above) {
      for (let row = from; row < to; row++) if (marked[row] !== "sure") marked[row] = doubt ? "possible" : "sure";
      expect(doubt === UNSURE_SPEED && rows[from].high === undefined).toBe(false);
    }
    expect(marked, `seed ${seed}`).toEqual(expected);
    for (const kind of marked) if (kind in seen) seen[kind]++;
  }
  expect(Math.min(seen.sure, seen.possible)).toBeGreaterThan(100);
});

test("movements, gaps and legs are the same when no chunk is stepped over", () => {
  const empty = new Float64Array(0);
  const noChunks = summarise(empty, empty, empty, 1);
  const seen = { gaps: 0, legs: 0 };
  for (let seed = 0; seed < 600; seed++) {
    const random = seeded("motion", seed);
    const { run, journey } = journeyOf(untidyRows(random, true), [everywhere(200)], random.pick([1, -1]));
    const { moving, gaps, topKmh } = surveyMotion(run, journey, noChunks, [], assumptions.gapSeconds);
    expect([journey.moving, journey.gaps, Math.max(0, journey.topKmh)], `seed ${seed}`).toEqual([
      moving,
      gaps,
      Math.max(0, topKmh),
    ]);
    expect(journey.course, `seed ${seed}`).toEqual(surveyCourse(run.samples, journey.speed, journey.pk, noChunks));
    seen.gaps += gaps.length;
    seen.legs += journey.course.legs.length - 1;
  }
  expect(Math.min(seen.gaps, seen.legs)).toBeGreaterThan(100);
});

test("each chunk is summed up as its rows are", () => {
  for (const at of OFFSETS.slice(0, 126)) {
    const summaryWith = (change) =>
      journeyOf(cruise(128, 90).with(at, { second: at, metres: 25 * at, kmh: 90, ...change }), [], 1).journey.chunks;
    const only = (own, others) => [0, 1, 2, 3].map((chunk) => (chunk === at >> 5 ? own : others));
    expect([...summaryWith({ kmh: 91 }).fastest]).toEqual(only(91, 90));
    expect([...summaryWith({ kmh: 1 }).moving]).toEqual(only(0, 1));
    expect([...summaryWith({ metres: NONE }).trend]).toEqual(only(0, 1));
    const back = summaryWith({ metres: 25 * (at - 1) - 1 });
    expect([...back.trend]).toEqual(only(at % 32 === 0 ? 1 : 0, 1));
    expect(back.onward[at >> 5]).toBe(0);
    const steps = [
      { from: 0, to: at, value: 5 },
      { from: at, to: at + 1, value: 9 },
      { from: at + 1, to: 128, value: 5 },
    ];
    expect([...highestOfSteps(steps, 128)].slice(0, 4)).toEqual(only(9, 5));
  }
});

test("a chunk does not follow on from a row with a speed that lies ahead of it", () => {
  const rows = cruise(96, 90)
    .with(30, { second: 30, metres: 2000, kmh: 90 })
    .with(31, { second: 31, metres: 775, kmh: NONE });
  expect([...journeyOf(rows, [], 1).journey.chunks.onward]).toEqual([0, 0, 1]);
});

const changed = (rows, at, change) => rows.map((row, i) => (i === at ? { ...row, ...change } : row));

test("a peak is held against the limit at its own position, when that lies behind its neighbours'", () => {
  for (const at of OFFSETS.slice(20)) {
    const metres = 25 * at - 400;
    const rows = changed(cruise(200, 90), at, { kmh: 104, metres });
    const zones = [everywhere(160), { fromM: metres - 5, toM: metres + 5, kmh: 100 }];
    expect(found(journeyOf(rows, zones, 1)), `on row ${at}`).toEqual([[at, at + 1, "sure"]]);
  }
});

test("a limit that was passed counts again once the position has stepped back before it", () => {
  const rows = cruise(200, 90).map((row, i) => ({
    ...row,
    metres: 5 * i - (i >= 130 ? 450 : 0),
    kmh: [70, 100, 170].includes(i) ? 104 : 90,
  }));
  expect(found(journeyOf(rows, [everywhere(160), { fromM: 398, toM: 402, kmh: 100 }], 1))).toEqual([
    [170, 171, "sure"],
  ]);
});

test("a lone peak at any offset keeps limits from being passed over as too high to matter", () => {
  for (const at of OFFSETS) {
    const { journey } = journeyOf(changed(cruise(137, 90), at, { kmh: 104 }), [], 1);
    expect(
      [100, 104].map((kmh) => new Ceiling(journey).staysUnder(journey.whole, kmh)),
      `on row ${at}`,
    ).toEqual([false, true]);
  }
});

test("no limit is inferred across a row that ran with no position", () => {
  const rows = changed(cruise(100, 90), 50, { metres: NONE });
  expect(found(journeyOf(rows, [everywhere(160), { fromM: 1245, toM: 1255, kmh: 30 }], 1))).toEqual([]);
});

test("the worst that an excess may have been is its greatest speed", () => {
  const { journey } = journeyOf(changed(cruise(100, 90), 50, { kmh: NONE, low: 102, high: 115 }), [everywhere(100)], 1);
  expect(excessesOf(journey, buildCeiling(journey, overspeed))).toMatchObject([
    { observedKmh: 102, atWorst: { kmh: 115 } },
  ]);
});

test.each([3, 40])("a silence counts from the last speed, when %d rows before it have none", (empty) => {
  for (const at of OFFSETS.slice(empty)) {
    const rows = cruise(200, 90).map((_, i) => {
      const second = i > at ? i + 61 - empty : i;
      return { second, metres: 25 * second, kmh: i <= at && i > at - empty ? NONE : 90 };
    });
    expect(journeyOf(rows, [], 1).journey.gaps, `up to row ${at}`).toEqual([{ from: at - empty, to: at + 2 }]);
  }
});

test("a leg ends where the train first reached its furthest point, at every offset", () => {
  for (const at of OFFSETS.slice(10)) {
    const rows = cruise(200, 12).map((row, i) => ({ ...row, metres: 3 * (Math.min(i, at) - Math.max(0, i - at - 3)) }));
    expect(journeyOf(rows, [], 1).journey.course.legs[0], `on row ${at}`).toEqual({ from: 0, to: at + 1, sign: 1 });
  }
});
