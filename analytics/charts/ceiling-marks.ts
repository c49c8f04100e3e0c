/** The ceiling of the run chart, and the speed above it. */
import * as Plot from "@observablehq/plot";
import type { Language } from "../../model/phrase.ts";
import { fitting, textWidthPx } from "./marks.ts";
import type { RunFrame, SeriesPoint } from "./run-frame.ts";
import { COLOUR, causeColour, HALO } from "./theme.ts";
import { CHART_WORDS, causeName, numberText } from "./words.ts";

export function ceilingMarks(frame: RunFrame): Plot.Markish {
  const { ceiling, possible } = frame.trace;
  const steps = frame.spans(ceiling);
  const risers = ceiling.flatMap((after, i) => {
    const [before, [x]] = [ceiling[i - 1], frame.endsOf(after)];
    if (before?.to !== after.from || !frame.axis.shows(x)) return [];
    return { x, y1: before.kmh, y2: after.kmh, cause: (after.kmh < before.kmh ? after : before).cause };
  });
  const colour = ({ cause }: { cause: string }) => causeColour(cause);
  const level = { x1: "x1", x2: "x2", y: "kmh", stroke: colour };
  const [tails, heads] = [steps.filter(({ tail }) => tail), steps.filter(({ tail }) => !tail)];
  return [
    Plot.rect(steps, { x1: "x1", x2: "x2", y1: 0, y2: "kmh", fill: colour, fillOpacity: 0.07 }),
    Plot.ruleX(risers, { x: "x", y1: "y1", y2: "y2", stroke: colour, strokeWidth: 1.25 }),
    Plot.ruleY(heads, { ...level, strokeWidth: 2.5 }),
    Plot.ruleY(tails, { ...level, strokeWidth: 2.5, strokeDasharray: "2 2" }),
    Plot.ruleY(frame.spans(possible), { ...level, strokeWidth: 1.5, strokeDasharray: "7 4" }),
  ];
}

/** Each limit's figure and cause, as far as its stretch has room: above it, or below where it would hide an excess. */
export function ceilingLabels(frame: RunFrame, speeds: SeriesPoint[], language: Language): Plot.Markish {
  const sure = frame.spans(frame.trace.ceiling).map((step) => ({ ...step, doubt: "" }));
  const doubtful = frame.spans(frame.trace.possible).map((step) => ({ ...step, doubt: "?" }));
  const labels = [...sure, ...doubtful].flatMap(({ kmh, cause, tail, doubt, widthPx, x, from, to }) => {
    const figure = `${numberText(kmh, language, 1)}${doubt}`;
    const wordings = tail ? [CHART_WORDS.tail[language]] : [`${figure} ${causeName(cause, language)}`, figure];
    const text = fitting(widthPx + 2, ...wordings);
    if (!text) return [];
    const covers = (at: number) => Math.abs(frame.axis.px(at) - frame.axis.px(x)) * 2 < textWidthPx(text);
    const below = speeds.some(({ sample, y, x }) => sample >= from && sample < to && y > kmh && covers(x));
    return { x, kmh, text, below, fill: causeColour(cause) };
  });
  const style = { ...HALO, x: "x", y: "kmh", text: "text", fill: "fill", fontWeight: 600 };
  return [false, true].map((side) =>
    Plot.text(
      labels.filter(({ below }) => below === side),
      { ...style, dy: side ? 10 : -9 },
    ),
  );
}

/** The outline of each recorded excess: the speed above a limit, from where it crosses it to where it returns. */
export function excessOutlines(frame: RunFrame, speeds: SeriesPoint[]): (SeriesPoint & { kmh: number })[] {
  const outlines: (SeriesPoint & { kmh: number })[] = [];
  let [piece, at] = [0, 0];
  for (const step of frame.trace.ceiling) {
    const { kmh } = step;
    const inside = (point: SeriesPoint) => point.sample >= step.from && point.sample < step.to;
    const edge = (point: SeriesPoint, next: SeriesPoint | undefined, end: number | null) => {
      if (next?.piece !== point.piece || (inside(next) && next.y > kmh)) return;
      const toLimit = next.y <= kmh ? (point.y - kmh) / (point.y - next.y) : 1;
      const toEnd = inside(next) || end === null || next.x === point.x ? 1 : (end - point.x) / (next.x - point.x);
      const share = Math.max(0, Math.min(toLimit, toEnd));
      const [x, y] = [point.x + share * (next.x - point.x), point.y + share * (next.y - point.y)];
      outlines.push({ ...point, x, y, kmh, piece });
    };
    const [start, end] = frame.endsOf(step);
    for (; at < speeds.length && speeds[at].sample < step.to; at++) {
      const [before, point] = [speeds[at - 1], speeds[at]];
      if (!inside(point) || point.y <= kmh) continue;
      if (before?.piece !== point.piece || !inside(before) || before.y <= kmh) piece++;
      edge(point, before, start);
      outlines.push({ ...point, kmh, piece });
      edge(point, speeds[at + 1], end);
    }
  }
  return outlines;
}

export function excessMarks(frame: RunFrame, speeds: SeriesPoint[]): Plot.Markish {
  const outlines = excessOutlines(frame, speeds);
  const along = { x: "x", z: "piece", clip: true };
  return [
    Plot.areaY(outlines, { ...along, y1: "kmh", y2: "y", fill: COLOUR.violation, fillOpacity: 0.45 }),
    Plot.line(outlines, { ...along, y: "y", stroke: COLOUR.violation, strokeWidth: 2.5 }),
  ];
}
