/** What the run was doing at the cursor, in words. */
import type { ComponentChildren, VNode } from "preact";
import { aspectText, isNumberLane, shortLaneName } from "../../../analytics/charts/lane-choice.ts";
import type { LaneName, RunTrace, TraceState } from "../../../analytics/charts/trace.ts";
import { CHART_WORDS, kmLabel, limitName } from "../../../analytics/charts/words.ts";
import { NUMBER_CHANNELS } from "../../../model/channels.ts";
import { eventName, valueName } from "../../../model/glossary/channels.ts";
import { clock, number, quantity, range } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { articleName, nameOf } from "../kit/names.ts";
import { joined } from "../ui/text.ts";
import { spanAt } from "./viewport.ts";

export const reading = (label: string, value: ComponentChildren, kind?: string): ComponentChildren =>
  value && (
    <>
      <span class={kind}>
        {label && `${label} `}
        <b>{value}</b>
      </span>{" "}
    </>
  );

export const signallingClock = (): string => t("Signalling's clock", "Reloj de señalización");

function laneText({ points, states, asfa_controls }: RunTrace, lane: LaneName, index: number): string | undefined {
  const sample = points.sample[index];
  if (isNumberLane(lane)) {
    const value = points[lane]?.[index];
    return typeof value === "number" ? number(value, NUMBER_CHANNELS[lane].decimals) : undefined;
  }
  if (lane === "asfa_controls") {
    const kmh = points.asfa_control?.[index];
    return typeof kmh === "number" && spanAt(asfa_controls, sample) ? number(kmh) : undefined;
  }
  const value = lane !== "line" && spanAt(states[lane as TraceState], sample)?.value;
  return value ? say(valueName(lane, value)) : undefined;
}

interface ReadoutProps {
  trace: RunTrace;
  /** A place in the trace's points. */
  index: number;
  lanes: LaneName[];
  offsetMs?: number;
}

export function Readout({ trace, index, lanes, offsetMs }: ReadoutProps): VNode {
  const { points, time_zone } = trace;
  const [sample, ms, km, speed] = [points.sample[index], points.time[index], points.pk[index], points.speed[index]];
  const [low = null, high = null] = [points.speed_low?.[index], points.speed_high?.[index]];
  const limit = spanAt(trace.ceiling, sample);
  const suspect = points.suspect.includes(index);
  const excess = limit && speed !== null && !suspect ? Math.min(speed, low ?? speed) - limit.kmh : 0;
  const unassessed = spanAt(trace.unassessed, sample);
  const event = trace.events.find((one) => one.sample === sample);
  const aspect = trace.aspects.find((one) => one.sample === sample);
  const source = limit && [
    limitName(limit.cause, limit.source, language()),
    limit.tail && say(CHART_WORDS.tail),
    articleName(limit.article),
  ];
  const recordedCurves = (["asfa_vc", "asfa_if"] as const).filter((name) => !lanes.includes(name));
  return (
    <>
      {reading("", clock(ms, time_zone))}
      {!!offsetMs && reading(signallingClock(), clock(ms + offsetMs, time_zone))}
      {km !== null && reading("PK", kmLabel(trace, km))}
      {reading(nameOf("speed"), quantity(speed, "km/h", 1))}
      {low !== null && high !== null && reading(t("True speed", "Velocidad real"), range(number(low), number(high)))}
      {limit && source && (
        <>
          <span>
            {nameOf("limit")} <b>{number(limit.kmh, 1)}</b> ({joined(source, ", ")})
          </span>{" "}
        </>
      )}
      {excess > 0 &&
        reading(
          low === null ? t("Above it by", "Exceso") : t("Above it by at least", "Exceso mínimo"),
          number(excess, 2),
          "over",
        )}
      {suspect && reading("", t("Suspect sample", "Muestra dudosa"))}
      {unassessed && <span>{`${nameOf("not_assessed")}: ${say(unassessed.reason)} `}</span>}
      {event && reading("", say(eventName(event.event)))}
      {aspect && reading("", say(aspectText(aspect)))}
      {[...recordedCurves, ...lanes].map((lane) => reading(say(shortLaneName(lane)), laneText(trace, lane, index)))}
    </>
  );
}
