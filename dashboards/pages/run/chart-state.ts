/** What the user has made of a run's chart. It starts as the address says, and can be written back to it. */
import { availableLanes, usualLanes } from "../../../analytics/charts/lane-choice.ts";
import type { LaneName, RunTrace } from "../../../analytics/charts/trace.ts";
import type { Finding } from "../../../model/finding.ts";
import type { Query } from "../kit/address.ts";
import { rangeIn } from "../ui/brush.tsx";
import { spanAt, Viewport } from "./viewport.ts";

/** The sample that shows a finding best: its greatest excess, or else its first. */
function keySample({ points, ceiling }: RunTrace, { rule, sample_start, sample_end }: Finding): number {
  let [best, most] = [sample_start, 0];
  points.sample.forEach((sample, i) => {
    if (rule !== "overspeed" || sample < sample_start || sample > sample_end || points.suspect.includes(i)) return;
    const excess = (points.speed[i] ?? 0) - (spanAt(ceiling, sample)?.kmh ?? Number.POSITIVE_INFINITY);
    if (excess > most) [best, most] = [sample, excess];
  });
  return best;
}

export class ChartState {
  readonly viewport: Viewport;
  lanes: LaneName[];
  selected?: string;
  /** The sample whose rows are shown. */
  pinned?: number;
  /** While measuring, the instants chosen so far. */
  measured?: number[];
  private readonly usual: LaneName[];

  constructor(
    private readonly trace: RunTrace,
    findings: Finding[],
    query: Record<string, string> = {},
    private readonly finding?: Finding,
  ) {
    this.viewport = new Viewport(trace, query.x);
    this.selected = finding?.id ?? query.finding;
    const range = query.view === "all" ? this.viewport.whole : rangeIn(query.view);
    if (range) this.viewport.show(range);
    else if (finding) this.viewport.showFinding(finding, query.x === undefined);
    this.pinned = /^\d+$/.test(query.at ?? "") ? Number(query.at) : finding && keySample(trace, finding);
    this.usual = usualLanes(trace, finding ? [finding] : findings);
    this.lanes = query.lanes ? availableLanes(trace).filter((it) => query.lanes.split(",").includes(it)) : this.usual;
    this.measured = rangeIn(query.measure);
  }

  showFinding(finding: Finding): void {
    this.selected = finding.id;
    this.viewport.showFinding(finding, true);
    this.pinned = keySample(this.trace, finding);
  }

  /** Pins the sample taken at an instant, or the first after it. */
  showTime(ms: number): void {
    const { sample, time } = this.trace.points;
    const [fromMs, toMs] = this.viewport.times;
    if (ms < fromMs || ms > toMs) this.viewport.show(this.viewport.whole);
    this.pinned = sample.at(time.findIndex((at) => at >= ms));
  }

  choose(sample: number, ms: number): void {
    if (this.measured) this.measured = [...(this.measured.length === 1 ? this.measured : []), ms];
    else this.pinned = sample;
  }

  showLane(lane: LaneName, shown: boolean): void {
    this.lanes = availableLanes(this.trace).filter((it) => (it === lane ? shown : this.lanes.includes(it)));
  }

  get query(): Query {
    const { axis, range, zoomed } = this.viewport;
    const lanes = this.lanes.join();
    return {
      x: axis,
      view: zoomed ? range.map((end) => Number(end.toFixed(axis === "pk" ? 3 : 0))).join() : this.finding && "all",
      at: this.pinned,
      finding: !this.finding && this.selected,
      lanes: lanes !== this.usual.join() && (lanes || "none"),
      measure: this.measured?.length === 2 && this.measured.join(),
    };
  }
}
