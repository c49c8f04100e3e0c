import * as Plot from "@observablehq/plot";
import type { Finding } from "../../model/finding.ts";
import type { Language } from "../../model/phrase.ts";
import { AXIS_PX, extent } from "./axis.ts";
import { ceilingLabels, ceilingMarks, excessMarks } from "./ceiling-marks.ts";
import { fitting, hatch, ltvMarks, stationMarks, textWidthPx, uncrowded, valueAxis } from "./marks.ts";
import { RunFrame, type RunView } from "./run-frame.ts";
import { baseOptions, COLOUR, FONT_PX, HALO } from "./theme.ts";
import type { RunTrace } from "./trace.ts";
import { CHART_WORDS, numberText } from "./words.ts";

/** The chart numbers findings by their place in the list, from 1. */
export type ChartFinding = Pick<Finding, "id" | "kind" | "start" | "end" | "pk_start" | "pk_end">;

export const RUN_CHART_TOP_PX = 46;
/** With more room than this for each sample, every one is drawn as a dot. */
const DOT_PX = 7;

/** Pins too close for a number each share one label, after the last of them. */
function pinLabels({ axis }: RunFrame, pins: { x: number; number: number }[]): { x: number; text: string }[] {
  const labels: { x: number; numbers: number[]; text: string }[] = [];
  for (const { x, number } of pins.toSorted((a, b) => axis.px(a.x) - axis.px(b.x))) {
    const last = labels.at(-1);
    const crowded = last && axis.px(x) - axis.px(last.x) < textWidthPx(last.text) + 12;
    const numbers = [...(crowded ? (labels.pop()?.numbers ?? []) : []), number].sort((a, b) => a - b);
    labels.push({ x, numbers, text: numbers.length > 3 ? `${numbers[0]}…${numbers.at(-1)}` : numbers.join(",") });
  }
  return labels;
}

function findingMarks(frame: RunFrame, findings: ChartFinding[], topKmh: number, selected?: string): Plot.Markish {
  const shown = frame.spans(
    findings.map((finding, i) => ({
      ...finding,
      start: Date.parse(finding.start),
      end: Date.parse(finding.end),
      number: i + 1,
      colour: COLOUR[finding.kind],
    })),
  );
  const chosen = shown.filter(({ id }) => id === selected);
  const above = { frameAnchor: "top", dy: -12 } as const;
  const pins = (kind: Finding["kind"]) => shown.filter((finding) => finding.kind === kind);
  const box = { x1: "x1", x2: "x2", fill: "colour", insetLeft: -1, insetRight: -1 };
  return [
    Plot.rect(chosen, { ...box, fillOpacity: 0.05 }),
    Plot.ruleX(shown, { x: "x", stroke: "colour", strokeOpacity: 0.3 }),
    Plot.ruleY(shown, { x1: "x1", x2: "x2", y: topKmh, stroke: "colour", strokeWidth: 3, dy: -2 }),
    Plot.dot(pins("advisory"), { ...above, x: "x", symbol: "diamond2", r: 5, stroke: "colour", fill: COLOUR.paper }),
    Plot.dot(pins("violation"), { ...above, x: "x", symbol: "triangle", r: 5, fill: "colour" }),
    Plot.text(pinLabels(frame, shown), {
      ...HALO,
      ...above,
      x: "x",
      text: "text",
      lineAnchor: "middle",
      textAnchor: "start",
      dx: 9,
      dy: -13,
      fill: COLOUR.ink,
      fontWeight: 700,
    }),
  ];
}

function unknownMarks(frame: RunFrame, language: Language): Plot.Markish {
  const { gaps, unassessed } = frame.trace;
  const apart = unassessed.filter(({ from, to }) => !gaps.some((gap) => gap.from <= from && to <= gap.to + 1));
  const boxes = frame.spans([
    ...gaps.map((gap) => ({ ...gap, text: CHART_WORDS.gap[language] })),
    ...apart.map((stretch) => ({ ...stretch, text: CHART_WORDS.unassessed[language] })),
  ]);
  const labels = boxes.map((box) => ({ ...box, text: fitting(box.widthPx + 60, box.text) }));
  return [
    Plot.rect(boxes, { x1: "x1", x2: "x2", insetLeft: -1, insetRight: -1, fill: "#eef0f3", fillOpacity: 0.85 }),
    hatch(boxes, COLOUR.unknown, 1),
    Plot.text(uncrowded(frame.axis, labels), {
      ...HALO,
      x: "x",
      text: "text",
      frameAnchor: "bottom",
      dy: -24,
      fill: COLOUR.ink,
    }),
  ];
}

