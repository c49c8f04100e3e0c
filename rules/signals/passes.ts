/** Each passage of a signal or stop point at stop: what it showed, the warning, the stop, the override and the authority. */

import type { Aspect } from "../../model/channels.ts";
import type { Journey } from "../journey/journey.ts";
import type { OrderInForce } from "../journey/orders.ts";
import { rowsExcused } from "../journey/places.ts";
import { metresRun } from "../journey/shift.ts";
import { type Halt, haltBefore } from "../journey/stops.ts";
import { asfaEvents, cabPrevails, equipmentBrakeAfter, stampLagS } from "../journey/supervision.ts";
import { lastUpTo, stretchAt } from "../kernels/stretches.ts";
import { isForSeveral, ordersToPass } from "./authority.ts";
import { atOneSignal, PREVIA_REACH_M, sightingsOf } from "./indications.ts";
import { type Signal, signalAt, signalsAhead } from "./listed.ts";
import { changedTooLate } from "./warning.ts";

export interface Pass {
  row: number;
  /** What shows it: an L8, a recorded aspect, the signalling's log, the cab signalling, or an ETCS trip with no reason. */
  by: "balise" | "aspect" | "log" | "cab" | "trip";
  signal: Signal | undefined;
  /** Undefined where only the L8 is known, which some aspects that allow a pass send too. */
  aspect: Aspect | undefined;
  tooLate: boolean;
  halt: Halt;
  /** The row of the latest override that no earlier pass used up. */
  override: number | undefined;
  /** Whether the protection braked the train there. */
  braked: boolean;
  order: OrderInForce | undefined;
  authority: "order" | "aspect" | "permissive" | undefined;
}

/** How far before a signal a train may stand and have stopped at it. */
export const STOP_WITHIN_M = 500;
/** The line's list of signals is taken to be whole this near to one of them. */
const LISTED_WITHIN_M = 5000;
/** The message that explains a trip is logged within this of it. */
export const SAME_TRIP_SECONDS = 3;
const TRIP_REASONS = [
  "bca_stop_passed",
  "etcs_distance_exceeded",
  "etcs_emergency_stop",
  "etcs_trackside_error",
  "etcs_balise_error",
  "etcs_communication_error",
];
const ALLOWING: Aspect[] = ["rebase_autorizado", "marcha_limitada", "anuncio_reduccion"];

/** Some recorders print L8 for other things, so one where the line has no signal needs a previa to bear it out. */
function isStray(run: Journey, row: number): boolean {
  if (signalAt(run, row) || signalsAhead(run, row, -LISTED_WITHIN_M, LISTED_WITHIN_M).length === 0) return false;
  if (run.once(sightingsOf).some((one) => atOneSignal(run, one.row, row))) return false;
  const previa = lastUpTo(run.events("L7"), row);
  if (previa === undefined || metresRun(run, previa, row) > PREVIA_REACH_M) return true;
  return signalsAhead(run, previa, 0, PREVIA_REACH_M).length > 0;
}

export const strayBalisesOf = (run: Journey): number[] => asfaEvents(run, "L8").filter((row) => isStray(run, row));

/** BTS mode stands for degraded BT where the recording gives no regime (RCF 5AP1.1.4.4). */
export function isUnderDegradedBlock(run: Journey, row: number): boolean {
  const byMode = run.stateAt("asfa_mode", row) === "BTS" && !run.samples.regime?.[row];
  return byMode || run.stateAt("regime", row) === "BT_DEGRADED";
}

/** Intermediate signals do not exist under degraded BT (RCF 4.4.2.3), nor for a train ordered to set back (3.6.2.3). */
export function isIgnored(run: Journey, row: number): boolean {
  const settingBack = stretchAt(rowsExcused(run, "reverse"), row) && stretchAt(run.course.legs, row)?.from !== 0;
  return Boolean((settingBack || isUnderDegradedBlock(run, row)) && signalAt(run, row)?.intermediate);
}

