/** The lanes under the run chart, on its axis. */
import * as Plot from "@observablehq/plot";
import type { Language } from "../../model/phrase.ts";
import { extent } from "./axis.ts";
import { fitting, uncrowded } from "./marks.ts";
import { RunFrame, type RunView } from "./run-frame.ts";
import { baseOptions, COLOUR, FONT_PX } from "./theme.ts";
import { type RunTrace, TRACE_STATES, type TraceState } from "./trace.ts";
import { CHART_WORDS, numberText, valueName } from "./words.ts";

/** States that deserve a second look are dark, and the usual ones pale. */
const STATE_FILLS = new Map([
  ["emergency", COLOUR.violation],
  ["service", COLOUR.accent],
  ["off", COLOUR.muted],
  ["none", COLOUR.muted],
]);
const PALE_FILLS = ["#e4ebf4", "#c9d8ea", "#e9e4f4", "#dcebe6"];
const PRESSURES = { brake_pipe: { usual: [4, 5], height: 54 }, main_reservoir: { usual: [7, 10], height: 40 } };

function lane(frame: RunFrame, view: RunView, name: string, height: number, marks: Plot.Markish[]): Plot.PlotOptions {
  const title = { frameAnchor: "left", dx: -frame.axis.rangePx[0], fill: COLOUR.ink, fontSize: FONT_PX } as const;
  return {
    ...baseOptions(view.width, height, name.replace("\n", " ")),
    ...frame.axis.options(view.width),
    marginTop: 2,
    marginBottom: 2,
    color: { type: "identity" },
    marks: [frame.axis.grid(), Plot.text([name], { ...title, lineHeight: 1.2 }), ...marks],
  };
}

function pressureLane(frame: RunFrame, view: RunView, name: keyof typeof PRESSURES): Plot.PlotOptions[] {
  const values = frame.trace.points[name];
  if (!values) return [];
  const { usual, height } = PRESSURES[name];
  const points = frame.series(values);
  const [low, high] = extent([...usual, ...points.map(({ y }) => y)]);
  const ticks = [Math.floor(low), Math.round(high)];
  const tickFormat = (value: number) => numberText(value, view.language);
  const marks = [
    Plot.gridY(ticks, { stroke: COLOUR.grid, strokeOpacity: 1 }),
    Plot.axisY(ticks, { tickFormat, tickSize: 0, tickPadding: 6, label: null, fill: COLOUR.muted, fontSize: FONT_PX }),
    Plot.line(points, { x: "x", y: "y", z: "piece", stroke: COLOUR.accent, strokeWidth: 1.25, clip: true }),
  ];
  const options = lane(frame, view, `${CHART_WORDS[name][view.language]}\nkg/cm²`, height, marks);
  return [{ ...options, marginTop: 6, marginBottom: 8, y: { domain: [ticks[0], Math.max(high, ticks[1]) + 0.15] } }];
}

function stateLane(frame: RunFrame, view: RunView, name: TraceState): Plot.PlotOptions[] {
  const { language } = view;
  const all = frame.trace.states[name] ?? [];
  if (all.every(({ value }) => value === "normal")) return [];
  const values = [...new Set(all.map(({ value }) => value))];
  const spans = frame.spans(all.filter(({ value }) => value !== "released")).map((span) => ({
    ...span,
    fill: STATE_FILLS.get(span.value) ?? PALE_FILLS[values.indexOf(span.value) % PALE_FILLS.length],
    ink: STATE_FILLS.has(span.value) ? COLOUR.paper : COLOUR.ink,
    // Height, and not colour alone, tells service braking from emergency braking.
    half: span.value === "service" ? 0.34 : 0.5,
    text: fitting(span.widthPx, valueName(span.value, language)),
  }));
  // A state is carried through a gap, but nothing shows that it held there.
  const gaps = frame.spans(frame.trace.gaps);
  const inGap = (x: number): boolean => gaps.some(({ x1, x2 }) => (x - x1) * (x - x2) < 0);
  const box = { x1: "x1", x2: "x2", fill: "fill", insetLeft: -0.5, insetRight: -0.5 };
  const marks = [
    Plot.ruleY([0], { stroke: COLOUR.grid }),
    Plot.rect(spans, { ...box, y1: ({ half }) => -half, y2: "half" }),
    Plot.rect(gaps, { x1: "x1", x2: "x2", y1: -0.5, y2: 0.5, fill: COLOUR.paper }),
    Plot.text(
      spans.filter(({ text, x }) => text && !inGap(x)),
      { x: "x", y: 0, text: "text", fill: "ink", fontSize: FONT_PX - 1 },
    ),
  ];
  return [{ ...lane(frame, view, CHART_WORDS[name][language], 22, marks), y: { domain: [-0.5, 0.5], axis: null } }];
}

function eventMarks(frame: RunFrame, language: Language): Plot.Markish[] {
  const events = frame.trace.events.flatMap(({ event, ...place }) => {
    const x = place[frame.axis.kind];
    return frame.axis.shows(x) ? { x, event, text: valueName(event, language), balise: /^L\d+$/.test(event) } : [];
  });
  // A vía libre is the least telling of the balises, so it gives way to the others.
  const balises = events.filter(({ balise }) => balise).sort((a, b) => +(a.event === "L3") - +(b.event === "L3"));
  const others = events.filter(({ balise }) => !balise);
  const colour = ({ event }: { event: string }) => (event === "L3" ? COLOUR.unknown : COLOUR.ink);
  const label = { x: "x", text: "text", fontSize: FONT_PX - 1 };
  return [
    Plot.ruleY([0], { stroke: COLOUR.grid }),
    Plot.dot(balises, { x: "x", y: 0, dy: -4, symbol: "square", r: 2.5, fill: colour }),
    Plot.dot(others, { x: "x", y: 0, dy: 4, r: 2.5, stroke: COLOUR.accent, strokeWidth: 1.25 }),
    Plot.text(uncrowded(frame.axis, balises), { ...label, frameAnchor: "top", fill: COLOUR.muted }),
    Plot.text(uncrowded(frame.axis, others), { ...label, frameAnchor: "bottom", fill: COLOUR.accent }),
  ];
}

/** One chart for each kind of thing the run recorded: pressures, states and events. */
export function laneCharts(trace: RunTrace, view: RunView): Plot.PlotOptions[] {
  const frame = new RunFrame(trace, view);
  const lanes = [
    ...pressureLane(frame, view, "brake_pipe"),
    ...pressureLane(frame, view, "main_reservoir"),
    ...TRACE_STATES.flatMap((name) => stateLane(frame, view, name)),
  ];
  if (trace.events.length === 0) return lanes;
  const events = lane(frame, view, CHART_WORDS.events[view.language], 44, eventMarks(frame, view.language));
  return [...lanes, { ...events, y: { domain: [-1, 1], axis: null } }];
}
