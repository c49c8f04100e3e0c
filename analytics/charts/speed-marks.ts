/** The speed, what is known of it where the record is in doubt, and ASFA's curves. */
import * as Plot from "@observablehq/plot";
import { clamp, type RunFrame, type SeriesPoint } from "./run-frame.ts";
import { COLOUR, DASH, OPACITY, STROKE_PX } from "./theme.ts";

const ALONG = { x: "x", y: "y", z: "piece", clip: true };
/** With more room than this for each sample, every one is drawn as a dot. */
const DOT_PX = 7;

const alone = <P extends SeriesPoint>(points: P[]): P[] =>
  points.filter(({ piece }, i) => points[i - 1]?.piece !== piece && points[i + 1]?.piece !== piece);

/** The least and greatest speed that the witnesses allow, where they part from the record. */
export function boundsInView(frame: RunFrame): (SeriesPoint & { low: number })[] {
  const { speed_low = [], speed_high = [] } = frame.trace.points;
  return frame.curve(speed_high).map((point) => ({ ...point, low: speed_low[point.index] ?? 0 }));
}

export function boundMarks(frame: RunFrame): Plot.Markish {
  const bounds = boundsInView(frame);
  const between = { x: "x", y1: "low", y2: "y", clip: true };
  return [
    Plot.areaY(bounds, { ...between, z: "piece", fill: COLOUR.bounds, fillOpacity: OPACITY.bounds }),
    Plot.ruleX(alone(bounds), { ...between, stroke: COLOUR.bounds, strokeWidth: STROKE_PX.limit }),
  ];
}

/** The curves that the equipment recorded, or else those worked out from its balises. */
export function asfaCurves({ trace: { points } }: RunFrame) {
  const calculated = !points.asfa_vc && !points.asfa_if;
  const [control, intervention] = calculated
    ? [points.asfa_control, points.asfa_intervention]
    : [points.asfa_vc, points.asfa_if];
  return { calculated, control, intervention };
}

export function asfaSeries(frame: RunFrame): SeriesPoint[][] {
  const { calculated, control = [], intervention = [] } = asfaCurves(frame);
  return [control, intervention].map((values) => (calculated ? frame.curve(values) : frame.series(values)));
}

export function asfaMarks(frame: RunFrame): Plot.Markish {
  const dashes = [DASH.asfaControl, DASH.asfaIntervention];
  return asfaSeries(frame).map((points, i) =>
    Plot.line(points, { ...ALONG, stroke: COLOUR.accent, strokeWidth: STROKE_PX.thin, strokeDasharray: dashes[i] }),
  );
}

export function speedMarks(frame: RunFrame, speeds: SeriesPoint[], topKmh: number): Plot.Markish {
  const { axis, xs, trace } = frame;
  const { suspect, speed } = trace.points;
  const suspects = suspect.flatMap((i) => (axis.shows(xs[i]) ? { x: xs[i], y: clamp(speed[i] ?? 0, 0, topKmh) } : []));
  const sparse = speeds.length * DOT_PX < axis.rangePx[1];
  return [
    Plot.line(speeds, { ...ALONG, stroke: COLOUR.ink, strokeWidth: STROKE_PX.line }),
    Plot.dot(sparse ? speeds : alone(speeds), { x: "x", y: "y", r: 2, fill: COLOUR.ink, clip: true }),
    Plot.dot(suspects, { x: "x", y: "y", symbol: "times", r: 3, stroke: COLOUR.muted, strokeWidth: 1 }),
  ];
}
