/** The time–distance graph, which shares its cursor and its zoom with the speed chart. */
import type { ComponentChildren, VNode } from "preact";
import { useCallback, useRef } from "preact/hooks";
import type { Range } from "../../../analytics/charts/axis.ts";
import { valueAtTime } from "../../../analytics/charts/run-frame.ts";
import { COLOUR } from "../../../analytics/charts/theme.ts";
import {
  GRAPH_TOP_PX,
  graphAxis,
  type Traffic,
  timeDistanceChart,
  trainColour,
} from "../../../analytics/charts/time-distance.ts";
import { CHART_WORDS, kmLabel } from "../../../analytics/charts/words.ts";
import { clock, quantity } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { type ChartLink, useShared } from "../run/link.ts";
import { reading, signallingClock } from "../run/readout.tsx";
import { offsetPx, useBrush } from "../ui/brush.tsx";
import { Figure, type Key, Legend } from "../ui/figure.tsx";
import { useWidth } from "../ui/hooks.ts";
import { Card } from "../ui/layout.tsx";

interface GraphProps {
  traffic: Traffic;
  link: ChartLink;
  /** What to add to the investigated recorder's time to give the signalling's. */
  offsetMs: number;
  /** By that recorder's clock. */
  fixed: { marker: number; notes?: number[] };
  children?: ComponentChildren;
}

export const GRAPH_PX = 360;

/** Where each train was, and how fast it went, at an instant of the signalling's clock. */
export function trainsAt({ trains }: Traffic, ms: number) {
  return trains.map(({ name, time, head, speed }, place) => {
    const after = Math.max(
      0,
      time.findIndex((at) => at >= ms),
    );
    const known = head[after] !== null && (time[after] === ms || head[after - 1] !== null);
    const km = known ? valueAtTime(time, head, ms) : null;
    return { name, km, speed: valueAtTime(time, speed, ms), colour: trainColour(place) };
  });
}

function Positions({ traffic, ms, offsetMs }: { traffic: Traffic; ms: number; offsetMs: number }): VNode {
  const trains = trainsAt(traffic, ms + offsetMs);
  const ownKm = trains[0].km;
  return (
    <>
      {reading(offsetMs ? t("Recorder", "Registrador") : "", clock(ms, traffic.time_zone))}
      {offsetMs !== 0 && reading(signallingClock(), clock(ms + offsetMs, traffic.time_zone))}
      {trains.map(({ name, km, speed }, place) => {
        if (km === null) return null;
        const apart = place > 0 && ownKm !== null && quantity(Math.abs(km - ownKm) * 1000, "m", 0);
        const facts = [
          `PK ${kmLabel(traffic, km)}`,
          quantity(speed, "km/h", 0),
          apart && t("{apart} away", "a {apart}", { apart }),
        ];
        return reading(`${name}:`, facts.filter(Boolean).join(", "));
      })}
    </>
  );
}

export function TimeDistanceGraph({ traffic, link, offsetMs, fixed, children }: GraphProps): VNode {
  const [times, cursor, pinned] = [useShared(link.times), useShared(link.cursor), useShared(link.pinned)];
  const sheet = useRef<HTMLDivElement>(null);
  const width = useWidth(sheet);
  const shifted = (instants: number[] = []) => instants.map((ms) => ms + offsetMs);
  const domain = times && times[1] > times[0] ? (shifted(times) as Range) : undefined;
  const view = {
    language: language(),
    height: GRAPH_PX,
    domain,
    marker: fixed.marker + offsetMs,
    notes: shifted(fixed.notes),
  };
  const options = useCallback(
    (width: number) => timeDistanceChart(traffic, { ...view, width }),
    [traffic, times, fixed, language()],
  );
  const axis = graphAxis(traffic, { ...view, width });
  const { surface, brush } = useBrush(() => axis, {
    range: (range) => link.wanted.set({ times: [Math.min(...range) - offsetMs, Math.max(...range) - offsetMs] }),
    point: (px) => link.wanted.set({ ms: Math.round(axis.at(px) - offsetMs) }),
  });
  const line = (ms: number | undefined, kind: string) =>
    ms !== undefined &&
    width > 0 &&
    axis.shows(ms + offsetMs) && <div class={kind} style={{ left: `${axis.px(ms + offsetMs)}px` }} />;
  const keys: (Key | false)[] = [
    ...traffic.trains.map(({ name }, place): Key => ["line", trainColour(place), name]),
    traffic.trains.some(({ tail }) => tail) && ["area", COLOUR.ink, t("Length of the train", "Longitud del tren")],
    traffic.blocks.length > 0 && ["area", COLOUR.pale, t("Every other block", "Cantones alternos")],
    traffic.shared.length > 0 && ["area", COLOUR.violation, t("Two trains in one block", "Dos trenes en un cantón")],
    traffic.signals.length > 0 && ["ring", COLOUR.muted, t("Signal", "Señal")],
    traffic.signals.some(({ at_stop }) => at_stop.length > 0) && [
      "thick",
      COLOUR.violation,
      t("Signal at stop", "Señal en parada"),
    ],
  ];
  return (
    <Card
      title={say(CHART_WORDS.graph)}
      note={offsetMs !== 0 && t("By the signalling's clock", "Según el reloj de señalización")}
      class="explorer graph"
    >
      <p class="readout">
        <Positions traffic={traffic} ms={cursor ?? pinned ?? fixed.marker} offsetMs={offsetMs} />
      </p>
      <div
        class="stage"
        ref={sheet}
        style={{ "--top": `${GRAPH_TOP_PX}px` }}
        {...surface}
        onPointerMove={(event) => {
          surface.onPointerMove(event);
          const ms = axis.at(offsetPx(event.currentTarget, event));
          link.cursor.set(axis.shows(ms) ? Math.round(ms - offsetMs) : undefined);
        }}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && link.cursor.set()}
      >
        <Figure heightPx={GRAPH_PX} options={options} />
        {line(pinned, "cursor pinned")}
        {line(cursor, "cursor")}
        {brush}
      </div>
      <Legend keys={keys} />
      {children}
    </Card>
  );
}
