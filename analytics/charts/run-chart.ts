import * as Plot from "@observablehq/plot";
import { TERMS } from "../../model/glossary/terms.ts";
import type { Language } from "../../model/phrase.ts";
import { AXIS_PX, extent } from "./axis.ts";
import { ceilingLabels, ceilingMarks, excessMarks } from "./ceiling-marks.ts";
import {
  type ChartFinding,
  findingMarks,
  findingsInView,
  limitedIn,
  noteMarks,
  ownLimitMarks,
} from "./finding-marks.ts";
import { fitting, hatch, ltvMarks, stationMarks, uncrowded, valueAxis } from "./marks.ts";
import { RunFrame, type RunView, type SeriesPoint } from "./run-frame.ts";
import { asfaMarks, asfaSeries, boundMarks, boundsInView, speedMarks } from "./speed-marks.ts";
import { baseOptions, COLOUR, DASH, FONT_PX, HALO, OPACITY, STROKE_PX } from "./theme.ts";
import type { RunTrace } from "./trace.ts";
import { kmOn, placeOn } from "./way.ts";
import { CHART_WORDS, numberText } from "./words.ts";

export const RUN_CHART_TOP_PX = 46;
const LEAST_TOP_KMH = 40;
/** Room above the highest line, for its label. */
const HEADROOM = 1.14;
/** Bounds and ASFA's curves raise the axis by no more than this, since they may lie far above all else. */
const MOST_RAISE = 1.25;
const CURVE_ROUNDING_KMH = 0.1;

function unknownMarks(frame: RunFrame, language: Language): Plot.Markish {
  const { gaps, unassessed } = frame.trace;
  const apart = unassessed.filter(({ from, to }) => !gaps.some((gap) => gap.from <= from && to <= gap.to + 1));
  const boxes = frame.spans([
    ...gaps.map((gap) => ({ ...gap, text: CHART_WORDS.gap[language] })),
    ...apart.map((stretch) => ({ ...stretch, text: TERMS.not_assessed[language] })),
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

/** Another run's speed, at the places of this run's way. */
function overlaySeries({ trace, axis }: RunFrame, other: RunTrace, width: number): SeriesPoint[] {
  const pk = other.points.pk.map((km) => (km === null ? null : kmOn(trace, placeOn(other, km))));
  if (pk.every((km) => km === null)) return [];
  const moved = { ...other, points: { ...other.points, pk } };
  return new RunFrame(moved, { width, axis: "pk", domain: axis.domain }).series(other.points.speed);
}

/** The limits of the findings in view that the ceiling does not already show there. */
export function ownLimitsOf(frame: RunFrame, findings: ChartFinding[]): ReturnType<typeof limitedIn> {
  const { labels } = ceilingLabels(frame, [], "en");
  const curves = asfaSeries(frame).flat();
  return limitedIn("km/h", findingsInView(frame, findings)).flatMap((finding) => {
    const { rule, limit, x1, x2 } = finding;
    if (labels.some((label) => label.kmh === limit && label.x1 <= x2 && label.x2 >= x1)) return [];
    if (rule !== "asfa-control-speed") return finding;
    // Its limit is one point of a falling curve, and holds only there.
    const there = curves.filter(({ x, y }) => x >= x1 && x <= x2 && Math.abs(y - limit) <= CURVE_ROUNDING_KMH);
    const [low, high] = there.length > 0 ? extent(there.map(({ x }) => x)) : [finding.x, finding.x];
    return { ...finding, x1: low, x2: high, x: (low + high) / 2 };
  });
}

/** Speed under its ceiling, with what the line holds and what was found. Draw it with `Plot.plot`. */
export function runChart(trace: RunTrace, findings: ChartFinding[], view: RunView): Plot.PlotOptions {
  const { language, width, height = 360 } = view;
  const frame = new RunFrame(trace, view);
  const { axis } = frame;
  const speeds = frame.series(trace.points.speed);
  const byPlace = axis.kind === "pk";
  const band = byPlace ? (view.band ?? []) : [];
  const overlay = byPlace && view.overlay ? overlaySeries(frame, view.overlay, width) : [];
  const ownLimits = ownLimitsOf(frame, findings);
  const [, fastest] = extent([
    LEAST_TOP_KMH,
    ...[...speeds, ...overlay].map(({ y }) => y),
    ...frame.spans(trace.ceiling).map(({ kmh }) => kmh),
    ...ownLimits.map(({ limit }) => limit),
    ...band.map(({ pk, high }) => (axis.shows(pk) ? high : null)),
  ]);
  const [, highestCurve] = extent([...boundsInView(frame), ...asfaSeries(frame).flat()].map(({ y }) => y));
  const topKmh = Math.ceil(Math.max(fastest * HEADROOM, Math.min(highestCurve + 1, fastest * MOST_RAISE)) / 10) * 10;
  const marker = view.marker === undefined ? null : frame.xOfTime(view.marker);
  const { time } = trace.points;
  const notes = view.notes?.map((ms) => (ms >= time[0] && ms <= time[time.length - 1] ? frame.xOfTime(ms) : null));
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
      findingMarks(axis, findingsInView(frame, findings), topKmh, view.selected),
      ltvMarks(axis, frame.ltvs(), topKmh),
      Plot.areaY(band, { x: "pk", y1: "low", y2: "high", fill: COLOUR.band, fillOpacity: OPACITY.band, clip: true }),
      Plot.line(band, {
        x: "pk",
        y: "median",
        stroke: COLOUR.band,
        strokeWidth: 1,
        strokeDasharray: DASH.guide,
        clip: true,
      }),
      ceilingMarks(frame),
      tracksideMarks(frame),
      asfaMarks(frame),
      boundMarks(frame),
      Plot.line(overlay, {
        ...{ x: "x", y: "y", z: "piece", clip: true },
        ...{ stroke: COLOUR.overlay, strokeWidth: STROKE_PX.line, strokeDasharray: DASH.overlay },
      }),
      speedMarks(frame, speeds, topKmh),
      excessMarks(frame, speeds),
      ownLimitMarks(axis, ownLimits, language),
      ceilingLabels(frame, speeds, language).marks,
      noteMarks(axis, notes ?? [], marker),
      axis.labels(language),
    ],
  };
}
