import { plot } from "@observablehq/plot";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { speedsOverLimits } from "../../../analytics/charts/ceiling-marks.ts";
import { hotSpotChart } from "../../../analytics/charts/hot-spots.ts";
import { availableLanes, steadyChannels } from "../../../analytics/charts/lane-choice.ts";
import { laneCharts } from "../../../analytics/charts/lanes.ts";
import { measure } from "../../../analytics/charts/measure.ts";
import { runChart } from "../../../analytics/charts/run-chart.ts";
import { naturalAxis, RunFrame } from "../../../analytics/charts/run-frame.ts";
import { asfaSeries, boundsInView } from "../../../analytics/charts/speed-marks.ts";
import { keptSamples } from "../../../analytics/charts/thin.ts";
import { traceOf } from "../../../analytics/charts/trace-of.ts";
import { trendChart } from "../../../analytics/charts/trend.ts";
import { pkLabel } from "../../../analytics/charts/words.ts";
import { assembleRuns } from "../../../ingest/assemble/assemble.ts";
import { readRecording } from "../../../ingest/read.ts";
import { lineSchema } from "../../../model/line.ts";
import { judge } from "../../../rules/judge.ts";
import { DIGITAL, referenceOf, runOf } from "../../rules/tester.ts";
import { LINE, runCsv } from "../../support/store.ts";

const line = lineSchema.parse({ ...LINE, stations: [{ name: "Robledo", pk: 11 }] });
const reference = { line, ltvs: [{ id: "LTV-7", pk_from: 12, pk_to: 12.5, speed: 80 }], train: { length: 300 } };
const VIEW = { language: "en", width: 1000 };

async function traced(csv, window) {
  const lineOf = () => line;
  const [run] = assembleRuns([await readRecording(Buffer.from(csv), "run.csv", { lineOf })], { lineOf }).runs;
  return { trace: traceOf(run, reference, window), findings: judge(run, reference).findings };
}

function textsOf(options) {
  const svg = plot({ ...options, document: parseHTML("<html></html>").document });
  expect(svg.outerHTML).not.toMatch(/NaN|Infinity|undefined/);
  return [...svg.querySelectorAll("text")].map((text) => text.textContent);
}

const withoutRows = (csv, drop) =>
  csv
    .split("\n")
    .filter((_, i) => i === 0 || !drop(i - 1))
    .join("\n");

