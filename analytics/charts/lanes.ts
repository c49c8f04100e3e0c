/** The lanes under the run chart, on its axis. */
import * as Plot from "@observablehq/plot";
import { NUMBER_CHANNELS } from "../../model/channels.ts";
import { eventName, valueName } from "../../model/glossary/channels.ts";
import { type Clipped, extent } from "./axis.ts";
import { type ChartFinding, findingsInView, limitedIn, ownLimitMarks, thinnedOn } from "./finding-marks.ts";
import { aspectText, isNumberLane, laneName, shortLaneName, usualLanes } from "./lane-choice.ts";
import { fitting, textWidthPx, uncrowded } from "./marks.ts";
import { RunFrame, type RunView } from "./run-frame.ts";
import { baseOptions, COLOUR, FONT_PX, STROKE_PX } from "./theme.ts";
import { type LaneName, type RunTrace, TRACE_STATES, type TraceNumber, type TraceState } from "./trace.ts";
import { numberText } from "./words.ts";

/** States that deserve a second look are dark, and the usual ones pale. */
const DARK_FILLS = new Map([
  ["brake emergency", COLOUR.violation],
  ["brake service", COLOUR.accent],
  ...["asfa off", "bca off", "protection none", "doors open", "vigilance isolated", "breaker open"].map(
    (state) => [state, COLOUR.muted] as [string, string],
  ),
]);
const PALE_FILLS = ["#e4ebf4", "#c9d8ea", "#e9e4f4", "#dcebe6"];
const UNDRAWN = ["brake released", "horn off"];
/** A lane of pressure always spans these, so that a small ripple looks small. */
const USUAL_RANGES: Partial<Record<TraceNumber, number[]>> = { brake_pipe: [4, 5], main_reservoir: [7, 10] };
const HEIGHT_PX = { number: 54, band: 22, aspects: 30, events: 44, caption: 15 };
const SMALL_FONT_PX = FONT_PX - 1;

interface Lane {
  heightPx: number;
  domain: number[];
  marks: Plot.Markish[];
  unit?: string;
}

function numberLane(frame: RunFrame, view: RunView, name: TraceNumber, findings: ChartFinding[]): Lane {
  const channel = NUMBER_CHANNELS[name];
  const { evidence, points } = frame.trace;
  const values = points[name] ?? [];
  const series = name === "speed_low" || name === "speed_high" ? frame.curve(values) : frame.series(values);
  const resting = findings.filter(({ rule = "" }) => Object.hasOwn(evidence, rule) && evidence[rule].includes(name));
  // A limit in km/h is drawn on the speed chart.
  const limits = channel.unit === "km/h" ? [] : limitedIn(channel.unit, findingsInView(frame, resting));
  const shown = [...(USUAL_RANGES[name] ?? []), ...series.map(({ y }) => y), ...limits.map(({ limit }) => limit)];
  const [low, high] = extent(shown.length > 0 ? shown : [0]);
  const ticks = high - low >= 1 ? [Math.floor(low), Math.ceil(high - 0.25)] : [...new Set([low, high])];
  const padding = (high - low) / 10 || 1;
  const tickFormat = (value: number) => numberText(value, view.language, Math.min(channel.decimals, 4));
  const curve = "holds" in channel ? "step-after" : "linear";
  return {
    heightPx: HEIGHT_PX.number,
    unit: channel.unit,
    domain: [ticks[0] - padding, Math.max(high, ...ticks) + padding],
    marks: [
      Plot.gridY(ticks, { stroke: COLOUR.grid, strokeOpacity: 1 }),
      Plot.axisY(ticks, {
        tickFormat,
        tickSize: 0,
        tickPadding: 6,
        label: null,
        fill: COLOUR.muted,
        fontSize: FONT_PX,
      }),
      ownLimitMarks(frame.axis, limits, view.language),
      Plot.line(series, {
        ...{ x: "x", y: "y", z: "piece", curve, clip: true },
        ...{ stroke: COLOUR.accent, strokeWidth: STROKE_PX.thin },
      }),
    ],
  };
}

