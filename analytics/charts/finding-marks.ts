/** Findings and notes on the run chart. */
import * as Plot from "@observablehq/plot";
import type { Finding } from "../../model/finding.ts";
import type { Language } from "../../model/phrase.ts";
import { type Decision, STANDING } from "../../model/verdict.ts";
import type { Axis, Clipped } from "./axis.ts";
import { textWidthPx, uncrowded } from "./marks.ts";
import type { RunFrame } from "./run-frame.ts";
import { COLOUR, DASH, HALO, OPACITY, STROKE_PX } from "./theme.ts";
import { letterOf, numberText } from "./words.ts";

/** The chart numbers findings by their place in the list, from 1. */
export type ChartFinding = Pick<Finding, "id" | "kind" | "start" | "end" | "pk_start" | "pk_end"> &
  Partial<Pick<Finding, "rule" | "limit" | "unit">> & { status?: Decision };
export type ShownFinding = ChartFinding & Clipped & { number: number; colour: string };

const PIN = { radiusPx: 5, risePx: 12, apartPx: 12, mostNumbers: 3 };
/** A finding's own limit reaches this far beyond each of its ends, so that that of an instant shows too. */
const LIMIT_OVERHANG_PX = 12;
const LIMIT_LABELS_APART_PX = 120;
/** More uprights than this would hide the chart. */
const MOST_GUIDES = 40;

export const isSetAside = ({ status = "unreviewed" }: ChartFinding): boolean => !STANDING.includes(status);
export const findingColour = (finding: ChartFinding): string =>
  isSetAside(finding) ? COLOUR.unknown : COLOUR[finding.kind];

export function findingsInView(frame: RunFrame, findings: ChartFinding[]): ShownFinding[] {
  const { time } = frame.trace.points;
  const numbered = findings.map((finding, i) => ({ ...finding, number: i + 1, colour: findingColour(finding) }));
  return frame.axis.clip(numbered, ({ start, end }) => {
    const [startMs, endMs] = [Date.parse(start), Date.parse(end)];
    const inTrace = endMs >= time[0] && startMs <= time[time.length - 1];
    return inTrace ? [frame.xOfTime(startMs), frame.xOfTime(endMs)] : [null, null];
  });
}

/** One of each look for every few pixels, since thousands would only be drawn over each other. */
export function thinnedOn<T extends { x: number }>(
  axis: Axis,
  items: T[],
  lookOf: (item: T) => unknown,
  apartPx = 3,
): T[] {
  return [...new Map(items.map((item) => [`${Math.round(axis.px(item.x) / apartPx)} ${lookOf(item)}`, item])).values()];
}

/** Pins too close for a number each share one label, after the last of them. */
function pinLabels(axis: Axis, pins: ShownFinding[]): { x: number; text: string }[] {
  const labels: { x: number; numbers: number[]; text: string }[] = [];
  for (const { x, number } of pins.toSorted((a, b) => axis.px(a.x) - axis.px(b.x))) {
    const last = labels.at(-1);
    const crowded = last && axis.px(x) - axis.px(last.x) < textWidthPx(last.text) + PIN.apartPx;
    const all = [...(crowded ? (labels.pop()?.numbers ?? []) : []), number].sort((a, b) => a - b);
    const many = all.length > PIN.mostNumbers;
    const numbers = many ? [...all.slice(0, PIN.mostNumbers), all[all.length - 1]] : all;
    labels.push({ x, numbers, text: many ? `${all[0]}…${all.at(-1)}` : all.join(",") });
  }
  const lastPx = (text: string) => axis.rangePx[1] + PIN.apartPx - textWidthPx(text);
  return labels.map(({ x, text }) => ({ x: axis.at(Math.min(axis.px(x), lastPx(text))), text }));
}

