/** What is known, row by row, of each thing that a limit can depend on. */

import { perObject } from "../../model/cache.ts";
import type { Line } from "../../model/line.ts";
import { usageAlong } from "../../model/network/usage.ts";
import { isUnbraked } from "../journey/consist.ts";
import type { Journey } from "../journey/journey.ts";
import { rowsExcused } from "../journey/places.ts";
import { underCabSignalling } from "../journey/supervision.ts";
import { clip, intersect, overlay, type Step, type Stretch, subtract, withValue } from "../kernels/stretches.ts";
import { lightSteps } from "./daylight.ts";
import type { Fact } from "./figures.ts";
import { piecesOf } from "./pieces.ts";

type Source = (run: Journey) => Step[];

const yesNo = (value: boolean | undefined) => (value === undefined ? undefined : value ? "yes" : "no");
const fromDocument =
  (read: (train: Journey["train"]) => string | undefined): Source =>
  (run) =>
    withValue([run.whole], read(run.train));
const marking = (run: Journey, usual: string | undefined, rows: Stretch[], value: string) =>
  overlay(withValue([run.whole], usual), withValue(rows, value));

function trackSide(run: Journey): Step[] {
  return usageAlong(run.line, run.length).flatMap(({ preferred_track: preferred, ...rows }) =>
    clip(run.once(piecesOf), rows).map(({ from, to, sign, track }) => {
      if (!preferred || !track || !sign) return { from, to, value: undefined };
      return { from, to, value: track === preferred[sign > 0 ? "increasing" : "decreasing"] ? "preferred" : "other" };
    }),
  );
}

/** With no channel for it, a train that has no cab signalling is protected by its ASFA or by nothing. */
function protection(run: Journey): Step[] {
  const open = subtract(
    run.where("protection", undefined),
    run.once(underCabSignalling),
    run.where("asfa_mode", "EXT"),
  );
  const fromAsfa = run
    .steps("asfa")
    .map((step) => ({ ...step, value: step.value && (step.value === "on" ? "ASFA" : "none") }));
  const inCab = intersect(run.once(underCabSignalling), run.where("protection", undefined));
  return overlay(overlay(run.steps("protection"), intersect(fromAsfa, open)), withValue(inCab, IN_CAB));
}

/** RCF 1.1.1.7 sets lines for over 200 km/h apart. */
export const isHighSpeed = perObject(({ speeds }: Line) => speeds.some(({ limit }) => limit > 200));

/** What a hauled vehicle's own equipment says nothing of, since the leading cab's is at work. */
export const OF_THE_CAB: Fact[] = ["asfa", "protection", "dead_man", "bts", "propelling"];

/** Some system of cab signalling, without knowing which. */
export const IN_CAB = "in_cab";

/** What a document leaves out is taken to be normal; undefined is for what has no normal value. */
export const SOURCES: Record<Fact, Source> = {
  regime: (run) => run.steps("regime"),
  asfa: (run) => run.steps("asfa"),
  protection,
  movement: (run) => run.steps("movement").map((step) => ({ ...step, value: step.value ?? "normal" })),
  propelling: (run) => run.steps("propelling"),
  track: trackSide,
  light: lightSteps,
  test: (run) => marking(run, "no", rowsExcused(run, "test"), "yes"),
  dead_man: (run) => marking(run, yesNo(run.train.dead_man ?? true), run.where("vigilance", "isolated"), "no"),
  alone: fromDocument(({ crew }) => yesNo(crew === undefined ? undefined : crew === 1)),
  kind: fromDocument((train) => train.kind),
  traction: fromDocument((train) => train.traction ?? "single"),
  power_cut: fromDocument((train) => yesNo(train.power_cut ?? true)),
  propelling_equipment: fromDocument((train) => train.propelling_equipment),
  towed_unit: fromDocument((train) => train.towed_unit ?? "no"),
  abnormal_traction: fromDocument((train) => train.abnormal_traction ?? "no"),
  light_engine: fromDocument((train) => yesNo(train.light_engine ?? false)),
  special_vehicle: fromDocument((train) => yesNo(train.special_vehicle ?? false)),
  auxiliary: fromDocument((train) => yesNo(train.auxiliary ?? false)),
  high_speed_line: (run) => withValue([run.whole], yesNo(isHighSpeed(run.line))),
  bts: (run) => marking(run, "no", subtract(run.where("asfa_mode", "BTS"), run.where("asfa", "off")), "yes"),
  // NAV 6.7: an isolated brake at either end counts as a vehicle that has none.
  unbraked: fromDocument(({ vehicles = [] }) =>
    yesNo(vehicles.some((one, i) => (i === 0 || i === vehicles.length - 1 ? isUnbraked(one) : one.brake === "none"))),
  ),
  passengers_and_towed_locomotive: fromDocument(({ passengers = false, vehicles = [] }) =>
    yesNo(passengers && vehicles.some((vehicle) => vehicle.towed)),
  ),
};
