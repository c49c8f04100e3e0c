import * as Plot from "@observablehq/plot";
import type { Direction } from "../../model/fields.ts";
import { TERMS } from "../../model/glossary/terms.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { phrase } from "../../model/phrase.ts";
import { AXIS_PX, Axis, extent, type Range } from "./axis.ts";
import { fitting, ltvMarks, stationMarks, uncrowded, valueAxis } from "./marks.ts";
import { baseOptions, type ChartSize, COLOUR, causeColour, HALO } from "./theme.ts";
import { numberText } from "./words.ts";

type Limits = Pick<Line, "speeds" | "stations">;

export interface LineView extends ChartSize {
  direction: Direction;
  domain?: Range;
}

/** A large fall of the limit, and how many runs were late for it. */
export interface DropMark {
  pk: number;
  late: number;
}

export function lineAxis({ speeds, stations }: Limits, { width, domain }: Pick<LineView, "width" | "domain">): Axis {
  const [low, high] = extent(
    domain ?? [...speeds.flatMap(({ from, to }) => [from, to]), ...stations.map(({ pk }) => pk)],
  );
  return new Axis("pk", low < high ? [low, high] : [0, 1], [40, width - 18]);
}

/** The permanent limits of one direction, the LTVs over them, and the drops that trains brake late for. */
export function lineChart(line: Limits, ltvs: Ltv[], drops: DropMark[], view: LineView): Plot.PlotOptions {
  const { language, width, height = 280 } = view;
  const axis = lineAxis(line, view);
  const speeds = line.speeds.filter(({ direction = view.direction }) => direction === view.direction);
  const steps = axis.clip(speeds, ({ from, to }) => [from, to]);
  const starts = new Map(steps.map(({ x1, limit, track }) => [`${x1} ${track}`, limit]));
  const risers = steps.map(({ x2, limit, track }) => ({ x2, limit, next: starts.get(`${x2} ${track}`) ?? limit }));
  const blocks = axis.clip(ltvs, ({ pk_from, pk_to }) => [pk_from, pk_to]);
  const topKmh = extent([40, ...steps.map(({ limit }) => limit), ...blocks.map(({ speed }) => speed)])[1] * 1.22;
  const colour = causeColour("line");
  const labels = steps.map(({ x, limit, track, widthPx }) => {
    const figure = numberText(limit, language);
    return {
      x,
      limit,
      text: fitting(widthPx + 2, track ? `${figure} ${TERMS.track[language]} ${track}` : figure),
    };
  });
  const late = drops
    .filter((drop) => drop.late > 0 && axis.shows(drop.pk))
    .map((drop) => ({ ...drop, x: drop.pk, text: `${drop.late}` }));
  const atDrop = { x: "x", frameAnchor: "bottom", fill: COLOUR.violation } as const;
  return {
    ...baseOptions(width, height, phrase("Limits of the line", "Límites de la línea")[language]),
    ...axis.options(width),
    marginTop: 46,
    marginBottom: AXIS_PX,
    y: { domain: [0, topKmh] },
    marks: [
      axis.grid(),
      valueAxis("km/h", (kmh) => numberText(kmh, language), 5),
      stationMarks(
        axis,
        line.stations.map(({ name, pk }) => ({ name, x: pk })),
        36,
      ),
      Plot.rect(steps, { x1: "x1", x2: "x2", y1: 0, y2: "limit", fill: colour, fillOpacity: 0.07 }),
      ltvMarks(axis, blocks, topKmh),
      Plot.ruleX(risers, { x: "x2", y1: "limit", y2: "next", stroke: colour, strokeWidth: 1.25 }),
      Plot.ruleY(steps, { x1: "x1", x2: "x2", y: "limit", stroke: colour, strokeWidth: 2.5 }),
      Plot.ruleY(blocks, { x1: "x1", x2: "x2", y: "speed", stroke: COLOUR.ltv, strokeWidth: 2.5 }),
      Plot.text(uncrowded(axis, labels), {
        ...HALO,
        x: "x",
        y: "limit",
        text: "text",
        dy: -9,
        fill: colour,
        fontWeight: 600,
      }),
      Plot.dot(late, { ...atDrop, symbol: "triangle", r: 4, dy: -7 }),
      Plot.text(uncrowded(axis, late), { ...HALO, ...atDrop, text: "text", dy: -17, fontWeight: 700 }),
      axis.labels(),
    ],
  };
}