export function findingMarks(axis: Axis, all: ShownFinding[], topKmh: number, selected?: string): Plot.Markish {
  const [shown, chosen] = [thinnedOn(axis, all, ({ colour }) => colour), all.filter(({ id }) => id === selected)];
  const above = { x: "x", frameAnchor: "top", dy: -PIN.risePx } as const;
  const pins = (kind: Finding["kind"]) => shown.filter((finding) => finding.kind === kind);
  const span = { x1: "x1", x2: "x2" };
  return [
    Plot.rect(chosen, { ...span, fill: "colour", insetLeft: -1, insetRight: -1, fillOpacity: OPACITY.underLimit }),
    Plot.ruleX(shown.length > MOST_GUIDES ? chosen : shown, { x: "x", stroke: "colour", strokeOpacity: OPACITY.guide }),
    Plot.ruleY(shown, { ...span, y: topKmh, stroke: "colour", strokeWidth: STROKE_PX.limit, dy: -2 }),
    Plot.dot(pins("advisory"), { ...above, symbol: "diamond2", r: PIN.radiusPx, stroke: "colour", fill: COLOUR.paper }),
    Plot.dot(pins("violation"), { ...above, symbol: "triangle", r: PIN.radiusPx, fill: "colour" }),
    Plot.text(pinLabels(axis, all), {
      ...HALO,
      ...above,
      text: "text",
      lineAnchor: "middle",
      textAnchor: "start",
      dx: 9,
      fill: COLOUR.ink,
      fontWeight: 700,
    }),
  ];
}

export const limitedIn = (unit: string, findings: ShownFinding[]) =>
  findings.flatMap(({ limit, ...finding }) =>
    typeof limit === "number" && finding.unit === unit ? { ...finding, limit } : [],
  );

/** The figure that each finding holds the train to, such as ASFA's after a warning, which is no part of the ceiling. */
export function ownLimitMarks(axis: Axis, limits: ReturnType<typeof limitedIn>, language: Language): Plot.Markish {
  const bars = thinnedOn(axis, limits, ({ limit }) => limit).map((bar) => {
    const [left, right] = [axis.px(bar.x1), axis.px(bar.x2)].sort((a, b) => a - b);
    const ends = { x1: axis.at(left - LIMIT_OVERHANG_PX), x2: axis.at(right + LIMIT_OVERHANG_PX) };
    return { ...bar, ...ends, text: numberText(bar.limit, language, 2) };
  });
  const level = { y: "limit", stroke: COLOUR.findingLimit, strokeWidth: STROKE_PX.limit };
  return [
    Plot.ruleY(bars, { ...level, x1: "x1", x2: "x2", clip: true }),
    Plot.text(
      uncrowded(
        axis,
        thinnedOn(axis, bars, ({ limit }) => limit, LIMIT_LABELS_APART_PX),
      ),
      {
        ...HALO,
        x: "x",
        y: "limit",
        text: "text",
        dy: bars.some(({ limit }) => limit === 0) ? -9 : 10,
        fill: COLOUR.findingLimit,
        fontWeight: 700,
      },
    ),
  ];
}

/** An investigator's notes, lettered in the order given, and the instant investigated. */
export function noteMarks(axis: Axis, notes: (number | null)[], marker: number | null): Plot.Markish {
  const pins = notes.flatMap((x, i) => (axis.shows(x) ? { x, text: letterOf(i) } : []));
  const head = { x: "x", frameAnchor: "top", dy: 28 } as const;
  return [
    Plot.ruleX(axis.shows(marker) ? [marker] : [], {
      stroke: COLOUR.ink,
      insetTop: 18,
      strokeWidth: STROKE_PX.line,
      strokeDasharray: DASH.marker,
    }),
    Plot.ruleX(pins, { x: "x", stroke: COLOUR.note, insetTop: head.dy }),
    Plot.dot(pins, { ...head, r: 8, fill: COLOUR.note }),
    Plot.text(pins, { ...head, text: "text", lineAnchor: "middle", fill: COLOUR.paper, fontWeight: 700 }),
  ];
}