function tracksideMarks(frame: RunFrame): Plot.Markish {
  const signals = frame.places(frame.trace.signals).map(({ id, x }) => ({ x, text: id }));
  const foot = { x: "x", frameAnchor: "bottom" } as const;
  const named = uncrowded(frame.axis, signals);
  return [
    Plot.dot(frame.places(frame.trace.balises), { ...foot, dy: -3, symbol: "square", r: 2, fill: COLOUR.muted }),
    Plot.dot(signals, { ...foot, dy: -11, r: 2.5, stroke: COLOUR.muted, strokeWidth: 1, fill: COLOUR.paper }),
    named.length === signals.length && signals.length <= 12
      ? Plot.text(named, { ...HALO, ...foot, text: "text", dy: -17, fill: COLOUR.muted, fontSize: FONT_PX - 1 })
      : null,
  ];
}

/** Speed under its ceiling, with what the line holds and what was found. Draw it with `Plot.plot`. */
export function runChart(trace: RunTrace, findings: ChartFinding[], view: RunView): Plot.PlotOptions {
  const { language, width, height = 360 } = view;
  const frame = new RunFrame(trace, view);
  const { axis } = frame;
  const { points } = trace;
  const speeds = frame.series(points.speed);
  const byPlace = axis.kind === "pk";
  const band = byPlace ? (view.band ?? []) : [];
  const overlay =
    byPlace && view.overlay
      ? new RunFrame(view.overlay, { width, axis: "pk", domain: axis.domain }).series(view.overlay.points.speed)
      : [];
  const [, fastest] = extent([
    40,
    ...[...speeds, ...overlay].map(({ y }) => y),
    ...frame.spans(trace.ceiling).map(({ kmh }) => kmh),
    ...band.map(({ pk, high }) => (axis.shows(pk) ? high : null)),
  ]);
  const topKmh = Math.ceil((fastest * 1.14) / 10) * 10;
  const suspects = points.suspect.map((i) => ({ x: frame.xs[i], y: Math.min(points.speed[i] ?? 0, topKmh) }));
  const marker = view.marker === undefined ? null : frame.xOfTime(view.marker);
  const line = { x: "x", y: "y", z: "piece", clip: true };
  const alone = speeds.filter(({ piece }, i) => speeds[i - 1]?.piece !== piece && speeds[i + 1]?.piece !== piece);
  const curve = (values: (number | null)[] | undefined, strokeDasharray: string) =>
    values && Plot.line(frame.series(values), { ...line, stroke: COLOUR.accent, strokeWidth: 1, strokeDasharray });
  return {
    ...baseOptions(width, height, CHART_WORDS.speedChart[language]),
    ...axis.options(width),
    marginTop: RUN_CHART_TOP_PX,
    marginBottom: AXIS_PX,
    y: { domain: [0, topKmh] },
    color: { type: "identity" },
    marks: [
      axis.grid(),
      valueAxis("km/h", (kmh) => numberText(kmh, language), Math.max(3, Math.round(height / 70))),
      unknownMarks(frame, language),
      stationMarks(axis, frame.places(trace.stations), 36),
      findingMarks(frame, findings, topKmh, view.selected),
      ltvMarks(axis, frame.ltvs(), topKmh),
      Plot.areaY(band, { x: "pk", y1: "low", y2: "high", fill: COLOUR.band, fillOpacity: 0.22, clip: true }),
      Plot.line(band, {
        x: "pk",
        y: "median",
        stroke: COLOUR.band,
        strokeWidth: 1,
        strokeDasharray: "1 3",
        clip: true,
      }),
      ceilingMarks(frame),
      tracksideMarks(frame),
      curve(points.asfa_vc, "4 2"),
      curve(points.asfa_if, "1 2"),
      Plot.line(overlay, { ...line, stroke: COLOUR.overlay, strokeWidth: 1.5, strokeDasharray: "6 3" }),
      Plot.line(speeds, { ...line, stroke: COLOUR.ink, strokeWidth: 1.6 }),
      excessMarks(frame, speeds),
      Plot.dot(speeds.length * DOT_PX < width ? speeds : alone, { x: "x", y: "y", r: 2, fill: COLOUR.ink, clip: true }),
      Plot.dot(
        suspects.filter(({ x }) => axis.shows(x)),
        { x: "x", y: "y", symbol: "times", r: 3, stroke: COLOUR.muted, strokeWidth: 1 },
      ),
      ceilingLabels(frame, speeds, language),
      Plot.ruleX(axis.shows(marker) ? [marker] : [], {
        stroke: COLOUR.ink,
        insetTop: 18,
        strokeWidth: 1.5,
        strokeDasharray: "5 3",
      }),
      axis.labels(),
    ],
  };
}