test("thinning keeps the ends, and the highest and lowest value between any two cuts", () => {
  const values = fc.array(fc.integer({ min: 0, max: 300 }), { minLength: 50, maxLength: 2000, size: "max" });
  const property = fc.property(values, fc.integer({ min: 1, max: 49 }), (speeds, cut) => {
    const kept = keptSamples([Float64Array.from(speeds)], 0, speeds.length, 8, [cut]);
    expect(kept.length).toBeLessThanOrEqual(9 * 4);
    expect([kept[0], kept.at(-1)]).toEqual([0, speeds.length - 1]);
    for (const [from, to] of [
      [0, cut],
      [cut, speeds.length],
    ]) {
      const shown = kept.filter((i) => i >= from && i < to).map((i) => speeds[i]);
      for (const extreme of [Math.max, Math.min]) expect(extreme(...shown)).toBe(extreme(...speeds.slice(from, to)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("one second over an LTV survives thinning, beside higher lawful speeds", async () => {
  const speed = (second) => (second === 100 ? 81 : second < 140 ? 79 : Math.min(150, second - 60));
  const { trace } = await traced(runCsv({ seconds: 5000, speed }), { buckets: 10 });
  expect(trace.thinned).toBe(true);
  expect(trace.points.speed[trace.points.sample.indexOf(100)]).toBe(81);
});

test("a limit is drawn from its posted kilometre, however sparse the samples", async () => {
  const { trace } = await traced(withoutRows(runCsv({ seconds: 200 }), (second) => second % 5 > 0));
  const [before, ltv, tail] = trace.ceiling;
  expect([before.pk_end, ltv.pk_start, ltv.pk_end, ltv.kmh]).toEqual([12, 12, 12.5, 80]);
  expect(tail).toMatchObject({ tail: true, kmh: 80, source: "LTV-7" });
});

test("the excess is filled only where a sample shows one", async () => {
  const outlinesAt = async (speed) => {
    const { trace } = await traced(runCsv({ seconds: 200, speed }));
    const frame = new RunFrame(trace, VIEW);
    return speedsOverLimits(frame, frame.series(trace.points.speed));
  };
  expect(await outlinesAt(80)).toEqual([]);
  const outlines = await outlinesAt(100);
  expect(outlines[0]).toMatchObject({ x: 12, y: 100, kmh: 80 });
  expect(outlines.at(-1).x).toBeCloseTo(12.8, 1);
});

test("the run chart names limits, stations and findings in either language", async () => {
  const { trace, findings } = await traced(runCsv({ seconds: 200, regime: "BA", brake_pipe: 5 }));
  expect(textsOf(runChart(trace, findings, VIEW))).toEqual(
    expect.arrayContaining(["160 Line", "80 LTV", "tail", "Robledo"]),
  );
  const spanish = { ...VIEW, language: "es", axis: "time" };
  expect(textsOf(runChart(trace, findings, spanish))).toEqual(
    expect.arrayContaining(["160 Línea", "11:00:30", "Europe/Madrid"]),
  );
});

test("a channel that never changes has no lane until it is asked for, and any channel can be", async () => {
  const csv = runCsv({ regime: "BA", brake_pipe: 5, brake_cylinder: (second) => second % 3, doors: "closed" });
  const { trace } = await traced(csv);
  expect(laneCharts(trace, VIEW)).toEqual([]);
  expect(steadyChannels(trace, []).es).toBe("Sin cambios — TFA: 5 kg/cm² · Régimen: BA");
  const lanes = availableLanes(trace);
  expect(lanes).toEqual(["brake_pipe", "brake_cylinder", "regime", "doors"]);
  expect(laneCharts(trace, { ...VIEW, language: "es", lanes }).flatMap(textsOf)).toEqual(
    expect.arrayContaining(["Régimen", "BA", "Puertas", "cerradas", "Cilindrokg/cm²"]),
  );
});

test("the bounds are drawn only where they part from the record", async () => {
  const boundsOf = async (speed) =>
    boundsInView(new RunFrame((await traced(runCsv({ seconds: 200, pk: 20, speed }))).trace, VIEW));
  expect(await boundsOf(100)).toEqual([]);
  const spiked = runCsv({ seconds: 200, pk: 20 }).replace(/(10:01:4[0-5].000Z,[\d.]+),100/g, "$1,");
  const bounds = boundsInView(new RunFrame((await traced(spiked)).trace, VIEW));
  expect(bounds.map(({ sample }) => sample)).toEqual([100, 101, 102, 103, 104, 105]);
  expect(bounds.filter(({ low, y }) => low > 100 || y < 100)).toEqual([]);
});

test("ASFA Digital's controls are drawn from its balises, and named in a lane", () => {
  const run = runOf({ ...DIGITAL, speed: 100, event: { 30: "L1", 31: "acknowledge" } });
  const trace = traceOf(run, referenceOf({ rulebook: "rcf" }));
  const [control, intervention] = asfaSeries(new RunFrame(trace, VIEW));
  expect([control[0].y, control.at(-1).y]).toEqual([160, 80]);
  expect(intervention.at(-1).y).toBeGreaterThan(80);
  expect(laneCharts(trace, VIEW).flatMap(textsOf)).toContain("ASFA control (calculated)");
});

test("between two points it measures the time, the metres and the deceleration", async () => {
  const speed = (second) => Math.max(0, 108 - 3.6 * Math.max(0, second - 20));
  const csv = runCsv({ seconds: 80, pk: 20, speed });
  const at = (second) => Date.parse("2024-03-12T10:00:00Z") + second * 1000;
  for (const [text, metresFromSpeed] of [
    [csv, false],
    [csv.replace("pk", "ignored"), true],
  ]) {
    const measured = measure((await traced(text)).trace, at(50), at(20));
    expect(measured).toMatchObject({ seconds: 30, fromKmh: 108, toKmh: 0, metresFromSpeed, doubtful: false });
    expect(measured.metres).toBeCloseTo(450, 0);
    expect(measured.decelerationMs2).toBeCloseTo(1, 3);
  }
});

test("ten thousand findings are drawn with no more pins than the chart has pixels", async () => {
  const { trace } = await traced(runCsv({ seconds: 10_000, pk: 20 }));
  const findings = Array.from({ length: 10_000 }, (_, i) => {
    const start = new Date(trace.points.time[0] + i * 1000).toISOString();
    return { id: String(i), kind: "violation", start, end: start, limit: 90, unit: "km/h" };
  });
  const svg = plot({ ...runChart(trace, findings, VIEW), document: parseHTML("<html></html>").document });
  expect(svg.querySelectorAll("*").length).toBeLessThan(5 * VIEW.width);
  expect(svg.textContent).toContain("1…10000");
});

test("the speed's line breaks at a gap, which is labelled", async () => {
  const { trace } = await traced(
    withoutRows(runCsv({ seconds: 400, pk: 20 }), (second) => second > 100 && second < 250),
  );
  const pieces = new RunFrame(trace, VIEW).series(trace.points.speed).map(({ piece }) => piece);
  expect(new Set(pieces).size).toBe(2);
  expect(textsOf(runChart(trace, [], VIEW))).toContain("No recording");
});

test("a lane does not show a state where nothing was recorded", async () => {
  const brake = (second) => (second >= 100 && second < 250 ? "service" : "released");
  const csv = runCsv({ seconds: 400, pk: 20, brake });
  const shown = async (text) => laneCharts((await traced(text)).trace, { ...VIEW, lanes: ["brake"] }).flatMap(textsOf);
  expect(await shown(csv)).toContain("service");
  expect(await shown(withoutRows(csv, (second) => second > 100 && second < 250))).not.toContain("service");
});

test("travel is always left to right, and a run with no way along the line is drawn against time", async () => {
  const falling = (await traced(runCsv({ pk: 40, direction: -1 }))).trace;
  expect(new RunFrame(falling, VIEW).axis.domain).toEqual([40, falling.points.pk.at(-1)]);
  for (const csv of [runCsv({ speed: 0 }), runCsv({ seconds: 0 }), runCsv().replace("pk", "ignored")]) {
    const { trace } = await traced(csv);
    expect(naturalAxis(trace)).toBe("time");
    expect(textsOf(runChart(trace, [], VIEW))).toContain("Europe/Madrid");
  }
});

test("a limit that holds over a turn-back is drawn as far as the turn, and a part of the run keeps its own direction", () => {
  const run = runOf({ speed: { 0: 36, 95: 36, 100: 0, 105: 36, 200: 36 }, way: { 0: 1, 100: -1 } });
  const frame = new RunFrame(traceOf(run, referenceOf({})), { ...VIEW, axis: "pk" });
  expect(Math.max(...frame.spans(frame.trace.ceiling).map(({ x2 }) => x2))).toBeCloseTo(10.975, 3);
  expect(traceOf(run, referenceOf({}), { fromMs: run.samples.time[90] }).sign).toBe(-1);
});

test("a period with no distance gets no figure, and the worst hot spot is named", () => {
  const points = [
    { period: "2024-03", value: 1.25 },
    { period: "2024-04", value: null },
  ];
  expect(textsOf(trendChart(points, { ...VIEW, language: "es", label: "x" }))).toEqual(
    expect.arrayContaining(["1,25", "abr 2024"]),
  );
  expect(textsOf(trendChart([], { ...VIEW, label: "rate" }))).toContain("rate");
  const spots = [
    { pk_from: 3, pk_to: 4, count: 1, hot: false },
    { pk_from: 30, pk_to: 31, count: 9, hot: true },
  ];
  expect(textsOf(hotSpotChart(spots, VIEW)).filter((text) => text.startsWith("PK "))).toEqual(["PK 30"]);
});

test.each([
  [84.413, "84+413"],
  [0.9996, "1+000"],
  [-0.25, "-0+250"],
])("pk %s reads %s", (pk, text) => {
  expect(pkLabel(pk)).toBe(text);
});

test("a stretch with no position spans the kilometres on either side of it", async () => {
  const lineOf = () => line;
  const recording = await readRecording(Buffer.from(runCsv({ seconds: 200, pk: 20 })), "run.csv", { lineOf });
  const [run] = assembleRuns([recording], { lineOf }).runs;
  run.samples.pk.fill(Number.NaN, 37, 72);
  const [{ pk_start, pk_end }] = traceOf(run, reference).unassessed;
  expect([pk_start, pk_end]).toEqual([21, 22]);
});
