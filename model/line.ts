import { z } from "zod";
import { CODE_CHANNELS } from "./channels.ts";
import { dateOrder, day, direction, kmh, label, pk, span, timeZone } from "./fields.ts";

const side = { direction: direction.optional(), track: label.optional() };
const list = <S extends z.ZodRawShape>(shape: S) => z.array(z.strictObject(shape)).max(200_000).default([]);
/** Left out when not given, so that a line stored without it keeps its digest. */
const added = <S extends z.ZodRawShape>(shape: S) => list(shape).unwrap().optional();

export const lineSchema = z.strictObject({
  $schema: z.string().optional(),
  id: label,
  name: z.string().max(200).optional(),
  rulebook: z.string().default("generic"),
  rulebooks: list({ rulebook: z.string(), from: day.optional(), to: day.optional() }).describe(
    "Rulebooks by date; `rulebook` applies outside them",
  ),
  timezone: timeZone.optional(),
  date_order: dateOrder.optional(),
  location: z
    .strictObject({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) })
    .optional()
    .describe("For day and night"),
  preferred_track: z.strictObject({ increasing: label, decreasing: label }).optional(),
  default_regime: z
    .enum(CODE_CHANNELS.regime)
    .optional()
    .describe("Where neither the recording nor an order gives one"),
  default_track: z
    .union([label, z.strictObject({ increasing: label, decreasing: label })])
    .optional()
    .describe("Where neither the recording nor an order gives one"),
  speeds: list({
    ...span,
    limit: kmh,
    ...side,
    by_type: z.record(z.string(), kmh).optional(),
    source: z.string().max(200).optional().describe("Where the limit was taken from"),
    unofficial: z
      .boolean()
      .optional()
      .describe("Its source is not the infrastructure manager's, so an excess is only an advisory"),
  }),
  junctions: added({ pk, line: label, line_pk: pk }).describe(
    "Where this line meets another. Either line may state it",
  ),
  kilometre_breaks: added({ from: pk, to: pk }).describe(
    "Towards higher kilometres the count reaches `from` and goes on from `to`, which may be lower",
  ),
  tunnels: list({ ...span, name: z.string().optional() }),
  viaducts: list({ ...span, name: z.string().optional() }),
  track_conditions: list({
    ...span,
    condition: z.enum(["unballasted", "unwelded", "not_destressed"]),
    track: label.optional(),
  }),
  shunting_zones: list({ ...span, limit: kmh.optional(), name: z.string().optional() }),
  neutral_sections: list({ ...span, track: label.optional() }),
  stations: list({ name: z.string().max(200), pk, code: label.optional().describe("Its code in timetables") }),
  signals: list({
    id: label,
    pk,
    ...side,
    danger_point: pk.optional(),
    intermediate: z.boolean().optional().describe("A block signal between stations"),
    permissive: z.boolean().optional().describe("It has a P plate, and may be passed at stop without an order"),
  }),
  balises: list({ id: label.optional(), pk, ...side }),
  level_crossings: added({ id: label.optional(), pk }),
  switches: list({ id: label.optional(), ...span, track: label.optional() }),
  blocks: list({ id: label, ...span, track: label.optional() }).describe(
    "Block sections (cantones), each for one train at a time; without `track`, one on every track",
  ),
  gradients: list({ ...span, permille: z.number().describe("Positive when rising towards higher kilometres") }),
  geometry: list({ pk, lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }),
});

export type Line = z.output<typeof lineSchema>;
export type LineFile = z.input<typeof lineSchema>;
