/** The lines as they lie on the ground, drawn from their own geometry and nothing else. */
import * as Plot from "@observablehq/plot";
import type { Finding } from "../../model/finding.ts";
import { type Language, phrase } from "../../model/phrase.ts";
import { type Atlas, MapFrame } from "./atlas.ts";
import { textWidthPx } from "./marks.ts";
import { baseOptions, COLOUR, FONT_PX, HALO } from "./theme.ts";
import type { LineSpan, Place } from "./way.ts";
import { numberText, pkLabel } from "./words.ts";

/** A finding, when it has a `kind`. Otherwise a stretch with a `count` of violations, which may be a hot spot. */
export interface MapMark extends LineSpan {
  kind?: Finding["kind"];
  count?: number;
  hot?: boolean;
  label?: string;
  href?: string;
}

export interface MapLayers {
  /** The way that a train went. The map is fitted to it. */
  path?: LineSpan[];
  ltvs?: (Omit<LineSpan, "line"> & { line?: string })[];
  marks?: MapMark[];
}

export const MAP_TITLE = phrase("Map", "Mapa");

const STROKE_PX = { line: 1.5, path: 3, ltv: 9 };
const RADIUS_PX = { station: 2.5, finding: 5, least: 3, most: 10 };
const LTV_OPACITY = 0.8;
const SPOT_OPACITY = { hot: 0.85, other: 0.35 };
const LABEL_OFFSET_PX = 9;
const MOST_NAMED_STATIONS = 150;
const SCALE_BAR = { kms: [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500], leastPx: 45, insetPx: 10 };

export function mapFrame(atlas: Atlas, { path = [] }: MapLayers, width: number, height: number): MapFrame {
  const way = path.flatMap((span) => atlas.along(span));
  return new MapFrame(way.length > 0 ? way : atlas.courses.flatMap(({ points }) => points), width, height);
}

type Label = { x: number; y: number; text: string; fill: string; bold?: boolean };

/** The labels that have room, earlier ones first, each beside its point. */
function labelMarks(frame: MapFrame, labels: Label[]): Plot.Markish {
  const placed: (Label & { right: number })[] = [];
  for (const label of labels) {
    const widthPx = textWidthPx(label.text);
    const free = (x: number) =>
      x >= 0 &&
      x + widthPx <= frame.width &&
      !placed.some((other) => Math.abs(other.y - label.y) < FONT_PX + 2 && x < other.right && x + widthPx > other.x);
    const x = [label.x + LABEL_OFFSET_PX, label.x - widthPx].find(free);
    if (x !== undefined && label.text) placed.push({ ...label, x, right: x + widthPx });
  }
  const style = { ...HALO, x: "x", y: "y", text: "text", fill: "fill", textAnchor: "start", dy: -7 } as const;
  return [false, true].map((bold) =>
    Plot.text(
      placed.filter((label) => Boolean(label.bold) === bold),
      { ...style, fontWeight: bold ? 700 : 400 },
    ),
  );
}

function scaleBar({ pxAKm, height }: MapFrame, language: Language): Plot.Markish {
  const { kms, leastPx, insetPx } = SCALE_BAR;
  const km = kms.find((it) => it * pxAKm >= leastPx) ?? kms[kms.length - 1];
  const bar = [{ x1: insetPx, x2: insetPx + km * pxAKm, y: height - insetPx }];
  const text = () => `${numberText(km, language, 1)} km`;
  return [
    Plot.ruleY(bar, { x1: "x1", x2: "x2", y: "y", stroke: COLOUR.muted, marker: "tick" }),
    Plot.text(bar, { ...HALO, x: "x2", y: "y", text, dx: 6, textAnchor: "start", fill: COLOUR.muted }),
  ];
}

