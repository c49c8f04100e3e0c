/** The run chart with everything that moves it: axis, zoom, comparison and the rows behind a point. */

import type { Range } from "../../../analytics/charts/axis.ts";
import { laneCharts } from "../../../analytics/charts/lanes.ts";
import { overviewChart } from "../../../analytics/charts/overview.ts";
import { runChart } from "../../../analytics/charts/run-chart.ts";
import { RunFrame, type RunView } from "../../../analytics/charts/run-frame.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import type { Finding } from "../../../model/finding.ts";
import { remember } from "../kit/address.ts";
import { fill, h, onWidth } from "../kit/dom.ts";
import { draw, onDrag, rangeIn } from "../kit/figure.ts";
import { language, t } from "../kit/language.ts";
import { button, failure } from "../kit/layout.ts";
import { nameOf } from "../kit/names.ts";
import type { Comparer, Comparison } from "./compare.ts";
import { runLegend } from "./legend.ts";
import { spanAt } from "./readout.ts";
import { type RowSource, rowsPanel } from "./rows.ts";
import { Stage } from "./stage.ts";
import { Viewport } from "./viewport.ts";

export interface ExplorerOptions {
  trace: RunTrace;
  findings: Finding[];
  heightPx?: number;
  /** The address's query. With it, the chart starts as the address says, and keeps it up to date. */
  query?: Record<string, string>;
  /** What to start on, when the address does not say. */
  finding?: Finding;
  /** What is always drawn: an instant to point at, and how other runs went. */
  fixed?: Pick<RunView, "marker" | "band">;
  rows?: RowSource;
  /** More samples for a narrower window. */
  detail?: (times: Range) => Promise<RunTrace>;
  compare?: Comparer;
  /** Aborts when the address has moved on to another view. */
  signal?: AbortSignal;
}

/** Waits for a burst of wheel turns or key presses to end. */
const SETTLE_MS = 120;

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

export class Explorer {
  readonly element: HTMLElement;
  private readonly viewport: Viewport;
  private readonly stage: Stage;
  private readonly rows?: ReturnType<typeof rowsPanel>;
  private readonly overview = h("div");
  private readonly key = h("div");
  private readonly messages = h("div");
  private readonly axisButtons: HTMLButtonElement[];
  private widthPx = 0;
  private comparison: Comparison = {};
  private selected?: string;
  private pinned?: number;
  private settling?: ReturnType<typeof setTimeout>;

  constructor(private readonly options: ExplorerOptions) {
    const { trace, findings, query = {}, finding, heightPx = 380 } = options;
    const viewport = new Viewport(trace, query.x);
    this.viewport = viewport;
    this.selected = finding?.id ?? query.finding;
    const range = query.view === "all" ? viewport.whole : rangeIn(query.view);
    if (range) viewport.show(range);
    else if (finding) viewport.showFinding(finding);

    this.stage = new Stage(viewport, { moved: () => this.moved(), chose: (sample) => this.choose(sample) });
    this.stage.element.style.setProperty("--height", `${heightPx}px`);
    this.rows = options.rows && rowsPanel(options.rows, trace, finding ? [finding] : findings);
    this.pinned = /^\d+$/.test(query.at ?? "") ? Number(query.at) : finding && keySample(trace, finding);
    if (this.pinned !== undefined) this.rows?.show(this.pinned);

    const control = (text: string, label: string, change: () => void) => {
      const element = button(text, () => this.moved(change), "small");
      return Object.assign(element, text !== label && { ariaLabel: label, title: label });
    };
    const named = (text: string, change: () => void) => control(text, text, change);
    this.axisButtons = [
      named(t("Kilometre", "Kilómetro"), () => viewport.switchTo("pk")),
      named(t("Time", "Tiempo"), () => viewport.switchTo("time")),
    ];
    this.axisButtons[0].disabled = !viewport.located;
    const toolbar = h(
      "div",
      "toolbar",
      h("div", { class: "segments", role: "group", "aria-label": t("Axis", "Eje") }, this.axisButtons),
      h(
        "div",
        { class: "segments", role: "group", "aria-label": "Zoom" },
        control("←", t("Move left", "Mover a la izquierda"), () => viewport.pan(-0.5)),
        control("−", t("Zoom out", "Reducir"), () => viewport.zoom(2)),
        control("+", t("Zoom in", "Ampliar"), () => viewport.zoom(0.5)),
        control("→", t("Move right", "Mover a la derecha"), () => viewport.pan(0.5)),
        named(t("All", "Todo"), () => viewport.show(viewport.whole)),
      ),
      viewport.located && options.compare?.((comparison) => this.compare(comparison), this.messages),
    );
    const strip = h("div", "overview", this.overview);
    const wholeAxis = () => new RunFrame(trace, { axis: viewport.axis, width: this.widthPx }).axis;
    onDrag(strip, wholeAxis, {
      range: (chosen) => this.moved(() => viewport.show(chosen)),
      point: (px) => this.moved(() => viewport.centre(wholeAxis().at(px))),
    });
    const { words, element: stage } = this.stage;
    const title = h("h2", "unseen", `${nameOf("speed")}, ${nameOf("limit")}`);
    const parts = [title, toolbar, this.messages, words, stage, strip, this.key, this.rows?.element];
    this.element = h("section", "card explorer", parts);
    onWidth(stage, (widthPx) => {
      this.widthPx = widthPx;
      this.draw(trace);
      this.refine();
    });
  }

