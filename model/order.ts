import { z } from "zod";
import { CODE_CHANNELS } from "./channels.ts";
import { instant, kmh, label, pk } from "./fields.ts";

/** What each kind of order means. Kilometres, where given, say where it holds. */
export const ORDER_MEANINGS = {
  pass_signal: "Pass one signal or BCA stop point at stop; with both kilometres, every one between them",
  reverse: "Move backwards",
  speed: "Do not exceed `speed`",
  movement_authority: "Run between the kilometres; also the notification to run under BT or BTV",
  regime: "Run under `regime`, where the recording gives none",
  track: "Run on `track`, where the recording gives none",
  pass_signals: "Pass several signals at stop, and cross the switches between the kilometres at walking pace",
  check_switches: "Check the switches between the kilometres, and cross them at walking pace",
  closed_station: "Pass through the closed station between the kilometres, after being held at its signals",
  resume: "Move again after a pass at danger or a loss of BCA transmission (B.2, B.3)",
  stop: "Stop at once, or by `pk_to` where given, as after a hot-box alarm",
  skip_stop: "Leave out the booked stop between the kilometres",
  asfa_off: "Run with ASFA switched off",
  bca_off: "Run with the BCA equipment switched off (B.4)",
  adjacent_works: "Works on the next track: the rulebook's speed, or `speed` if lower",
  hot_box: "A repeated differential hot-box alarm: the rulebook's speed, or `speed` if lower",
  detector_out: "A falling-object detector is out of service: the rulebook's speed, or `speed` if lower",
  test: "A test order: an authority whose `speed` takes the place of the regime's",
  possession: "The track between the kilometres is handed to `train` alone (EVB); without `train`, to no train",
  enter_occupied: "Enter a block that another train occupies, or another's possession",
  shunt_beyond: "Shunt beyond the shunting zone",
  stable: "Stable in a tunnel or on a steep gradient",
  composition: "Run although longer, or with more axles or locomotives, than the rulebook allows",
} as const;

export type OrderKind = keyof typeof ORDER_MEANINGS;
export const ORDER_KINDS = Object.keys(ORDER_MEANINGS) as [OrderKind, ...OrderKind[]];

/** A telefonema. Without `train` it is for every train. */
export const orderSchema = z.strictObject({
  time: instant,
  kind: z.enum(ORDER_KINDS),
  until: instant
    .optional()
    .describe("Without it, a restriction for every train lasts until further notice, and any other order 12 hours"),
  train: label.optional().describe("One train. A cell that names several is read as one order for each"),
  line: label.optional(),
  pk_from: pk.optional(),
  pk_to: pk.optional(),
  speed: kmh.optional(),
  regime: z.enum(CODE_CHANNELS.regime).optional(),
  track: label.optional(),
  signal: label.optional().describe("The id of the one signal that it lets the train pass"),
  reference: label.optional(),
});

export type Order = z.output<typeof orderSchema>;
