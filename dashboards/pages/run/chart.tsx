/** The run chart with everything that moves it: axis, zoom, lanes, comparison and the rows behind a point. */
import type { ComponentChildren, VNode } from "preact";
import { useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Range } from "../../../analytics/charts/axis.ts";
import { steadyChannels } from "../../../analytics/charts/lane-choice.ts";
import { laneCharts } from "../../../analytics/charts/lanes.ts";
import { overviewChart } from "../../../analytics/charts/overview.ts";
import { runChart } from "../../../analytics/charts/run-chart.ts";
import { RunFrame, type RunView } from "../../../analytics/charts/run-frame.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { CHART_WORDS } from "../../../analytics/charts/words.ts";
import type { Finding } from "../../../model/finding.ts";
import { remember } from "../kit/address.ts";
import { language, say } from "../kit/language.ts";
import { useBrush } from "../ui/brush.tsx";
import { Figure } from "../ui/figure.tsx";
import { useAnswer, useWidth } from "../ui/hooks.ts";
import { Failure } from "../ui/layout.tsx";
import { ChartState } from "./chart-state.ts";
import { BandNote, type Comparison } from "./compare.tsx";
import { RunLegend } from "./legend.tsx";
import { type ChartLink, useChartLink } from "./link.ts";
import { Measuring } from "./measuring.tsx";
import { type RowSource, RowsPanel } from "./rows.tsx";
import { Stage } from "./stage.tsx";
import { Toolbar } from "./toolbar.tsx";

export interface RunChartProps {
  trace: RunTrace;
  findings: Finding[];
  heightPx?: number;
  /** The address's query. With it, the chart starts as the address says, and keeps it up to date. */
  query?: Record<string, string>;
  /** What to start on, when the address does not say. */
  finding?: Finding;
  /** What is always drawn: instants to point at, and how other runs went. */
  fixed?: Pick<RunView, "marker" | "band" | "notes">;
  /** What to add to the recorder's time to give the signalling's. */
  offsetMs?: number;
  rows?: RowSource;
  /** More samples for a narrower window. */
  detail?: (times: Range) => Promise<RunTrace>;
  /** The controls that lay other runs over it. */
  compare?: (show: (comparison: Comparison) => void) => ComponentChildren;
  link?: ChartLink;
  /** Aborts when the address has moved on to another view. */
  signal?: AbortSignal;
}

/** Waits for a burst of wheel turns or key presses to end. */
const SETTLE_MS = 120;
const OVERVIEW_PX = 34;

/** The samples that were thinned away from the range in view, once it has stopped moving. */
function useFiner({ trace, detail }: RunChartProps, { viewport }: ChartState) {
  const { range } = viewport;
  const { value, error } = useAnswer(
    async (signal) => {
      if (!trace.thinned || !viewport.zoomed || !detail) return undefined;
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
      signal.throwIfAborted();
      return { range, trace: { ...(await detail(viewport.times)), sign: trace.sign } };
    },
    [range],
  );
  return { shown: value?.range === range ? value.trace : trace, error };
}

export function RunChart(props: RunChartProps): VNode {
  const { trace, findings, query, finding, fixed, signal, offsetMs, heightPx = 380 } = props;
  const ownLink = useChartLink();
  const link = props.link ?? ownLink;
  const state = useMemo(() => new ChartState(trace, findings, query, finding), [trace]);
  const { viewport, lanes, selected, pinned, measured } = state;
  const [changes, setChanges] = useState(0);
  const change = useCallback((act: () => void) => {
    act();
    setChanges((count) => count + 1);
  }, []);
  const [comparison, setComparison] = useState<Comparison>({});
  const { shown, error } = useFiner(props, state);
  const card = useRef<HTMLElement>(null);
  const strip = useRef<HTMLDivElement>(null);
  const width = useWidth(strip);

  function record(): void {
    if (changes > 0 && query && !signal?.aborted) remember(state.query);
  }
  useLayoutEffect(record, [pinned, lanes, measured]);
  useEffect(() => {
    const timer = setTimeout(record, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [changes]);
  useLayoutEffect(() => link.times.set(viewport.zoomed ? viewport.times : undefined), [viewport.range]);
  useLayoutEffect(() => {
    const { sample, time } = shown.points;
    if (pinned === undefined) link.pinned.set();
    else if (pinned >= sample[0]) link.pinned.set(time[sample.findIndex((it) => it >= pinned)] ?? link.pinned.value);
  }, [pinned, state]);
  useLayoutEffect(
    () =>
      link.wanted.listen(({ finding, ms, times, reveal } = {}) => {
        if (finding) change(() => state.showFinding(finding));
        if (times) change(() => viewport.showTimes(times));
        if (ms !== undefined) change(() => state.showTime(ms));
        if (!reveal) return;
        card.current?.querySelector<HTMLElement>(".stage")?.focus({ preventScroll: true });
        card.current?.querySelector(".readout")?.scrollIntoView({ block: "nearest" });
      }),
    [link, state],
  );

  const { axis, range: domain } = viewport;
  const view = useMemo(
    (): RunView => ({
      language: language(),
      width,
      height: heightPx,
      axis,
      domain,
      selected,
      lanes,
      ...comparison,
      ...fixed,
    }),
    [language(), width, heightPx, axis, domain, selected, lanes, comparison, fixed],
  );
  const frame = useMemo(() => new RunFrame(shown, view), [shown, view]);
  const charts = useMemo(
    () => (width ? [runChart(shown, findings, view), ...laneCharts(shown, view, findings)] : []),
    [frame, findings],
  );
  const overview = useCallback((width: number) => overviewChart(trace, findings, { ...view, width }), [view, findings]);
  const wholeAxis = () => new RunFrame(trace, { axis, width }).axis;
  const { surface, brush } = useBrush(wholeAxis, {
    range: (chosen) => change(() => viewport.show(chosen)),
    point: (px) => change(() => viewport.centre(wholeAxis().at(px))),
  });
  function compare(next: Comparison): void {
    setComparison(next);
    if ((next.band || next.overlay) && viewport.axis === "time") change(() => viewport.switchTo("pk"));
  }
  const steady = useMemo(() => steadyChannels(trace, lanes), [trace, lanes]);

  return (
    <section class="card explorer" ref={card}>
      <h2 class="unseen">{say(CHART_WORDS.speedChart)}</h2>
      <Toolbar trace={trace} state={state} change={change}>
        {viewport.located && props.compare?.(compare)}
      </Toolbar>
      {comparison.band && <BandNote band={comparison.band} />}
      {error !== undefined && !signal?.aborted && <Failure error={error} />}
      {measured && <Measuring traces={[shown, trace]} instants={measured} />}
      <Stage {...{ frame, charts, state, change, link, heightPx, offsetMs }} />
      <div class="overview" ref={strip} {...surface}>
        <Figure heightPx={OVERVIEW_PX} options={overview} />
        {brush}
      </div>
      {steady && <p class="steady">{say(steady)}</p>}
      {width > 0 && <RunLegend frame={frame} findings={findings} view={view} />}
      {props.rows && pinned !== undefined && (
        <RowsPanel source={props.rows} trace={trace} findings={finding ? [finding] : findings} chosen={pinned} />
      )}
    </section>
  );
}
