/** Limits that the train carries with it: its type, its brake, and what its cab shows. */

import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { showingCabLimit, withoutTransmission } from "../journey/states.ts";
import { intersect, type Stretch, subtract, union } from "../kernels/stretches.ts";
import { noChannel, notInDocument } from "../needs.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";

const NO_BRAKING_TABLE: Sentence = phrase(
  "No public table gives the speed for a brake percentage. Give yours as braking_table in your rulebook file.",
  "No hay tabla pública de velocidades por porcentaje de frenado. Indique la suya en braking_table, en su reglamento.",
);

export function trainLimits({ train, whole }: Journey, ceiling: Ceiling): void {
  const { type, slowestVehicleKmh } = train;
  const kmh = Math.min(type ?? Number.POSITIVE_INFINITY, slowestVehicleKmh ?? Number.POSITIVE_INFINITY);
  if (Number.isFinite(kmh)) ceiling.during(whole, { kmh, cause: "train" });
  else ceiling.unknown.push({ cause: "train", missing: notInDocument("type") });
}

export function brakingLimits({ train, whole }: Journey, ceiling: Ceiling, figures: OverspeedFigures): void {
  const { braking_table, articles } = figures;
  const percentage = train.brake_percentage;
  if (!braking_table?.length) {
    if (articles.braking) ceiling.unknown.push({ cause: "braking", missing: NO_BRAKING_TABLE });
  } else if (percentage === undefined) {
    ceiling.unknown.push({ cause: "braking", missing: notInDocument("brake_percentage") });
  } else {
    const allowed = braking_table.filter((entry) => entry.percentage <= percentage).map((entry) => entry.kmh);
    ceiling.during(whole, { kmh: Math.max(0, ...allowed), cause: "braking" });
  }
}

/** The rows on which the cab's limit is in force. The channel holds its last value after cab signalling has ended. */
export function underCabSignalling(run: Journey): Stretch[] {
  const stated = union([...run.where("regime", "BCA"), ...run.where("protection", "ERTMS_L2", "ERTMS_L1", "LZB")]);
  if (stated.length > 0 || !run.samples.cab_limit) return stated;
  const ended = withoutTransmission(run, "bca_end", "bca_transmission_lost");
  const shown = subtract(showingCabLimit(run), ended, run.where("regime", "BAS", "EVB"), run.where("bca", "off"));
  return intersect(shown, run.where("protection", undefined));
}

export function cabLimits(run: Journey, ceiling: Ceiling): void {
  const signalled = run.once(underCabSignalling);
  if (signalled.length === 0) return;
  const shown = run.settings("cab_limit").filter((step) => step.value !== undefined);
  for (const step of intersect(shown, signalled)) ceiling.during(step, { kmh: step.value as number, cause: "cab" });
  ceiling.unknownAbove(subtract(signalled, union(shown)), 0, noChannel("cab_limit"));
}