  showFinding(finding: Finding): void {
    this.selected = finding.id;
    this.moved(() => this.viewport.showFinding(finding));
    this.choose(keySample(this.options.trace, finding));
    this.reveal();
  }

  /** Pins the sample taken at an instant, or the first after it. */
  showTime(ms: number): void {
    const { sample, time } = this.options.trace.points;
    this.moved(() => this.viewport.show(this.viewport.whole));
    this.choose(sample.at(time.findIndex((at) => at >= ms)) ?? 0);
    this.reveal();
  }

  private reveal(): void {
    this.stage.element.focus({ preventScroll: true });
    this.stage.words.scrollIntoView({ block: "nearest" });
  }

  private compare(comparison: Comparison): void {
    this.comparison = comparison;
    const byPlace = (comparison.band || comparison.overlay) && this.viewport.axis === "time";
    if (byPlace) this.viewport.switchTo("pk");
    this.moved();
  }

  private choose(sample: number): void {
    this.pinned = sample;
    this.stage.showPin(sample);
    this.rows?.show(sample);
    this.record();
  }

  private moved(change?: () => void): void {
    change?.();
    this.draw(this.options.trace);
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.record();
      this.refine();
    }, SETTLE_MS);
  }

  private record(): void {
    const { query, finding, signal } = this.options;
    if (!query || signal?.aborted) return;
    const { axis, range, zoomed } = this.viewport;
    const view = zoomed ? range.map((end) => Number(end.toFixed(axis === "pk" ? 3 : 0))).join() : finding && "all";
    remember({ x: axis, view, at: this.pinned, finding: !finding && this.selected });
  }

  private async refine(): Promise<void> {
    const { trace, detail } = this.options;
    const { range, zoomed, times } = this.viewport;
    if (!trace.thinned || !zoomed || !detail) return;
    try {
      const finer = await detail(times);
      if (range === this.viewport.range) this.draw(finer);
    } catch (error) {
      if (!this.options.signal?.aborted) fill(this.messages, failure(error));
    }
  }

  private draw(trace: RunTrace): void {
    if (this.widthPx === 0) return;
    const { findings, fixed, heightPx = 380 } = this.options;
    const { axis, range } = this.viewport;
    const view: RunView = {
      language: language(),
      width: this.widthPx,
      height: heightPx,
      axis,
      domain: range,
      selected: this.selected,
      ...this.comparison,
      ...fixed,
    };
    const frame = new RunFrame(trace, view);
    this.stage.show(frame, [runChart(trace, findings, view), ...laneCharts(trace, view)].map(draw));
    this.stage.showPin(this.pinned);
    fill(this.overview, draw(overviewChart(this.options.trace, findings, view)));
    fill(this.key, runLegend(frame, findings, view));
    this.axisButtons.forEach((one, i) => {
      one.ariaPressed = String((i === 0) === (axis === "pk"));
    });
  }
}
