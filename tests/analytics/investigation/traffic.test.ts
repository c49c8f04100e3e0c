import { plot } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { Atlas } from "../../../analytics/charts/atlas.ts";
import { runChart } from "../../../analytics/charts/run-chart.ts";
import { runLayers } from "../../../analytics/charts/run-layers.ts";
import { timeDistanceChart } from "../../../analytics/charts/time-distance.ts";
import { investigate } from "../../../analytics/investigation/investigate.ts";
import { ask } from "../../../analytics/investigation/questions.ts";
import { readBand } from "../../../analytics/queries/band.ts";
import { CLEAR } from "../../../store/access/lens.ts";
import { junctionStore } from "./junction.ts";

const { store, runOf } = await junctionStore();
const AT_SIGNAL = { line: "B", pk: 49, time: "2024-03-12T11:01" };
const VIEW = { language: "en", width: 1000 } as const;

const textsOf = (options) =>
  [...plot({ ...options, document: parseHTML("<html></html>").document }).querySelectorAll("text")].map(
    (text) => text.textContent,
  );

test("two trains in one block find each other, however far apart they are", async () => {
  const second = await investigate(store, AT_SIGNAL);
  expect(second.focus).toMatchObject({ line: "B", pk: 49, time: "2024-03-12T10:01:30.000Z" });
  expect(second.nearby).toMatchObject([{ run: { train: "1" }, same_direction: true, shared_block: { id: "K1" } }]);
  expect(second.nearby[0].closest.distance_km).toBeGreaterThan(10);
  expect(second.summary.map(({ en }) => en).join()).toMatch(/Train 1 was in block K1 with this one/);
  const first = await investigate(store, { run: runOf[1] });
  expect(first.nearby.map(({ run }) => run.train)).toEqual(["2"]);
});

test("the graph has both trains, the block that they shared and the signal's time at stop", async () => {
  const { traffic } = await investigate(store, AT_SIGNAL);
  const [own, other] = traffic.trains;
  expect([own.head[0], other.head[0], other.tail[0]]).toEqual([10, 25, 24.6]);
  expect(traffic.shared.map(({ kms }) => kms)).toEqual([[13, 38]]);
  expect(traffic.signals).toEqual([
    { id: "E1", pk: 13, at_stop: [[Date.parse("2024-03-12T10:02:00Z"), traffic.times[1]]] },
  ]);
  expect(textsOf(timeDistanceChart(traffic, VIEW))).toEqual(
    expect.arrayContaining(["1", "2", "K1", "E1", "Robledo", "45+000 (B)"]),
  );
});

test("an offset moves a train against the signalling's clock, and the timeline shows both times", async () => {
  const plain = await investigate(store, AT_SIGNAL);
  const late = await investigate(store, { ...AT_SIGNAL, offset: "40" });
  expect(late.offsets).toEqual({ [runOf[2]]: 40 });
  expect(late.traffic.times[0] - plain.traffic.times[0]).toBe(40_000);
  expect(late.timeline.find(({ kind }) => kind === "signal")).toMatchObject({
    time: "2024-03-12T10:01:20.000Z",
    signalling_time: "2024-03-12T10:02:00.000Z",
  });
  expect(plain.nearby[0].shared_block.seconds - late.nearby[0].shared_block.seconds).toBe(40);
  expect(late.findings).toEqual(plain.findings);
  const apart = await investigate(store, { ...AT_SIGNAL, offset: `${runOf[1]}:-200` });
  expect(apart.nearby).toMatchObject([{ run: { train: "1" }, shared_block: null }]);
  expect(await investigate(store, late.incident)).toEqual(late);
});

test.each(["soon", "3,5", "90000", "0123456789abcdef:5"])("refuses an offset of %s", (offset) =>
  expect(investigate(store, { ...AT_SIGNAL, offset })).rejects.toThrow(/seconds to add|not stored/),
);

test("a run over two lines is charted along its way, and labelled with each line's own kilometres", async () => {
  const { trace, findings, approaches, earlier, timeline } = await investigate(store, AT_SIGNAL);
  expect(trace.ceiling.at(-1)).toMatchObject({ kmh: 90, pk_start: 14 });
  expect(textsOf(runChart(trace, findings, VIEW))).toEqual(
    expect.arrayContaining(["Line A, PK", "Line B, PK", "11", "50", "45", "90 Line"]),
  );
  expect(approaches).toMatchObject([{ line: "B", pk: 48, late: true }]);
  expect(earlier).toMatchObject({ line: "B", pk: 48, passages: [{ speed: 85 }, { speed: 85 }, { speed: 85 }] });
  expect(trace.aspects).toMatchObject([{ pk: 13, aspect: "via_libre", from_log: true }]);
  expect(timeline.map(({ text }) => text.en)).toContain("Enters line B");
  const { path, marks } = runLayers(trace, findings);
  expect(path).toEqual([
    { line: "A", pk_from: 10, pk_to: 12 },
    { line: "B", pk_from: 50, pk_to: 44 },
  ]);
  expect(marks.map(({ line }) => line)).toEqual(findings.map(({ line }) => line));
  expect(new Atlas(trace.map).at({ line: "B", pk: 45 }).lat).toBeCloseTo(40.032, 3);
});

test("the band and the questions follow runs onto their second line", async () => {
  const { band } = await readBand(store, CLEAR, runOf[2]);
  expect(band.filter(({ pk }) => pk > 14).length).toBeGreaterThan(20);
  expect(new Set(band.map(({ median }) => median))).toEqual(new Set([85]));
  const passed = async (line, pk) => (await ask(store, "passed", { line, pk })).rows.map(({ train }) => train);
  expect(await passed("B", 47)).toEqual(["2", "111", "110", "109"]);
  expect(await passed("A", 30)).toEqual([]);
});