/** Boxes with a word in each. `key` picks the fill. */
function bandLane(frame: RunFrame, boxes: (Clipped & { key: string; text: string })[], recorded: boolean): Lane {
  const keys = [...new Set(boxes.map(({ key }) => key))].sort();
  const spans = thinnedOn(frame.axis, boxes, ({ key, widthPx }) => `${key} ${Math.round(widthPx)}`, 1).map((box) => ({
    ...box,
    fill: DARK_FILLS.get(box.key) ?? PALE_FILLS[keys.indexOf(box.key) % PALE_FILLS.length],
    ink: DARK_FILLS.has(box.key) ? COLOUR.paper : COLOUR.ink,
    // Height, and not colour alone, tells service braking from emergency braking.
    half: box.key === "brake service" ? 0.34 : 0.5,
    text: fitting(box.widthPx, box.text),
  }));
  // A state is carried through a gap, but nothing shows that it held there.
  const gaps = recorded ? frame.spans(frame.trace.gaps) : [];
  const inGap = (x: number): boolean => gaps.some(({ x1, x2 }) => (x - x1) * (x - x2) < 0);
  const box = { x1: "x1", x2: "x2", fill: "fill", insetLeft: -0.5, insetRight: -0.5 };
  const marks = [
    Plot.ruleY([0], { stroke: COLOUR.grid }),
    Plot.rect(spans, { ...box, y1: ({ half }) => -half, y2: "half" }),
    Plot.rect(gaps, { x1: "x1", x2: "x2", y1: -0.5, y2: 0.5, fill: COLOUR.paper }),
    Plot.text(
      spans.filter(({ text, x }) => text && !inGap(x)),
      { x: "x", y: 0, text: "text", fill: "ink", fontSize: SMALL_FONT_PX },
    ),
  ];
  return { heightPx: HEIGHT_PX.band, domain: [-0.5, 0.5], marks };
}

function stateLane(frame: RunFrame, { language }: RunView, name: TraceState): Lane {
  const boxes = frame
    .spans(frame.trace.states[name] ?? [])
    .map((span) => ({ ...span, key: `${name} ${span.value}`, text: valueName(name, span.value)[language] }))
    .filter(({ key }) => !UNDRAWN.includes(key))
    // What lasted an instant, or happened at a standstill, must not be painted over by its neighbours.
    .sort((a, b) => Math.round(b.widthPx) - Math.round(a.widthPx) || +DARK_FILLS.has(a.key) - +DARK_FILLS.has(b.key));
  return bandLane(frame, boxes, true);
}

function inView<T extends { time: number; pk: number | null }>({ axis }: RunFrame, items: T[]): (T & { x: number })[] {
  return items.flatMap((item) => {
    const x = item[axis.kind];
    return axis.shows(x) ? { ...item, x } : [];
  });
}

const LABEL = { x: "x", text: "text", fontSize: SMALL_FONT_PX };

function eventLane(frame: RunFrame, { language }: RunView): Lane {
  const events = inView(frame, frame.trace.events).map((it) => ({ ...it, text: eventName(it.event)[language] }));
  const isBalise = ({ event }: { event: string }) => /^L\d+$/.test(event);
  // A vía libre is the least telling of the balises, so it gives way to the others.
  const balises = events.filter(isBalise).sort((a, b) => +(a.event === "L3") - +(b.event === "L3"));
  const others = events.filter((event) => !isBalise(event));
  const colour = ({ event }: { event: string }) => (event === "L3" ? COLOUR.unknown : COLOUR.ink);
  const marks = [
    Plot.ruleY([0], { stroke: COLOUR.grid }),
    Plot.dot(balises, { x: "x", y: 0, dy: -4, symbol: "square", r: 2.5, fill: colour }),
    Plot.dot(others, { x: "x", y: 0, dy: 4, r: 2.5, stroke: COLOUR.accent, strokeWidth: STROKE_PX.thin }),
    Plot.text(uncrowded(frame.axis, balises), { ...LABEL, frameAnchor: "top", fill: COLOUR.muted }),
    Plot.text(uncrowded(frame.axis, others), { ...LABEL, frameAnchor: "bottom", fill: COLOUR.accent }),
  ];
  return { heightPx: HEIGHT_PX.events, domain: [-1, 1], marks };
}

