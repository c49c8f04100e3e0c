import { z } from "zod";
import { day, kmh, label } from "./fields.ts";

const tonnes = z.number().min(0).describe("t");

const vehicle = z.strictObject({
  kind: z.enum(["locomotive", "wagon", "coach"]),
  mass: tonnes.optional(),
  braked_mass: tonnes.optional(),
  brake: z.enum(["working", "isolated", "none"]).optional(),
  length: z.number().positive().optional().describe("m"),
  axles: z.int().positive().optional(),
  max_speed: kmh.optional(),
});

export const trainSchema = z.strictObject({
  $schema: z.string().optional(),
  number: label.optional(),
  date: day.optional().describe("The one day this document is for; without it, every day"),
  type: kmh.optional(),
  type_letter: z.string().optional(),
  kind: z.enum(["multiple_unit", "locomotive_hauled"]).optional(),
  traction: z.enum(["single", "multiple"]).optional(),
  length: z.number().positive().max(10_000).optional().describe("m"),
  axles: z.int().positive().optional(),
  brake_percentage: z.number().min(0).optional(),
  vehicles: z.array(vehicle).max(1000).optional().describe("Head first"),
});

export type Train = z.output<typeof trainSchema>;
export type TrainFile = z.input<typeof trainSchema>;
