/** Limits that the train carries with it: its type, its brake, and what its cab shows. */

import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { underCabSignalling, underEtcs } from "../journey/supervision.ts";
import { hauledOf } from "../journey/undriven.ts";
import { clip, intersect, type Step, stretchAt, subtract, union } from "../kernels/stretches.ts";
import { noChannel, notInDocument } from "../needs.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";

const NO_BRAKING_TABLE = phrase(
  "No public table gives the speed for a brake percentage. Give yours as braking_table in your rulebook file.",
  "No hay tabla pública de velocidades por porcentaje de frenado. Indique la suya en su reglamento propio.",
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

/** In that mode the cab shows its limit only when asked. It is a national value, and this one unless the track sends another. */
const STAFF_RESPONSIBLE_KMH = 40;
/** A permitted speed that holds for less than this, on its way down, is a braking curve. */
const CURVE_STEP_SECONDS = 5;

/** Whether the permitted speed is falling to a stop, where a release speed may take its place (RCF 5AN1.1.1.2). */
function isFallingToStop(run: Journey, steps: Step<number>[], i: number): boolean {
  const { from, value = 0 } = steps[i];
  if ((run.samples.cab_target?.[from] as number) > 0) return false;
  const passing = (steps[i - 1]?.value ?? 0) > value && run.secondsOf(steps[i]) < CURVE_STEP_SECONDS;
  return value < 10 || passing || (steps[i + 1]?.value ?? value) < value;
}

export function cabLimits(run: Journey, ceiling: Ceiling, { release_up_to_kmh }: OverspeedFigures): void {
  // A tripped train has no permitted speed, and a hauled one has no cab.
  const signalled = subtract(run.once(underCabSignalling), run.where("etcs_mode", "TR"), hauledOf(run));
  if (signalled.length === 0) return;
  const shown = run.settings("cab_limit").filter((step) => step.value !== undefined);
  // The 0 at the end of an authority may be held on after the driver has left it in staff responsible.
  const unsupervised = run.where("etcs_mode", "SR", "SH", "PT", "SB");
  const steps = intersect(shown, signalled).flatMap((step) =>
    step.value === 0 ? subtract([step], unsupervised) : step,
  );
  const etcs = run.once(underEtcs);
  steps.forEach((step, i) => {
    const kmh = step.value as number;
    if (run.samples.cab_release) {
      for (const { from, to, value = 0 } of clip(run.settings("cab_release"), step))
        ceiling.during({ from, to }, { kmh: Math.max(kmh, value), cause: "cab" });
    } else if (kmh < release_up_to_kmh && stretchAt(etcs, step.from) && isFallingToStop(run, steps, i)) {
      ceiling.during(step, { kmh: release_up_to_kmh, cause: "cab" });
      ceiling.unknownAbove([step], kmh, noChannel("cab_release"));
    } else ceiling.during(step, { kmh, cause: "cab" });
  });
  const unshown = subtract(signalled, union(steps));
  ceiling.unknownAbove(subtract(unshown, unsupervised), 0, noChannel("cab_limit"));
  ceiling.unknownAbove(intersect(unshown, run.where("etcs_mode", "SR")), STAFF_RESPONSIBLE_KMH, noChannel("cab_limit"));
}
