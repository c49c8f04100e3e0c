import { z } from "zod";
import { CODE_CHANNELS } from "./channels.ts";
import { instant, kmh, label, pk } from "./fields.ts";

export const ORDER_KINDS = ["pass_signal", "reverse", "speed", "movement_authority", "regime", "track"] as const;

/** A telefonema. Without `train` it is for every train. */
export const orderSchema = z.strictObject({
  time: instant,
  kind: z.enum(ORDER_KINDS),
  until: instant.optional(),
  train: label.optional(),
  line: label.optional(),
  pk_from: pk.optional(),
  pk_to: pk.optional(),
  speed: kmh.optional(),
  regime: z.enum(CODE_CHANNELS.regime).optional(),
  track: label.optional(),
  reference: label.optional(),
});

export type Order = z.output<typeof orderSchema>;