function aspectLane(frame: RunFrame, { language }: RunView): Lane {
  const rank = (aspect: string) => (aspect === "parada" ? 0 : aspect === "via_libre" ? 2 : 1);
  const aspects = inView(frame, frame.trace.aspects)
    .map((it) => ({ x: it.x, rank: rank(it.aspect), text: aspectText(it)[language] }))
    .sort((a, b) => a.rank - b.rank);
  const fill = (aspect: { rank: number }) => [COLOUR.violation, COLOUR.ltv, COLOUR.unknown][aspect.rank];
  const marks = [
    Plot.ruleY([0.5], { stroke: COLOUR.grid }),
    Plot.dot(aspects, { x: "x", y: 0.5, r: 3.5, fill }),
    Plot.text(
      uncrowded(
        frame.axis,
        aspects.filter(({ rank }) => rank < 2),
      ),
      { ...LABEL, frameAnchor: "bottom", fill: COLOUR.muted },
    ),
  ];
  return { heightPx: HEIGHT_PX.aspects, domain: [-1, 1], marks };
}

function laneOf(frame: RunFrame, view: RunView, name: LaneName, findings: ChartFinding[]): Lane {
  if (isNumberLane(name)) return numberLane(frame, view, name, findings);
  if (TRACE_STATES.includes(name as TraceState)) return stateLane(frame, view, name as TraceState);
  if (name === "event") return eventLane(frame, view);
  if (name === "aspect") return aspectLane(frame, view);
  if (name === "asfa_controls") {
    const controls = frame.spans(frame.trace.asfa_controls);
    const boxes = controls.map((it) => ({ ...it, key: it.name.en, text: it.name[view.language] }));
    return bandLane(frame, boxes, true);
  }
  const zones = frame.trace.zones.filter(({ kind }) => kind === name);
  const boxes = frame.axis.clip(zones, ({ from, to }) => [frame.xOfPk(from), frame.xOfPk(to)]);
  return bandLane(
    frame,
    boxes.flatMap((box, i) => (box.widthPx > 0 ? { ...box, key: String(i % 2), text: box.name } : [])),
    false,
  );
}

/** One chart for each lane of the view, or else for what changed and what the findings rest on. */
export function laneCharts(trace: RunTrace, view: RunView, findings: ChartFinding[] = []): Plot.PlotOptions[] {
  const frame = new RunFrame(trace, view);
  const { axis } = frame;
  // The kilometre axis names the lines itself.
  const names = (view.lanes ?? usualLanes(trace, findings)).filter((name) => name !== "line" || axis.kind === "time");
  return names.map((name) => {
    const { heightPx, domain, marks, unit } = laneOf(frame, view, name, findings);
    const title = shortLaneName(name)[view.language];
    const style = { dx: -axis.rangePx[0], fill: COLOUR.ink, fontSize: FONT_PX, lineHeight: 1.1 };
    const captionPx = textWidthPx(title) > axis.rangePx[0] + 6 ? HEIGHT_PX.caption : 0;
    const heading = captionPx
      ? Plot.text([unit ? `${title}, ${unit}` : title], { ...style, frameAnchor: "top-left", dy: 2 - captionPx })
      : Plot.text([unit ? `${title}\n${unit}` : title], { ...style, frameAnchor: "left" });
    return {
      ...baseOptions(view.width, heightPx + captionPx, laneName(name)[view.language]),
      ...axis.options(view.width),
      marginTop: 2 + captionPx,
      marginBottom: 2,
      y: { domain, axis: null },
      color: { type: "identity" },
      marks: [axis.grid(), heading, ...marks],
    };
  });
}
