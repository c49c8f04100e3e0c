/** Which part of a run is in view. */
import { extent, type Range } from "../../../analytics/charts/axis.ts";
import type { ChartFinding } from "../../../analytics/charts/finding-marks.ts";
import { across, clamp, LEAST_SPAN, naturalAxis } from "../../../analytics/charts/run-frame.ts";
import type { RunTrace, TraceStretch } from "../../../analytics/charts/trace.ts";

/** How much of the approach and the aftermath is shown around a finding. */
const AROUND_MS = { before: 90_000, after: 45_000 };
const LEAST_FINDING_KM = 0.2;
const STANDING_KM = 0.01;

export function spanAt<S extends TraceStretch>(spans: S[] | undefined, sample: number): S | undefined {
  return spans?.find(({ from, to }) => sample >= from && sample < to);
}

export class Viewport {
  axis: "pk" | "time";
  /** Ascending. */
  range: Range;

  constructor(
    private readonly trace: RunTrace,
    axis?: string,
  ) {
    this.axis = axis === "time" || (axis === "pk" && this.located) ? axis : naturalAxis(trace);
    this.range = this.whole;
  }

  get located(): boolean {
    return this.trace.points.pk.some((pk) => pk !== null);
  }

  get whole(): Range {
    return extent(this.trace.points[this.axis]);
  }

  get zoomed(): boolean {
    const [low, high] = this.whole;
    return this.range[0] > low || this.range[1] < high;
  }

  /** Keeps the range inside the run, and no narrower than can be read. */
  show(range: Range): void {
    const [low, high] = this.whole;
    const span = Math.max(Math.abs(range[1] - range[0]), LEAST_SPAN[this.axis]);
    const from = clamp((range[0] + range[1] - span) / 2, low, high - span);
    this.range = span >= high - low ? [low, high] : [from, from + span];
  }

  zoom(factor: number, about = (this.range[0] + this.range[1]) / 2): void {
    this.show(this.range.map((end) => about + (end - about) * factor) as Range);
  }

  /** Moves right by a share of the width, whichever way the kilometres run. */
  pan(share: number): void {
    const shift = (this.range[1] - this.range[0]) * share * (this.axis === "pk" ? this.trace.sign : 1);
    this.show(this.range.map((end) => end + shift) as Range);
  }

  centre(x: number): void {
    const half = (this.range[1] - this.range[0]) / 2;
    this.show([x - half, x + half]);
  }

  /** What the range covers on the other axis. */
  private converted(from: "pk" | "time", to: "pk" | "time", [low, high]: Range): Range {
    const [xs, ys] = [this.trace.points[from], this.trace.points[to]];
    const within = ys.filter((_, i) => xs[i] !== null && xs[i] >= low && xs[i] <= high);
    return extent([across(xs, ys, low), across(xs, ys, high), ...within]);
  }

  get times(): Range {
    return this.axis === "time" ? this.range : this.converted("pk", "time", this.range);
  }

  switchTo(axis: "pk" | "time"): void {
    const range = this.zoomed && this.converted(this.axis, axis, this.range);
    this.axis = axis;
    this.show(range || this.whole);
  }

  /** Something that happened at a standstill has no width in kilometres, and is shown against time. */
  showTimes(times: Range): void {
    const places = this.converted("time", "pk", times);
    if (!(places[1] - places[0] >= LEAST_FINDING_KM)) this.axis = "time";
    this.show(this.axis === "time" ? times : places);
  }

  showFinding({ start, end, pk_start, pk_end }: ChartFinding, mayChangeAxis: boolean): void {
    const [startMs, endMs] = [Date.parse(start), Date.parse(end)];
    const standing = endMs > startMs && Math.abs((pk_end ?? 0) - (pk_start ?? 0)) < STANDING_KM;
    if (standing && mayChangeAxis) this.axis = "time";
    this.showTimes([startMs - AROUND_MS.before, endMs + AROUND_MS.after]);
  }
}
