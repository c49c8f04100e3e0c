import { expect, test } from "vitest";
import { simulateDay } from "../../../fixtures/network/day.ts";
import { HOCES, NETWORK, PINAR, VEGA } from "../../../fixtures/network/demo-lines.ts";
import { timetableOf } from "../../../fixtures/network/recorders.ts";
import { pointOn } from "../../../fixtures/network/shape.ts";
import { reversed } from "../../../fixtures/network/way.ts";
import { seeded } from "../../../fixtures/random.ts";
import { scaleOf } from "../../../model/network/scale.ts";
import { START, samplesOf } from "../assemble/support.ts";
import { checked, violations } from "./support.ts";

const way = [
  [VEGA, 3.7, 21],
  [HOCES, 0, 27.5],
  [PINAR, 80, 70.1],
];
const services = [way, reversed(way)].map((way, k) => ({ train: `${k + 1}`, way }));
const { moments, calls } = simulateDay({ startMs: START, services, scatterM: 30 }, seeded("fuzz"));
const truth = moments
  .map(({ kmh, line, km, ranM }, t) => ({
    t,
    speed: kmh,
    line: line.id,
    pk: scaleOf(line).pkAt(km),
    odometer: ranM,
    ...pointOn(line, km),
  }))
  .filter(({ t }) => t % 5 === 0);

const RECORDERS = [
  ["line", "pk"],
  ["line", "pk", "odometer"],
  ["pk"],
  ["pk", "lat", "lon"],
  ["lat", "lon"],
  ["line", "lat", "lon"],
  ["odometer"],
  ["line", "odometer"],
];

/** Rows that are lost, and cells that are empty, frozen or wild, for a moment or for minutes. */
function damaged(seed) {
  const random = seeded(seed);
  const columns = RECORDERS[seed % RECORDERS.length];
  let rows = truth.map((row) => Object.fromEntries(["t", "speed", ...columns].map((name) => [name, row[name]])));
  for (let fault = 0; fault < 4; fault++) {
    const [from, kind] = [random.whole(0, rows.length - 1), random.pick(["lost", "empty", "frozen", "wild"])];
    const to = from + (kind === "wild" || kind === "frozen" ? random.whole(1, 3) : random.pick([1, 5, 40]));
    const name = random.pick(columns.filter((column) => column !== "line"));
    const value = { empty: undefined, frozen: rows[from][name], wild: random.between(0, 60) }[kind];
    rows = rows.flatMap((row, k) => (k < from || k >= to ? row : kind === "lost" ? [] : { ...row, [name]: value }));
  }
  return rows;
}

test.each(Array.from({ length: Number(process.env.FUZZ_RUNS ?? 16) }, (_, seed) => seed))(
  "a lawful day with a damaged recording keeps its rows and accuses nobody (%i)",
  (seed) => {
    const rows = damaged(seed);
    const results = checked(samplesOf(rows), { lines: NETWORK, timetables: seed % 3 ? [] : [timetableOf(calls)] });
    expect(results.reduce((sum, { run }) => sum + run.samples.length, 0)).toBe(rows.length);
    expect(violations(results).map(({ sentence, line, pk_start }) => [sentence.en, line, pk_start])).toEqual([]);
    expect(JSON.stringify(results.map(({ run, judgement }) => [run.quality, judgement]))).not.toMatch(
      /NaN|undefined|Infinity/,
    );
    const km = results.reduce((sum, { judgement }) => sum + judgement.distance_km, 0);
    expect(km / (moments.at(-1).ranM / 1000)).toSatisfy((share) => share > 0.8 && share < 1.1);
  },
);
