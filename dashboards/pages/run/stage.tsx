/** The chart and its lanes under one cursor, and the pointer and keys that move over them. */
import type { PlotOptions } from "@observablehq/plot";
import type { VNode } from "preact";
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { RUN_CHART_TOP_PX } from "../../../analytics/charts/run-chart.ts";
import { clamp, type RunFrame } from "../../../analytics/charts/run-frame.ts";
import { t } from "../kit/language.ts";
import { offsetPx, useBrush } from "../ui/brush.tsx";
import { draw } from "../ui/figure.tsx";
import type { ChartState } from "./chart-state.ts";
import { type ChartLink, useShared } from "./link.ts";
import { Readout } from "./readout.tsx";

interface StageProps {
  frame: RunFrame;
  charts: PlotOptions[];
  state: ChartState;
  change: (act: () => void) => void;
  link: ChartLink;
  heightPx: number;
  offsetMs?: number;
}

const WHEEL_ZOOM = 0.003;
/** An arrow key crosses the view in about this many presses, and moves by one sample when zoomed in. */
const KEY_STEPS = 200;

const least = (indexes: number[], away: (index: number) => number): number | undefined =>
  indexes.reduce((best, i) => (away(i) < away(best) ? i : best), indexes[0]);

export function Stage({ frame, charts, state, change, link, heightPx, offsetMs }: StageProps): VNode {
  const { viewport, measured = [] } = state;
  const { axis, xs } = frame;
  const { sample: samples, time } = frame.trace.points;
  const [wordsId, holder] = [useId(), useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => holder.current?.replaceChildren(...charts.map(draw)), [charts]);
  const visible = useMemo(() => xs.flatMap((x, i) => (axis.shows(x) ? i : [])), [frame]);
  const pxOf = (index: number) => axis.px(xs[index] ?? 0);
  const nearest = (px: number) => least(visible, (i) => Math.abs(pxOf(i) - px));
  /** The point in view at this sample, or the next one where it was thinned away. */
  const indexOf = (sample = -1) =>
    sample >= samples[visible[0]] ? visible.find((i) => samples[i] >= sample) : undefined;

  // Several samples may share an instant, so the sample is kept beside the instant that the other charts follow.
  const own = useRef<{ sample: number; ms: number }>(undefined);
  const [byKeys, setByKeys] = useState<number>();
  useShared(link.cursor);
  function cursor(): number | undefined {
    const ms = link.cursor.value;
    if (ms === undefined || ms < time[visible[0]] || ms > time[visible[visible.length - 1]]) return undefined;
    return own.current?.ms === ms ? indexOf(own.current.sample) : least(visible, (i) => Math.abs(time[i] - ms));
  }
  function point(index?: number): void {
    own.current = index === undefined ? undefined : { sample: samples[index], ms: time[index] };
    link.cursor.set(own.current?.ms);
  }
  const choose = (index?: number) => index !== undefined && change(() => state.choose(samples[index], time[index]));
  const { surface, brush } = useBrush(() => axis, {
    range: (range) => change(() => viewport.show(range)),
    point(px) {
      point(nearest(px));
      choose(nearest(px));
    },
  });

  function press(event: KeyboardEvent): void {
    const index = cursor();
    const about = index === undefined ? undefined : (xs[index] ?? undefined);
    const step = (way: number) => {
      if (event.shiftKey) return change(() => viewport.pan(way / 4));
      const at = index === undefined ? 0 : visible.indexOf(index) + way * Math.ceil(visible.length / KEY_STEPS);
      point(visible[clamp(at, 0, visible.length - 1)]);
    };
    const zoomIn = () => change(() => viewport.zoom(0.5, about));
    const actions: Record<string, () => void> = {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => point(visible[0]),
      End: () => point(visible.at(-1)),
      "+": zoomIn,
      "=": zoomIn,
      "-": () => change(() => viewport.zoom(2, about)),
      0: () => change(() => viewport.show(viewport.whole)),
      Enter: () => choose(index),
      Escape: () => point(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
    setByKeys(event.timeStamp);
  }

  const [index, pin] = [cursor(), indexOf(state.pinned)];
  const ends = measured.map((ms) => clamp(axis.px(frame.xOfTime(ms) ?? axis.low), ...axis.rangePx));
  const help = t(
    "Drag to zoom. Click a point for its rows. Keys: ← → cursor, Shift ← → pan, + − zoom, 0 all, Enter rows.",
    "Arrastre para ampliar. Pulse un punto para ver sus filas. Teclas: ← → cursor, Mayús ← → desplazar, + − zoom, 0 todo, Intro filas.",
  );
  return (
    <>
      {/* A screen reader follows the keys, and would drown in the pointer. */}
      <p class="readout" id={wordsId} aria-live={byKeys ? "polite" : undefined}>
        {index === undefined ? (
          <i>{help}</i>
        ) : (
          <Readout trace={frame.trace} index={index} lanes={state.lanes} offsetMs={offsetMs} />
        )}
      </p>
      <div
        class="stage"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes the keys itself
        tabIndex={0}
        role="application"
        aria-label={t("Run chart", "Gráfico de la circulación")}
        aria-describedby={wordsId}
        style={{ "--top": `${RUN_CHART_TOP_PX}px`, "--height": `${heightPx}px` }}
        {...surface}
        onPointerMove={(event) => {
          surface.onPointerMove(event);
          setByKeys(undefined);
          point(nearest(offsetPx(event.currentTarget, event)));
        }}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && point()}
        onDblClick={() => change(() => viewport.show(viewport.whole))}
        onKeyDown={press}
        onWheel={(event) => {
          if (!event.ctrlKey) return;
          event.preventDefault();
          const about = axis.at(offsetPx(event.currentTarget, event));
          change(() => viewport.zoom(Math.exp(event.deltaY * WHEEL_ZOOM), about));
        }}
      >
        <div ref={holder} />
        {ends.length > 0 && (
          <div
            class="brush"
            style={{ left: `${Math.min(...ends)}px`, width: `${Math.max(...ends) - Math.min(...ends)}px` }}
          />
        )}
        {pin !== undefined && <div class="cursor pinned" style={{ left: `${pxOf(pin)}px` }} />}
        {index !== undefined && <div class="cursor" style={{ left: `${pxOf(index)}px` }} />}
        {brush}
      </div>
    </>
  );
}
