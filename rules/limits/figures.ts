import { z } from "zod";
import { ASPECTS, CODE_CHANNELS } from "../../model/channels.ts";
import { kmh, label } from "../../model/fields.ts";

export const CAUSES = [
  "line",
  "ltv",
  "train",
  "cab",
  "regime",
  "shunting",
  "traction",
  "braking",
  "track-condition",
  "switches",
  "signal",
  "order",
] as const;

const YES_NO = ["yes", "no"] as const;
const COMMUNICATION = ["no", "with_communication", "without_communication"] as const;

/** What a limit that is tied to no place can depend on. */
export const FACTS = {
  regime: CODE_CHANNELS.regime,
  asfa: CODE_CHANNELS.asfa,
  protection: CODE_CHANNELS.protection,
  movement: CODE_CHANNELS.movement,
  propelling: CODE_CHANNELS.propelling,
  track: ["preferred", "other"],
  light: ["day", "night"],
  test: YES_NO,
  dead_man: YES_NO,
  alone: YES_NO,
  kind: ["multiple_unit", "locomotive_hauled"],
  traction: ["single", "multiple", "multiple_control", "banked"],
  power_cut: YES_NO,
  propelling_equipment: ["full", "emergency_brake", "none"],
  towed_unit: COMMUNICATION,
  abnormal_traction: COMMUNICATION,
  light_engine: YES_NO,
  special_vehicle: YES_NO,
  auxiliary: YES_NO,
  high_speed_line: YES_NO,
  bts: YES_NO,
  unbraked: YES_NO,
  passengers_and_towed_locomotive: YES_NO,
} as const;

export type Fact = keyof typeof FACTS;

const conditions = z.strictObject(
  Object.fromEntries(
    Object.entries(FACTS).map(([fact, values]) => [
      fact,
      z.preprocess((given) => [given].flat().map(String), z.array(z.enum(values))).optional(),
    ]),
  ),
) as unknown as z.ZodType<Partial<Record<Fact, string[]>>, Partial<Record<Fact, string | string[]>>>;

const cited = z.strictObject({ kmh, article: label });
const situation = cited.extend({ cause: z.enum(CAUSES), when: conditions });

const aspect = z.strictObject({
  kmh: kmh.optional(),
  where: z.array(z.enum(["next_signal", "next_switches", "to_last_switch", "to_next_signal"])),
  unless_next: z.array(z.enum(ASPECTS)).optional(),
  article: label,
});

export const overspeedFigures = z.strictObject({
  articles: z.partialRecord(z.enum(CAUSES), label).describe("The article of each cause that has no figure of its own"),
  tolerance_kmh: kmh.optional().describe("An excess up to this, for up to tolerance_seconds, is only an advisory"),
  tolerance_seconds: z.number().min(0).optional().describe("How long the tolerance lasts; without it, for ever"),
  tolerance_covers_ltvs: z.boolean().default(true).describe("Whether the tolerance holds under an LTV too"),
  gap_seconds: z.number().positive().default(60).describe("A longer silence while moving is not assessed"),
  severity_from_kmh: z
    .tuple([kmh, kmh, kmh])
    .default([5, 10, 20])
    .describe("The excess from which a finding is medium, high and critical"),
  limits: z.record(z.string(), situation).optional().describe("Limits by regime, shunting and traction"),
  night_in_tunnels_over_m: z.number().min(0).optional().describe("A longer tunnel counts as night"),
  braking_table: z
    .array(z.strictObject({ percentage: z.number().min(0), kmh }))
    .optional()
    .describe("The speed allowed from each brake percentage up. No public table exists: the operator supplies it"),
  track_conditions: z
    .partialRecord(z.enum(["unballasted", "unwelded", "not_destressed"]), cited)
    .optional()
    .describe("Limits on unfinished track"),
  switches: z
    .partialRecord(
      z.enum([
        "leaving_origin",
        "after_start",
        "after_signal_stop",
        "after_permissive",
        "after_two_warnings",
        "pass_signals",
        "check_switches",
        "closed_station",
      ]),
      cited,
    )
    .optional()
    .describe("Limits over switches"),
  station_reach_m: z
    .number()
    .positive()
    .default(2000)
    .describe("How far past a start or a signal its switches may lie"),
  aspects: z
    .partialRecord(z.enum(ASPECTS), aspect)
    .optional()
    .describe("What each aspect orders, and where. The signal's own screen replaces kmh"),
  after_permissive: cited.optional().describe("The most from a permissive signal passed at stop to the next signal"),
  release_up_to_kmh: kmh
    .default(40)
    .describe("The highest that an ETCS release speed is taken to be, where the recording does not give it"),
  notified: z
    .partialRecord(z.enum(["adjacent_works", "adjacent_works_confined", "hot_box", "detector_out"]), cited)
    .optional()
    .describe("Speeds that an order of that kind implies; confined is in a tunnel or on a viaduct"),
});

export type OverspeedFigures = z.output<typeof overspeedFigures>;
export type Situation = z.output<typeof situation>;
