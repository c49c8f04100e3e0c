/** Several trains against time and distance, with the signals and blocks between them. */
import * as Plot from "@observablehq/plot";
import { AXIS_PX, Axis, type Range } from "./axis.ts";
import { noteMarks } from "./finding-marks.ts";
import { baseOptions, type ChartSize, COLOUR, DASH, FONT_PX, HALO, OPACITY, STROKE_PX } from "./theme.ts";
import type { RunTrace } from "./trace.ts";
import type { Way } from "./way.ts";
import { CHART_WORDS, kmLabel } from "./words.ts";

/** Times are milliseconds by the signalling's clock, and kilometres are distances along the first train's way. */
export interface Traffic extends Pick<RunTrace, "time_zone" | "sign" | "stations">, Way {
  times: Range;
  kms: Range;
  trains: TrainCourse[];
  signals: { id: string; pk: number; at_stop: Range[] }[];
  blocks: { name: string; from: number; to: number }[];
  /** When two trains were in one block. */
  shared: { times: Range; kms: Range }[];
}

export interface TrainCourse {
  run_id: string;
  name: string;
  time: number[];
  /** Null where it is not known, or off the way. */
  head: (number | null)[];
  /** Absent for a train of unknown length. */
  tail?: (number | null)[];
  speed: (number | null)[];
}

export interface GraphView extends ChartSize {
  domain?: Range;
  marker?: number;
  notes?: number[];
}

export const GRAPH_TOP_PX = 12;
const MARGIN_PX = { left: 82, right: 104 };
const MOST_NAME_EM = 9;
const OTHER_TRAINS = [COLOUR.accent, COLOUR.overlay, "#0a7560", COLOUR.ltv];

export const trainColour = (place: number): string =>
  place === 0 ? COLOUR.ink : OTHER_TRAINS[(place - 1) % OTHER_TRAINS.length];

export const graphAxis = ({ times, time_zone }: Traffic, { width, domain = times }: GraphView): Axis =>
  new Axis("time", domain, [MARGIN_PX.left, width - MARGIN_PX.right], time_zone);

function trainMarks(axis: Axis, up: Axis, { name, time, head, tail }: TrainCourse, place: number): Plot.Markish {
  const colour = trainColour(place);
  const known = (kms: (number | null)[]) => kms.map((km) => km ?? Number.NaN);
  const seen = time.flatMap((x, i) => (axis.shows(x) && up.shows(head[i]) ? { x, y: head[i] } : []));
  // Each name stands at another part of its line, so that trains close together keep theirs apart.
  const named = seen[Math.floor(seen.length * (0.2 + ((place * 0.27) % 0.7)))];
  return [
    tail &&
      Plot.areaY(time, {
        x: time,
        y1: known(head),
        y2: known(tail),
        fill: colour,
        fillOpacity: OPACITY.band,
        clip: true,
      }),
    Plot.line(time, {
      x: time,
      y: known(head),
      stroke: colour,
      strokeWidth: place === 0 ? STROKE_PX.limit : STROKE_PX.line,
      clip: true,
    }),
    named && Plot.text([named], { ...HALO, x: "x", y: "y", text: () => name, dy: -11, fill: colour, fontWeight: 700 }),
  ];
}

/** Those with room for a line of text, earlier ones first. */
function apart<T extends { y: number }>(up: Axis, labels: T[]): T[] {
  const kept: T[] = [];
  for (const label of labels)
    if (up.shows(label.y) && kept.every(({ y }) => Math.abs(up.px(y) - up.px(label.y)) > FONT_PX)) kept.push(label);
  return kept;
}

export function timeDistanceChart(traffic: Traffic, view: GraphView): Plot.PlotOptions {
  const { language, width, height = 340 } = view;
  const axis = graphAxis(traffic, view);
  const kms = (traffic.sign < 0 ? traffic.kms.toReversed() : traffic.kms) as Range;
  const up = new Axis("pk", kms, [0, height - GRAPH_TOP_PX - AXIS_PX], traffic.time_zone, traffic);
  // Labels take less room upwards than across.
  const ticks = new Axis("pk", kms, [0, 1.6 * up.rangePx[1]], traffic.time_zone, traffic).ticks();
  const blocks = up.clip(traffic.blocks, ({ from, to }) => [from, to]);
  const stops = traffic.signals.flatMap(({ pk, at_stop }) => at_stop.map(([x1, x2]) => ({ y: pk, x1, x2 })));
  const shared = traffic.shared.map(({ times: [x1, x2], kms: [y1, y2] }) => ({ x1, x2, y1, y2 }));
  const stations = traffic.stations.map(({ name, pk }) => ({ y: pk, text: name, fill: COLOUR.ink }));
  const signals = traffic.signals.map(({ id, pk }) => ({ y: pk, text: id, fill: COLOUR.muted }));
  const blockNames = blocks.flatMap(({ x, name, widthPx }) => (widthPx > FONT_PX ? { y: x, text: name } : []));
  const small = { y: "y", text: "text", fontSize: FONT_PX, textAnchor: "start" } as const;
  return {
    ...baseOptions(width, height, CHART_WORDS.graph[language]),
    ...axis.options(width),
    marginTop: GRAPH_TOP_PX,
    marginBottom: AXIS_PX,
    y: { domain: kms, axis: null },
    color: { type: "identity" },
    marks: [
      Plot.rect(
        blocks.filter((_, i) => i % 2 === 0),
        { y1: "x1", y2: "x2", fill: COLOUR.accent, fillOpacity: OPACITY.underLimit },
      ),
      axis.grid(),
      Plot.rect(shared, {
        x1: "x1",
        x2: "x2",
        y1: "y1",
        y2: "y2",
        fill: COLOUR.violation,
        fillOpacity: OPACITY.shared,
        clip: true,
      }),
      Plot.ruleY(signals, { y: "y", stroke: COLOUR.unknown, strokeOpacity: OPACITY.bounds, clip: true }),
      Plot.ruleY(stations, { y: "y", stroke: COLOUR.muted, strokeDasharray: DASH.guide, clip: true }),
      Plot.ruleY(stops, {
        y: "y",
        x1: "x1",
        x2: "x2",
        stroke: COLOUR.violation,
        strokeWidth: STROKE_PX.limit,
        clip: true,
      }),
      Plot.dot(
        signals.filter(({ y }) => up.shows(y)),
        { y: "y", frameAnchor: "right", r: 2.5, stroke: COLOUR.muted, strokeWidth: 1, fill: COLOUR.paper },
      ),
      Plot.text(apart(up, blockNames), { ...small, frameAnchor: "left", dx: 5, fill: COLOUR.accent }),
      Plot.text(apart(up, [...stations, ...signals]), {
        ...small,
        ...{ frameAnchor: "right", dx: 7, fill: "fill", lineWidth: MOST_NAME_EM, textOverflow: "ellipsis" },
      }),
      Plot.axisY(ticks, {
        tickFormat: (km) => kmLabel(traffic, km),
        tickSize: 4,
        label: null,
        color: COLOUR.muted,
        fontSize: FONT_PX,
      }),
      Plot.frame({ stroke: COLOUR.grid }),
      traffic.trains.map((train, place) => trainMarks(axis, up, train, place)).reverse(),
      noteMarks(axis, view.notes ?? [], view.marker ?? null),
      axis.labels(),
    ],
  };
}
