/** The stops that were made for a signal, and not at a platform. */
import type { Journey } from "../journey/journey.ts";
import { metresRun } from "../journey/shift.ts";
import { stopsOf } from "../journey/stops.ts";
import { lastUpTo, type Stretch, stretchAt } from "../kernels/stretches.ts";
import { PREVIA_REACH_M, sightingsOf } from "./indications.ts";
import { signalsAhead } from "./listed.ts";

export interface SignalStop extends Stretch {
  /** The figure that its screen then showed. */
  kmh?: number;
}

/** How far before a signal a train waits. */
export const WAITS_WITHIN_M = 200;
/** A train that stands this near to a station's kilometre, or its own length, may be at the platform. */
const PLATFORM_M = 300;

function isAtPlatform(run: Journey, row: number): boolean {
  const here = run.pkAt(row) as number;
  const sign = stretchAt(run.course.legs, row)?.sign ?? 0;
  const reachM = Math.max(PLATFORM_M, run.train.lengthM ?? 0) + run.worstErrorM;
  const places = [...run.line.stations, ...(run.train.stops ?? [])];
  // A train beyond the station's kilometre is drawn up to its exit signal.
  return places.some(({ pk }) => {
    const shortM = pk === undefined ? Number.NaN : (pk - here) * sign * 1000;
    return shortM <= reachM && shortM >= -2 * reachM;
  });
}

export function signalStopsOf(run: Journey): SignalStop[] {
  return run.once(stopsOf).flatMap((stop) => {
    if (stop.from === 0 || run.pkAt(stop.from) === null) return [];
    const previa = lastUpTo(run.events("L7"), stop.from);
    const warned = previa !== undefined && run.secondsBetween(previa, stop.from) < 300;
    const listed = signalsAhead(run, stop.from, 0, WAITS_WITHIN_M).length > 0;
    if (!listed && !(warned && metresRun(run, previa, stop.from) <= PREVIA_REACH_M)) return [];
    if (isAtPlatform(run, stop.from)) return [];
    const next = run.once(sightingsOf).find(({ row }) => row >= stop.to);
    const kmh = next?.kmh && metresRun(run, stop.from, next.row) <= PREVIA_REACH_M ? next.kmh : undefined;
    return { ...stop, kmh };
  });
}

/** A stop at the entry signal is not the booked one, however near to the station. */
export function isHeldShortOf(run: Journey, row: number, stationPk: number): boolean {
  const shortKm = (stationPk - (run.pkAt(row) ?? stationPk)) * (stretchAt(run.course.legs, row)?.sign ?? 0);
  return (
    shortKm * 1000 > Math.max(PLATFORM_M, run.train.lengthM ?? 0) &&
    stretchAt(run.once(signalStopsOf), row) !== undefined
  );
}
