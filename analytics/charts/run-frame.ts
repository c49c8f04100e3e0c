/** Where the parts of a run lie on the axis that its chart and lanes share. */
import { bisect } from "../../rules/kernels/stretches.ts";
import { Axis, type Clipped, extent, type Range } from "./axis.ts";
import type { ChartSize } from "./theme.ts";
import type { BandPoint, LaneName, RunTrace, TraceStretch } from "./trace.ts";

export interface RunView extends ChartSize {
  /** Without it, kilometres when the run keeps one direction, and else time. */
  axis?: "pk" | "time";
  /** In kilometres or in milliseconds since 1970, in either order. Without it, the whole trace. */
  domain?: Range;
  /** These two are drawn on the kilometre axis only. */
  band?: BandPoint[];
  overlay?: RunTrace;
  /** An instant to point at, in milliseconds since 1970. */
  marker?: number;
  /** The id of the finding to stress. */
  selected?: string;
  /** Without them, the lanes that change and those that the findings rest on. */
  lanes?: LaneName[];
  /** The instants of an investigator's notes, in order. */
  notes?: number[];
}

const MARGIN_PX = { left: 82, right: 18 };
/** The narrowest view: 50 m or 5 s. */
export const LEAST_SPAN = { pk: 0.05, time: 5000 };

/** Kilometres, unless many are missing or the run doubles back over much of its way. */
export function naturalAxis({ points }: RunTrace): "pk" | "time" {
  const pks = points.pk.filter((pk) => pk !== null);
  const travelledKm = pks.reduce((sum, pk, i) => sum + Math.abs(pk - (pks[i - 1] ?? pk)), 0);
  const [low, high] = extent(pks);
  return pks.length > points.pk.length * 0.9 && high - low > Math.max(LEAST_SPAN.pk, travelledKm * 0.8) ? "pk" : "time";
}

/** Where the train turned back, so that a stretch over a turn reaches further than its two ends. */
function turnsOf({ points: { pk, time } }: RunTrace): { ms: number; km: number }[] {
  const turns: { ms: number; km: number }[] = [];
  let [sign, far] = [0, pk.findIndex((km) => km !== null)];
  pk.forEach((km, i) => {
    const stepKm = km === null ? 0 : km - (pk[far] as number);
    if (stepKm * sign <= 0 && Math.abs(stepKm) < LEAST_SPAN.pk) return;
    if (stepKm * sign < 0) turns.push({ ms: time[far], km: pk[far] as number });
    [sign, far] = [Math.sign(stepKm), i];
  });
  return turns;
}

export class RunFrame {
  readonly axis: Axis;
  /** Where each point of the trace lies. */
  readonly xs: (number | null)[];
  private turns?: ReturnType<typeof turnsOf>;

  constructor(
    readonly trace: RunTrace,
    view: Pick<RunView, "axis" | "domain" | "width">,
  ) {
    const kind = trace.points.pk.some((pk) => pk !== null) ? (view.axis ?? naturalAxis(trace)) : "time";
    this.xs = trace.points[kind];
    const [low, high] = extent(view.domain ?? this.xs);
    const pad = Math.max(0, LEAST_SPAN[kind] - (high - low)) / 2;
    const domain: Range = kind === "pk" && trace.sign < 0 ? [high + pad, low - pad] : [low - pad, high + pad];
    this.axis = new Axis(kind, domain, [MARGIN_PX.left, view.width - MARGIN_PX.right], trace.time_zone, trace);
  }

  endsOf(span: Omit<TraceStretch, "from" | "to">): (number | null)[] {
    return this.axis.kind === "pk" ? [span.pk_start, span.pk_end] : [span.start, span.end];
  }

  spans<S extends Omit<TraceStretch, "from" | "to">>(spans: S[]): (S & Clipped)[] {
    this.turns ??= this.axis.kind === "pk" ? turnsOf(this.trace) : [];
    const { turns } = this;
    return this.axis.clip(spans, (span) => {
      const within = turns.filter(({ ms }) => ms > span.start && ms < span.end).map(({ km }) => km);
      return within.length > 0 ? extent([...this.endsOf(span), ...within]) : this.endsOf(span);
    });
  }