/** Under ETCS the signal counts again for a train that comes up to it on release speed (RCF 5AN1.1.1.2). */
function hasForce(run: Journey, row: number): boolean {
  const { cab_limit, cab_release } = run.samples;
  const released = run.stateAt("regime", row) !== "BCA" && (cab_limit?.[row] as number) <= (cab_release?.[row] || 0);
  return released || !stretchAt(run.once(cabPrevails), row);
}

/** Passing the end of the authority is the usual reason for a trip (RCF 5AN1.1.5.2). */
function unexplainedTrips(run: Journey): number[] {
  const trips = run.where("etcs_mode", "TR").map(({ from }) => from);
  const reasons = trips.length > 0 ? run.events(...TRIP_REASONS) : [];
  return trips.filter(
    (row) => row > 0 && !reasons.some((other) => Math.abs(run.secondsBetween(row, other)) <= SAME_TRIP_SECONDS),
  );
}

function placesAtStop(run: Journey): Pick<Pass, "row" | "by">[] {
  const stray = run.once(strayBalisesOf);
  const certain: Pick<Pass, "row" | "by">[] = [
    ...asfaEvents(run, "L8").flatMap((row) => (stray.includes(row) ? [] : { row, by: "balise" as const })),
    ...run.events("bca_stop_passed").map((row) => ({ row, by: "cab" as const })),
    ...unexplainedTrips(run).map((row) => ({ row, by: "trip" as const })),
  ];
  const seen = run
    .once(sightingsOf)
    .filter(({ row, aspect }) => aspect === "parada" && hasForce(run, row))
    .filter(({ row, fromLog }) => !certain.some((one) => atOneSignal(run, one.row, row, fromLog ? 200 : undefined)))
    .map(({ row, fromLog }) => ({ row, by: fromLog ? ("log" as const) : ("aspect" as const) }));
  return [...certain, ...seen].sort((a, b) => a.row - b.row);
}

export const isInCab = ({ by }: Pick<Pass, "by">): boolean => by === "cab" || by === "trip";

export function passesOf(run: Journey): Pass[] {
  const passes: Pass[] = [];
  for (const { row, by } of placesAtStop(run)) {
    const previous = passes.at(-1)?.row ?? -1;
    if ((previous >= 0 && atOneSignal(run, previous, row)) || isIgnored(run, row)) continue;
    const signal = signalAt(run, row);
    const aspect = run.once(sightingsOf).find((one) => atOneSignal(run, one.row, row))?.aspect;
    const halt = haltBefore(run, row, STOP_WITHIN_M);
    const braked = equipmentBrakeAfter(run, row, 0, 3) !== undefined;
    // A recorder that samples seldom may log the override on the row after the balise.
    const latestMs = run.time[row] + (braked ? 0 : stampLagS(run) * 1000);
    const override = lastUpTo(run.events("override"), run.rowAt(latestMs + 1) - 1) ?? -1;
    const order = ordersToPass(run, row, signal).find(
      (one) => isForSeveral(one) || !passes.some((pass) => pass.order === one),
    );
    let authority: Pass["authority"];
    if (order) authority = "order";
    else if (aspect && ALLOWING.includes(aspect)) authority = "aspect";
    else if (signal?.permissive && halt.made && !isInCab({ by })) authority = "permissive";
    passes.push({
      row,
      by,
      signal,
      aspect,
      tooLate: !authority && !isInCab({ by }) && changedTooLate(run, row, signal),
      halt,
      override: override > previous ? override : undefined,
      braked,
      order,
      authority,
    });
  }
  return passes;
}

/** Whether the override was selected in time, as far as the recorder can tell. */
export function wasOverridden(run: Journey, { override, row }: Pass, withinSeconds: number): boolean {
  if (override === undefined) return false;
  return (
    run.secondsBetween(override, row) <= withinSeconds || run.delayBetween(override, row).leastS < withinSeconds - 1e-9
  );
}
