/** Which lanes a run can have, and which of them it gets unasked. */
import { NUMBER_CHANNELS } from "../../model/channels.ts";
import { aspectName, channelName, shortChannelName, valueName } from "../../model/glossary/channels.ts";
import { inBoth, phrase, type Sentence } from "../../model/phrase.ts";
import { extent } from "./axis.ts";
import { type LaneName, type RunTrace, TRACE_NUMBERS, TRACE_STATES, type TraceNumber, ZONE_KINDS } from "./trace.ts";
import { numberText } from "./words.ts";

/** These get a lane when they change. Any other needs a finding that rests on it, or to be asked for. */
const USUAL: LaneName[] = [
  ...(["line", "brake_pipe", "regime", "protection", "asfa", "asfa_mode", "etcs_mode", "brake", "movement"] as const),
  ...(["track", "asfa_selector", "asfa_type", "asfa_controls", "aspect", "event"] as const),
];

const NOT_CHANNELS: Partial<Record<LaneName, Sentence>> = {
  asfa_controls: phrase("ASFA control (calculated)", "Control ASFA (calculado)"),
  neutral_sections: phrase("Neutral sections", "Zonas neutras"),
  shunting_zones: phrase("Shunting zones", "Zonas de maniobras"),
  blocks: phrase("Blocks", "Cantones"),
  tunnels: phrase("Tunnels", "Túneles"),
};

export const laneName = (lane: LaneName): Sentence => NOT_CHANNELS[lane] ?? channelName(lane);
export const shortLaneName = (lane: LaneName): Sentence => NOT_CHANNELS[lane] ?? shortChannelName(lane);
export const isNumberLane = (lane: string): lane is TraceNumber => TRACE_NUMBERS.includes(lane as TraceNumber);

export const aspectText = ({ aspect, from_log }: RunTrace["aspects"][number]): Sentence =>
  from_log
    ? phrase("{name} (signalling's log)", "{name} (registro de señalización)", { name: aspectName(aspect) })
    : aspectName(aspect);

export function availableLanes({ points, states, zones, asfa_controls, aspects, events }: RunTrace): LaneName[] {
  const lanes: (LaneName | false)[] = [
    ...TRACE_NUMBERS.filter((name) => points[name]?.some((value) => value !== null)),
    ...TRACE_STATES.filter((name) => states[name]),
    ...ZONE_KINDS.filter((kind) => zones.some((zone) => zone.kind === kind)),
    asfa_controls.length > 0 && "asfa_controls",
    aspects.length > 0 && "aspect",
    events.length > 0 && "event",
  ];
  return lanes.filter((lane) => lane !== false);
}

/** The one value of a channel that never changes. */
function steadyValue({ points, states, asfa_controls: controls }: RunTrace, lane: LaneName): Sentence | undefined {
  if (lane === "asfa_controls")
    return controls.every(({ name }) => name.en === controls[0].name.en) ? controls[0].name : undefined;
  if (isNumberLane(lane)) {
    const [low, high] = extent(points[lane] ?? []);
    const { unit } = NUMBER_CHANNELS[lane];
    return low === high ? inBoth((language) => `${numberText(low, language, 2)} ${unit}`.trim()) : undefined;
  }
  const spans = states[lane as keyof typeof states];
  return spans?.every(({ value }) => value === spans[0].value) ? valueName(lane, spans[0].value) : undefined;
}

export function usualLanes(trace: RunTrace, findings: { rule?: string }[] = []): LaneName[] {
  const rules = new Set(findings.map(({ rule }) => rule));
  const evidence = Object.entries(trace.evidence).flatMap(([rule, lanes]) => (rules.has(rule) ? lanes : []));
  return availableLanes(trace).filter(
    (lane) => evidence.includes(lane) || (USUAL.includes(lane) && !steadyValue(trace, lane)),
  );
}

/** The usual channels that have no lane because they never change, as one sentence. */
export function steadyChannels(trace: RunTrace, shown: LaneName[]): Sentence | undefined {
  const steady = availableLanes(trace).flatMap((lane) => {
    const value = USUAL.includes(lane) && !shown.includes(lane) && steadyValue(trace, lane);
    return value ? { name: shortLaneName(lane), value } : [];
  });
  const values = inBoth((language) => steady.map((it) => `${it.name[language]}: ${it.value[language]}`).join(" · "));
  return steady.length > 0 ? phrase("Unchanged — {values}", "Sin cambios — {values}", { values }) : undefined;
}
