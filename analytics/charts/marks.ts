/** Marks that several charts share. */
import * as Plot from "@observablehq/plot";
import type { Axis } from "./axis.ts";
import { COLOUR, DASH, FONT_PX, HALO, OPACITY } from "./theme.ts";
import { ltvName } from "./words.ts";

/** Charts are drawn where no text can be measured, so this is a generous guess. */
export const textWidthPx = (text: string): number => text.length * FONT_PX * 0.56 + 6;

/** The first of several wordings that fits. */
export const fitting = (widthPx: number, ...wordings: string[]): string =>
  wordings.find((text) => textWidthPx(text) <= widthPx) ?? "";

/** The labels that have room, earlier ones first, each moved if need be to stay inside the chart. */
export function uncrowded<T extends { x: number; text: string }>(axis: Axis, labels: T[]): T[] {
  const taken: [number, number][] = [];
  return labels.flatMap((label) => {
    const half = textWidthPx(label.text) / 2;
    const middle = Math.min(Math.max(axis.px(label.x), axis.rangePx[0] + half - 4), axis.rangePx[1] - half + 12);
    if (!label.text || taken.some(([left, right]) => middle + half > left && middle - half < right)) return [];
    taken.push([middle - half, middle + half]);
    return { ...label, x: axis.at(middle) };
  });
}

const HATCH_PX = 7;

/** Diagonal lines over boxes that hang from the top down to `y`, or to the bottom. A path needs no pattern id. */
export function hatch(boxes: { x1: number; x2: number; y?: number }[], stroke: string, lean: 1 | -1): Plot.Markish {
  return (_index, scales, _values, { marginTop: top, marginBottom, height }, { document }) => {
    let lines = "";
    for (const box of boxes) {
      const [left, right] = [box.x1, box.x2].map((x) => scales.x?.(x) as number).sort((a, b) => a - b);
      const depth = (box.y === undefined ? height - marginBottom : scales.y?.(box.y)) - top;
      for (let x = Math.floor((left - depth) / HATCH_PX) * HATCH_PX; x < right; x += HATCH_PX) {
        const [a, b] = [Math.max(left, x), Math.min(right, x + depth)];
        const y = (at: number) => (top + (lean > 0 ? at - x : depth - at + x)).toFixed(1);
        if (a < b) lines += `M${a.toFixed(1)},${y(a)}L${b.toFixed(1)},${y(b)}`;
      }
    }
    if (!lines) return null;
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    for (const [name, value] of Object.entries({ d: lines, stroke, "stroke-opacity": "0.55", fill: "none" }))
      path.setAttribute(name, value);
    return path;
  };
}

/** A faint line at each station, and its name `risePx` above the chart where there is room. */
export function stationMarks(axis: Axis, stations: { name: string; x: number }[], risePx: number): Plot.Markish {
  const shown = stations.filter(({ x }) => axis.shows(x)).map(({ name, x }) => ({ x, text: name }));
  return [
    Plot.ruleX(shown, {
      x: "x",
      stroke: COLOUR.unknown,
      strokeOpacity: 0.7,
      strokeDasharray: DASH.guide,
      insetTop: 8 - risePx,
    }),
    Plot.text(uncrowded(axis, shown), {
      x: "x",
      text: "text",
      frameAnchor: "top",
      lineAnchor: "middle",
      dy: -risePx,
      fill: COLOUR.ink,
      fontSize: FONT_PX,
    }),
  ];
}

/** LTVs as hatched blocks that hang over the speeds they forbid, which no permanent limit does. */
export function ltvMarks(
  axis: Axis,
  ltvs: { id: string; code?: string; speed: number; x1: number; x2: number; x: number }[],
  topKmh: number,
): Plot.Markish {
  const boxes = ltvs.map((ltv) => ({
    ...ltv,
    y: Math.min(ltv.speed, topKmh),
    text: `${ltvName(ltv.code ?? ltv.id)} · ${ltv.speed}`,
  }));
  const block = { x1: "x1", x2: "x2", y1: "y", y2: topKmh, inset: -0.5 };
  return [
    Plot.rect(boxes, { ...block, fill: COLOUR.ltvFill, fillOpacity: OPACITY.band }),
    hatch(boxes, COLOUR.ltvFill, -1),
    Plot.text(uncrowded(axis, boxes), {
      ...HALO,
      x: "x",
      text: "text",
      frameAnchor: "top",
      dy: 5,
      fill: COLOUR.ltv,
      fontWeight: 600,
    }),
  ];
}

/** The left axis and its grid, with the unit above it. */
export function valueAxis(unit: string, tickFormat: (value: number) => string, ticks: number | number[]): Plot.Markish {
  return [
    Plot.gridY({ ticks, stroke: COLOUR.grid, strokeOpacity: 1 }),
    Plot.axisY({ ticks, tickFormat, tickSize: 0, tickPadding: 6, label: null, fill: COLOUR.muted, fontSize: FONT_PX }),
    Plot.text([unit], {
      frameAnchor: "top-left",
      textAnchor: "end",
      dx: -6,
      dy: -20,
      fill: COLOUR.muted,
      fontSize: FONT_PX,
    }),
    Plot.frame({ anchor: "bottom", stroke: COLOUR.unknown }),
  ];
}