  /** Where a place of the line lies: on the time axis, when the train first came nearest to it. */
  xOfPk(pk: number): number | null {
    return this.axis.kind === "pk" ? pk : across(this.trace.points.pk, this.trace.points.time, pk);
  }

  xOfTime(ms: number): number | null {
    const { time, pk } = this.trace.points;
    return this.axis.kind === "time" ? ms : (valueAtTime(time, pk, ms) ?? across(time, pk, ms));
  }

  /** The LTVs in view. */
  ltvs(): (RunTrace["ltvs"][number] & Clipped)[] {
    const shown = this.axis.clip(this.trace.ltvs, ({ pk_from, pk_to }) => [this.xOfPk(pk_from), this.xOfPk(pk_to)]);
    return shown.filter(({ widthPx }) => widthPx > 0);
  }

  /** The places in view. */
  places<P extends { pk: number }>(places: P[]): (P & { x: number })[] {
    const [low, high] = extent(this.trace.points.pk);
    return places.flatMap((place) => {
      // A train stops a little short of its station; a signal that it never reached has no time.
      const passed = "name" in place || (place.pk >= low && place.pk <= high) || this.axis.kind === "pk";
      const x = passed ? this.xOfPk(place.pk) : null;
      return this.axis.shows(x) ? { ...place, x } : [];
    });
  }

  /** A channel's line. It breaks at gaps and suspect samples, and passes over rows that only carry an event. */
  series(values: (number | null)[]): SeriesPoint[] {
    const { points, unassessed } = this.trace;
    const suspect = new Set(points.suspect);
    const blind = (i: number) => unassessed.some(({ from, to }) => points.sample[i] >= from && points.sample[i] < to);
    return this.pieces(
      values.map((value, i) => (suspect.has(i) ? null : value)),
      (i) => suspect.has(i) || blind(i),
    );
  }

  /** A line that was worked out, and that breaks wherever it has no value. */
  curve(values: (number | null)[]): SeriesPoint[] {
    return this.pieces(values, () => true);
  }

  private pieces(values: (number | null)[], breaksWhenEmpty: (index: number) => boolean): SeriesPoint[] {
    const { points, gaps } = this.trace;
    const afterGap = new Set(gaps.map(({ to }) => to));
    const line: SeriesPoint[] = [];
    let piece = 0;
    values.forEach((y, index) => {
      const [x, sample] = [this.xs[index], points.sample[index]];
      if (afterGap.has(sample)) piece++;
      if (x !== null && y !== null) line.push({ x, y, index, sample, piece });
      else if (breaksWhenEmpty(index)) piece++;
    });
    const side = (point?: SeriesPoint) => point && Math.sign(point.x - clamp(point.x, this.axis.low, this.axis.high));
    return line.filter(
      (point, i) => side(point) === 0 || [i - 1, i + 1].some((j) => line[j] && side(line[j]) !== side(point)),
    );
  }
}

export interface SeriesPoint {
  x: number;
  y: number;
  /** Its place in the trace's points. */
  index: number;
  sample: number;
  /** Points are joined only within a piece. */
  piece: number;
}

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Between the known values on either side of an instant. Null when there is none on one side. */
export function valueAtTime(time: number[], values: (number | null)[], ms: number): number | null {
  let after = bisect(0, values.length, (i) => time[i] >= ms);
  let before = after - 1;
  while (values[after] === null) after++;
  while (values[before] === null) before--;
  const [a = null, b = null] = [values[before], values[after]];
  if (time[after] === ms) return b;
  return a === null || b === null ? null : a + ((ms - time[before]) / (time[after] - time[before])) * (b - a);
}

/** The value of `to` where `from` first reaches `target`, or comes nearest to it. */
export function across(from: (number | null)[], to: (number | null)[], target: number): number | null {
  let last: Range | undefined;
  let nearest: Range | undefined;
  for (let i = 0; i < from.length; i++) {
    const [a, b] = [from[i], to[i]];
    if (a === null || b === null) continue;
    if (a === target) return b;
    if (last && (last[0] - target) * (a - target) < 0)
      return last[1] + ((target - last[0]) / (a - last[0])) * (b - last[1]);
    if (!nearest || Math.abs(a - target) < Math.abs(nearest[0] - target)) nearest = [a, b];
    last = [a, b];
  }
  return nearest?.[1] ?? null;
}