export function mapChart(atlas: Atlas, layers: MapLayers, frame: MapFrame, language: Language): Plot.PlotOptions {
  const { width, height } = frame;
  const traced = (ways: Parameters<MapFrame["px"]>[0][][], stroke: string, strokeWidth: number, strokeOpacity = 1) =>
    Plot.line(
      ways.flatMap((way, z) => way.map((point) => ({ ...frame.px(point), z }))),
      { x: "x", y: "y", z: "z", stroke, strokeWidth, strokeOpacity, clip: true },
    );
  const located = <T>(items: T[], placeOf: (item: T) => Place) =>
    items.flatMap((item) => {
      const point = atlas.at(placeOf(item));
      return point && frame.shows(frame.px(point)) ? { ...item, ...frame.px(point) } : [];
    });
  const { courses } = atlas;
  const listed = courses.flatMap(({ line }) => line.stations.map((station) => ({ ...station, line: line.id })));
  const inView = located(listed, (station) => station);
  const stations = inView.length <= MOST_NAMED_STATIONS ? inView : [];
  const marks = located(layers.marks ?? [], ({ line, pk_from, pk_to }) => ({ line, pk: (pk_from + pk_to) / 2 }));
  const spots = marks.filter(({ kind }) => !kind).sort((a, b) => Number(a.hot ?? 0) - Number(b.hot ?? 0));
  const most = spots.reduce((top, { count = 1 }) => Math.max(top, count), 1);
  const ofKind = (kind: Finding["kind"]) => marks.filter((mark) => mark.kind === kind);
  const lineNames = courses.flatMap(({ line, points }) => {
    const shown = points.map((point) => frame.px(point)).filter((point) => frame.shows(point));
    const middle = courses.length > 1 && shown[shown.length >> 1];
    return middle ? { ...middle, text: line.id, fill: COLOUR.accent, bold: true } : [];
  });
  const markNames = marks.toReversed().map(({ x, y, label, hot, pk_from }) => {
    return { x, y, text: label ?? (hot ? `PK ${pkLabel(pk_from)}` : ""), fill: COLOUR.ink, bold: true };
  });
  const ltvs = (layers.ltvs ?? []).map(({ line = courses[0]?.line.id, ...span }) => atlas.along({ ...span, line }));
  const at = { x: "x", y: "y" };
  const pin = { ...at, href: "href", r: RADIUS_PX.finding };
  return {
    ...baseOptions(width, height, MAP_TITLE[language]),
    margin: 0,
    x: { type: "identity", axis: null },
    y: { type: "identity", axis: null },
    r: { type: "identity" },
    opacity: { type: "identity" },
    color: { type: "identity" },
    marks: [
      traced(ltvs, COLOUR.ltvFill, STROKE_PX.ltv, LTV_OPACITY),
      traced(
        courses.map(({ points }) => points),
        COLOUR.unknown,
        STROKE_PX.line,
      ),
      traced(layers.path?.map((span) => atlas.along(span)) ?? [], COLOUR.accent, STROKE_PX.path),
      Plot.dot(stations, { ...at, r: RADIUS_PX.station, fill: COLOUR.paper, stroke: COLOUR.ink, strokeWidth: 1 }),
      Plot.dot(spots, {
        ...pin,
        r: ({ count = 1 }) => Math.max(RADIUS_PX.least, RADIUS_PX.most * Math.sqrt(count / most)),
        fill: ({ hot }) => (hot ? COLOUR.violation : COLOUR.muted),
        fillOpacity: ({ hot }) => (hot ? SPOT_OPACITY.hot : SPOT_OPACITY.other),
        sort: null,
      }),
      Plot.dot(ofKind("advisory"), { ...pin, symbol: "diamond2", stroke: COLOUR.advisory, fill: COLOUR.paper }),
      Plot.dot(ofKind("violation"), { ...pin, symbol: "triangle", fill: COLOUR.violation }),
      labelMarks(frame, [
        ...markNames,
        ...stations.map(({ x, y, name }) => ({ x, y, text: name, fill: COLOUR.muted })),
        ...lineNames,
      ]),
      scaleBar(frame, language),
    ],
  };
}
