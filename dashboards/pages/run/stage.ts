/** The chart and its lanes under one cursor, and the pointer and keys that move over them. */
import { RUN_CHART_TOP_PX } from "../../../analytics/charts/run-chart.ts";
import { clamp, type RunFrame } from "../../../analytics/charts/run-frame.ts";
import { fill, h } from "../kit/dom.ts";
import { offsetPx, onDrag } from "../kit/figure.ts";
import { newId } from "../kit/form.ts";
import { t } from "../kit/language.ts";
import { readout } from "./readout.ts";
import type { Viewport } from "./viewport.ts";

interface StageEvents {
  /** The viewport was changed. */
  moved(): void;
  chose(sample: number): void;
}

const WHEEL_ZOOM = 0.003;
/** An arrow key crosses the view in about this many presses, and moves by one sample when zoomed in. */
const KEY_STEPS = 200;

export class Stage {
  private readonly charts = h("div");
  private readonly cursor = h("div", { class: "cursor", hidden: true });
  private readonly pin = h("div", { class: "cursor pinned", hidden: true });
  readonly words = h("p", { class: "readout", id: newId() });
  readonly element = h(
    "div",
    {
      class: "stage",
      tabindex: 0,
      role: "application",
      "aria-label": t("Run chart", "Gráfico de la circulación"),
      "aria-describedby": this.words.id,
      "--top": `${RUN_CHART_TOP_PX}px`,
    },
    this.charts,
    this.pin,
    this.cursor,
  );
  private frame?: RunFrame;
  /** The trace's points that are in view. */
  private visible: number[] = [];
  private sample?: number;

  constructor(
    private readonly viewport: Viewport,
    private readonly events: StageEvents,
  ) {
    const { element } = this;
    const axis = () => (this.frame as RunFrame).axis;
    onDrag(element, axis, {
      range: (range) => this.move(() => viewport.show(range)),
      point: (px) => {
        this.point(this.nearest(px));
        this.choose();
      },
    });
    element.addEventListener("pointermove", (event) => {
      // A screen reader follows the keys, and would drown in the pointer.
      this.words.ariaLive = null;
      this.point(this.nearest(offsetPx(element, event)));
    });
    element.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && this.point());
    element.addEventListener("dblclick", () => this.move(() => viewport.show(viewport.whole)));
    element.addEventListener("keydown", (event) => this.press(event));
    element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.move(() => viewport.zoom(Math.exp(event.deltaY * WHEEL_ZOOM), axis().at(offsetPx(element, event))));
    });
    this.point();
  }

  show(frame: RunFrame, charts: Element[]): void {
    this.frame = frame;
    this.visible = frame.xs.flatMap((x, i) => (frame.axis.shows(x) ? i : []));
    fill(this.charts, charts);
    this.point(this.indexOf(this.sample));
  }

  showPin(sample?: number): void {
    this.place(this.pin, this.indexOf(sample));
  }

  private move(change: () => void): void {
    change();
    this.events.moved();
  }

  private choose(): void {
    if (this.sample !== undefined) this.events.chose(this.sample);
  }

  /** The point in view at this sample, or the next one where it was thinned away. */
  private indexOf(sample = -1): number | undefined {
    const samples = this.frame?.trace.points.sample ?? [];
    return sample >= samples[this.visible[0]] ? this.visible.find((i) => samples[i] >= sample) : undefined;
  }

  private pxOf(index: number): number {
    return this.frame?.axis.px(this.frame.xs[index] ?? 0) ?? 0;
  }

  private nearest(px: number): number | undefined {
    const away = (index: number) => Math.abs(this.pxOf(index) - px);
    return this.visible.reduce((best, i) => (away(i) < away(best) ? i : best), this.visible[0]);
  }

  private place(line: HTMLElement, index?: number): void {
    line.hidden = index === undefined;
    if (index !== undefined) line.style.left = `${this.pxOf(index)}px`;
  }

  private point(index?: number): void {
    this.place(this.cursor, index);
    this.sample = index === undefined ? undefined : this.frame?.trace.points.sample[index];
    const help = t(
      "Drag to zoom. Click a point for its rows. Keys: ← → cursor, Shift ← → pan, + − zoom, 0 all, Enter rows.",
      "Arrastre para ampliar. Pulse un punto para ver sus filas. Teclas: ← → cursor, Mayús ← → desplazar, + − zoom, 0 todo, Intro filas.",
    );
    fill(this.words, index === undefined || !this.frame ? h("i", {}, help) : readout(this.frame.trace, index));
  }

  private press(event: KeyboardEvent): void {
    const { viewport, visible } = this;
    const index = this.indexOf(this.sample);
    const about = index === undefined ? undefined : (this.frame?.xs[index] ?? undefined);
    const step = (way: number) => {
      if (event.shiftKey) return this.move(() => viewport.pan(way / 4));
      const at = index === undefined ? 0 : visible.indexOf(index) + way * Math.ceil(visible.length / KEY_STEPS);
      this.point(visible[clamp(at, 0, visible.length - 1)]);
    };
    const zoomIn = () => this.move(() => viewport.zoom(0.5, about));
    const actions: Record<string, () => void> = {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => this.point(visible[0]),
      End: () => this.point(visible.at(-1)),
      "+": zoomIn,
      "=": zoomIn,
      "-": () => this.move(() => viewport.zoom(2, about)),
      0: () => this.move(() => viewport.show(viewport.whole)),
      Enter: () => this.choose(),
      Escape: () => this.point(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.words.ariaLive = "polite";
    actions[event.key]();
  }
}
