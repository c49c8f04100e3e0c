import { z } from "zod";
import { day, instant, kmh, label, pk } from "./fields.ts";
import { phrase } from "./phrase.ts";
import { remedy } from "./validate.ts";

const tonnes = z.number().min(0).describe("t");

const vehicle = z.strictObject({
  kind: z.enum(["locomotive", "wagon", "coach"]),
  mass: tonnes.optional(),
  braked_mass: tonnes.optional(),
  brake: z.enum(["working", "isolated", "none"]).optional(),
  length: z.number().positive().optional().describe("m"),
  axles: z.int().positive().optional(),
  max_speed: kmh.optional(),
  towed: z.boolean().optional().describe("A locomotive that gives no power"),
  parking_brake: z.boolean().optional().describe("Whether it has one that works"),
  changeover: z.enum(["P", "G"]).optional().describe("The brake regime lever: P/V or G/M"),
});

const stop = z
  .strictObject({
    station: z.string().max(200).optional().describe("Its name among the line's stations"),
    pk: pk.optional(),
    departure: z
      .union([instant, z.iso.time()], {
        error: remedy(
          phrase(
            "Give a time in the line's zone, as 10:42, or a date and time.",
            "Indique una hora local de la línea, como 10:42, o una fecha y una hora.",
          ),
        ),
      })
      .optional()
      .describe("Given for a passenger stop, which the train may not leave early"),
  })
  .refine(
    ({ station, pk }) => station !== undefined || pk !== undefined,
    remedy(phrase("Give its station or its pk.", "Indique su estación o su punto kilométrico.")),
  );

export const trainSchema = z.strictObject({
  $schema: z.string().optional(),
  number: label.optional(),
  date: day.optional().describe("The one day this document is for; without it, every day"),
  type: kmh.optional(),
  type_letter: z.string().optional(),
  kind: z.enum(["multiple_unit", "locomotive_hauled"]).optional(),
  traction: z
    .enum(["single", "multiple", "multiple_control", "banked"])
    .optional()
    .describe("multiple: driven apart; multiple_control: from one cab; banked: a second locomotive at the tail"),
  power_cut: z.boolean().optional().describe("False when braking at the head does not cut the second unit's power"),
  propelling_equipment: z
    .enum(["full", "emergency_brake", "none"])
    .optional()
    .describe("What the leading end has while the train is propelled"),
  towed_unit: z
    .enum(["with_communication", "without_communication"])
    .optional()
    .describe("A multiple unit towed without its wheel-slide protection or brake pipe"),
  abnormal_traction: z
    .enum(["with_communication", "without_communication"])
    .optional()
    .describe("with_communication also needs an independent automatic brake at one end"),
  light_engine: z.boolean().optional().describe("Locomotives only"),
  special_vehicle: z.boolean().optional().describe("A works vehicle without the full safety equipment"),
  auxiliary: z.boolean().optional().describe("Material rodante auxiliar: a track machine or other maintenance stock"),
  talgo: z.boolean().optional().describe("A hauled Talgo set, whose last vehicle may run without its brake"),
  passengers: z.boolean().optional(),
  crew: z.int().min(1).optional().describe("People in the cab who can stop the train"),
  dead_man: z.boolean().optional().describe("False when it has no vigilance device"),
  recorder: z.boolean().optional().describe("False when it has no recorder of speed and direction"),
  length: z.number().positive().max(10_000).optional().describe("m"),
  axles: z.int().positive().optional(),
  brake_percentage: z.number().min(0).optional(),
  vehicles: z.array(vehicle).max(1000).optional().describe("Head first"),
  origin: z.string().max(200).optional().describe("The station where the service starts, by its name on the line"),
  stops: z.array(stop).max(1000).optional().describe("Booked stops"),
  brake_tests: z.array(instant).max(1000).optional().describe("When each test was made; an empty list says none was"),
});

export type Train = z.output<typeof trainSchema>;
export type TrainFile = z.input<typeof trainSchema>;
