/** The ceiling of the run chart, and the speed above it. */
import * as Plot from "@observablehq/plot";
import { causeTerm } from "../../model/glossary/terms.ts";
import type { Language } from "../../model/phrase.ts";
import { bisect } from "../../rules/kernels/stretches.ts";
import { fitting, textWidthPx } from "./marks.ts";
import type { RunFrame, SeriesPoint } from "./run-frame.ts";
import { COLOUR, causeColour, DASH, HALO, OPACITY, STROKE_PX } from "./theme.ts";
import type { LimitSpan } from "./trace.ts";
import { CHART_WORDS, numberText } from "./words.ts";

const LABEL_OFFSET_PX = { above: -9, below: 10 };

export function ceilingMarks(frame: RunFrame): Plot.Markish {
  const { ceiling, possible, passed } = frame.trace;
  const steps = frame.spans(ceiling);
  const risers = ceiling.flatMap((after, i) => {
    const [before, [x]] = [ceiling[i - 1], frame.endsOf(after)];
    if (before?.to !== after.from || !frame.axis.shows(x)) return [];
    return { x, y1: before.kmh, y2: after.kmh, cause: (after.kmh < before.kmh ? after : before).cause };
  });
  const colour = ({ cause }: { cause: string }) => causeColour(cause);
  const level = { x1: "x1", x2: "x2", y: "kmh", stroke: colour, strokeWidth: STROKE_PX.limit };
  const [tails, heads] = [steps.filter(({ tail }) => tail), steps.filter(({ tail }) => !tail)];
  return [
    Plot.rect(steps, { x1: "x1", x2: "x2", y1: 0, y2: "kmh", fill: colour, fillOpacity: OPACITY.underLimit }),
    Plot.ruleX(risers, { x: "x", y1: "y1", y2: "y2", stroke: colour, strokeWidth: STROKE_PX.thin }),
    // A square cap shows a limit that holds at one point only.
    Plot.ruleY([...heads, ...frame.spans(passed)], { ...level, strokeLinecap: "square" }),
    Plot.ruleY(tails, { ...level, strokeDasharray: DASH.tail }),
    Plot.ruleY(frame.spans(possible), { ...level, strokeWidth: STROKE_PX.line, strokeDasharray: DASH.possible }),
  ];
}

/** The points of a series that were taken under a limit, as places in it. */
const placesUnder = (speeds: SeriesPoint[], { from, to }: LimitSpan): number[] =>
  [from, to].map((row) => bisect(0, speeds.length, (i) => speeds[i].sample >= row));

/** Each limit's figure and cause, as far as its stretch has room: above it, or below where it would hide an excess. */
export function ceilingLabels(frame: RunFrame, speeds: SeriesPoint[], language: Language) {
  const { ceiling, passed, possible } = frame.trace;
  const sure = frame.spans([...ceiling, ...passed]).map((step) => ({ ...step, doubt: "" }));
  const doubtful = frame.spans(possible).map((step) => ({ ...step, doubt: "?" }));
  const labels = [...sure, ...doubtful].flatMap((step) => {
    const { kmh, cause, tail, doubt, widthPx, x, x1, x2 } = step;
    const figure = `${numberText(kmh, language, 1)}${doubt}`;
    const wordings = tail ? [CHART_WORDS.tail[language]] : [`${figure} ${causeTerm(cause)[language]}`, figure];
    const text = fitting(widthPx + 2, ...wordings);
    if (!text) return [];
    const covers = (at: number) => Math.abs(frame.axis.px(at) - frame.axis.px(x)) * 2 < textWidthPx(text);
    const below = speeds.slice(...placesUnder(speeds, step)).some(({ y, x }) => y > kmh && covers(x));
    return { x, x1, x2, kmh, text, below, fill: causeColour(cause) };
  });
  const style = { ...HALO, x: "x", y: "kmh", text: "text", fill: "fill", fontWeight: 600 };
  const marks = [false, true].map((side) =>
    Plot.text(
      labels.filter(({ below }) => below === side),
      { ...style, dy: side ? LABEL_OFFSET_PX.below : LABEL_OFFSET_PX.above },
    ),
  );
  return { labels, marks };
}

/** The speed from one end to the other of each limit that a sample exceeds. */
export function speedsOverLimits(frame: RunFrame, speeds: SeriesPoint[]) {
  return frame.trace.ceiling.flatMap((step, place) => {
    const [first, after] = placesUnder(speeds, step);
    const inside = speeds.slice(first, after);
    if (!inside.some(({ y }) => y > step.kmh)) return [];
    const [start, end] = frame.endsOf(step);
    const edge = (point: SeriesPoint, outside: SeriesPoint | undefined, x: number | null) => {
      if (outside?.piece !== point.piece || x === null || (x - point.x) * (x - outside.x) >= 0) return [];
      return { ...point, x, y: point.y + ((x - point.x) / (outside.x - point.x)) * (outside.y - point.y) };
    };
    return [edge(speeds[first], speeds[first - 1], start), inside, edge(speeds[after - 1], speeds[after], end)]
      .flat()
      .map(({ x, y, piece }) => ({ x, y, kmh: step.kmh, z: `${place} ${piece}` }));
  });
}

export function excessMarks(frame: RunFrame, speeds: SeriesPoint[]): Plot.Markish {
  const points = speedsOverLimits(frame, speeds);
  const along = { x: "x", z: "z", clip: true };
  return [
    Plot.differenceY(points, {
      ...along,
      y1: "kmh",
      y2: "y",
      positiveFill: COLOUR.violation,
      negativeFill: "none",
      fillOpacity: OPACITY.excess,
      stroke: "none",
    }),
    Plot.line(points, {
      ...along,
      y: ({ y, kmh }) => (y > kmh ? y : Number.NaN),
      stroke: COLOUR.violation,
      strokeWidth: STROKE_PX.limit,
    }),
  ];
}
