/** The lanes that show what each rule's findings rest on. */
import { CHANNEL_NAMES } from "../../model/channels.ts";
import type { Reference } from "../../model/reference.ts";
import { rulebookFor } from "../../rules/rulebooks/resolve.ts";
import type { LaneName } from "./trace.ts";

const SIGNALS: LaneName[] = ["aspect", "event"];
const ASFA: LaneName[] = ["event", "asfa_controls"];

/** Besides the channels that a rule needs. Speed, limits, signals and ASFA's curves are on the chart itself. */
const ALSO_RESTS_ON: Record<string, LaneName[]> = {
  "acceleration-after-warning": [...SIGNALS, "traction", "preset_speed"],
  "asfa-acknowledge": ASFA,
  "asfa-control-speed": ASFA,
  "asfa-mode": ["asfa_mode"],
  "asfa-no-intervention": ASFA,
  "asfa-override": ASFA,
  "asfa-selector": ["asfa_selector", "asfa_type"],
  "asfa-slowdown": ASFA,
  "asfa-speed-increase": ASFA,
  "asfa-stop-approach": ASFA,
  "bca-switch": ["regime"],
  "bca-train-data": ["bca_brake_percentage", "bca_length", "bca_max_speed"],
  "bca-transmission-loss": ["cab_target"],
  "block-occupancy": ["blocks"],
  "brake-failure": ["brake", "brake_pipe", "brake_cylinder"],
  "brake-pipe-departure": ["main_reservoir"],
  "brake-test": ["event"],
  composition: ["propelling"],
  "emergency-brake": ["brake_origin"],
  "etcs-intervention": ["event", "etcs_mode", "cab_limit", "cab_release"],
  "level-crossing": ASFA,
  "movement-authority": ["regime"],
  "neutral-section": ["neutral_sections"],
  "pass-procedure": [...SIGNALS, "odometer"],
  reversing: ["reverser", "cab", "movement"],
  runaway: ["reverser", "cab", "traction", "brake"],
  "safety-devices": ["vigilance", "protection"],
  "shunting-limit": ["shunting_zones", "movement"],
  "signal-passed-at-danger": SIGNALS,
  stabling: ["parking_brakes"],
};

/** By rule, an operator's own too. */
export function evidenceLanes(reference: Reference, ms: number): Record<string, LaneName[]> {
  const entries = rulebookFor(reference, ms).rules.map(({ rule: { id, needs } }) => {
    const channels = needs.filter((need) => (CHANNEL_NAMES as string[]).includes(need) && need !== "pk");
    return [id, [...channels, ...(Object.hasOwn(ALSO_RESTS_ON, id) ? ALSO_RESTS_ON[id] : [])]] as const;
  });
  return Object.fromEntries(entries.filter(([, lanes]) => lanes.length > 0)) as Record<string, LaneName[]>;
}
