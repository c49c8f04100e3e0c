import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { thinned } from "../../../analytics/charts/atlas.ts";
import type { ChartFinding } from "../../../analytics/charts/finding-marks.ts";
import { MAP_TITLE } from "../../../analytics/charts/map.ts";
import { valueAtTime } from "../../../analytics/charts/run-frame.ts";
import { runLayers } from "../../../analytics/charts/run-layers.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { placeOn } from "../../../analytics/charts/way.ts";
import { say } from "../kit/language.ts";
import { NetworkMap } from "../map/map.tsx";
import { Card } from "../ui/layout.tsx";
import { type ChartLink, useShared } from "./link.ts";

interface RunMapProps {
  trace: RunTrace;
  findings: ChartFinding[];
  link: ChartLink;
  heightPx?: number;
  /** Where the cursor rests. */
  marker?: number;
  /** Where the other trains were at an instant, along this run's way. */
  others?: (ms: number) => { km: number | null; colour: string }[];
}

const MOST_TARGETS = 1000;

/** The part of the run that its chart shows, with the train at the chart's cursor. */
export function RunMap({ trace, findings, link, heightPx, marker, others }: RunMapProps): VNode | null {
  const [times, cursor, pinned] = [useShared(link.times), useShared(link.cursor), useShared(link.pinned)];
  const { time, pk } = trace.points;
  const layers = useMemo(() => runLayers(trace, findings, times), [trace, findings, times]);
  const pointer = useMemo(() => {
    const inView = [...time.keys()].filter(
      (i) => pk[i] !== null && (!times || (time[i] >= times[0] && time[i] <= times[1])),
    );
    const targets = thinned(inView, MOST_TARGETS);
    return {
      places: targets.map((i) => placeOn(trace, pk[i] as number)),
      onPoint: (target?: number) => link.cursor.set(target === undefined ? undefined : time[targets[target]]),
    };
  }, [trace, times]);
  if (trace.map.length === 0) return null;
  const ms = cursor ?? pinned ?? marker;
  const trains = ms === undefined ? [] : [...(others?.(ms) ?? []), { km: valueAtTime(time, pk, ms) }];
  const cursors = trains.flatMap(({ km, ...look }) => (km === null ? [] : { ...placeOn(trace, km), ...look }));
  return (
    <Card title={say(MAP_TITLE)} class="run-map">
      <NetworkMap lines={trace.map} {...layers} cursors={cursors} pointer={pointer} heightPx={heightPx} />
    </Card>
  );
}
