/** What signal aspects order, and the limits over the switches after a start. None holds where the cab prevails. */

import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { rowReaching } from "../journey/places.ts";
import { metresRun, rowAfter } from "../journey/shift.ts";
import { departuresOf, originOf } from "../journey/stops.ts";
import { underLineside } from "../journey/supervision.ts";
import { type Limit, passage } from "../kernels/limit-table.ts";
import { clip, stretchAt } from "../kernels/stretches.ts";
import { noChannel, notInLine } from "../needs.ts";
import { signalStopsOf, WAITS_WITHIN_M } from "../signals/held.ts";
import {
  atOneSignal,
  indicationsOf,
  PREVIA_REACH_M,
  placeOfIndication,
  type Sighting,
  sightingsOf,
} from "../signals/indications.ts";
import { AT_SIGNAL_M, LONGEST_BLOCK_M, signalsAhead } from "../signals/listed.ts";
import { isIgnored, passesOf } from "../signals/passes.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
import { lowerInZones } from "./pieces.ts";

const INDICATOR = phrase(
  "an indicator at the switches may have shown a higher speed",
  "una señal indicadora de posición de agujas pudo ordenar una velocidad mayor",
);

/** The switches from a row to the next signal or the end of the station, and the rows until the tail is over them. */
function stationAhead(run: Journey, row: number, reachM: number, nextSignal?: number) {
  const leg = stretchAt(run.course.legs, row);
  const pk = run.pkAt(row);
  if (!leg?.sign || pk === null) return undefined;
  const here = pk * leg.sign;
  const signalPk = nextSignal !== undefined && nextSignal < leg.to ? run.pkAt(nextSignal) : null;
  const end = Math.min(here + reachM / 1000, signalPk === null ? Number.POSITIVE_INFINITY : signalPk * leg.sign);
  const switches = run.line.switches.filter((span) => {
    const [enters] = passage(span, leg.sign);
    return enters >= here && enters < end;
  });
  const clear = Math.max(here, ...switches.map((span) => passage(span, leg.sign, run.train.lengthM)[1]));
  return { switches, cleared: rowReaching(run, leg, clear), reached: rowReaching(run, leg, end), leg };
}

function lowerOverSwitches(run: Journey, ceiling: Ceiling, row: number, limit: Limit, reachM: number, next?: number) {
  const ahead = stationAhead(run, row, reachM, next);
  if (!ahead) return;
  const zones = ahead.switches.map(({ from, to, track, id }) => ({ from, to, track, limit: { ...limit, source: id } }));
  const within = { from: row, to: Math.min(ahead.leg.to, ahead.cleared + 1) };
  for (const stretch of clip(run.once(underLineside), within)) lowerInZones(run, ceiling, stretch, zones);
}

/** The row on which the train reaches the first listed signal more than some metres ahead. */
function rowOfListedSignal(run: Journey, row: number, beyondM: number): number | undefined {
  const leg = stretchAt(run.course.legs, row);
  const [next] = signalsAhead(run, row, beyondM + run.worstErrorM, Number.POSITIVE_INFINITY);
  return next && leg?.sign ? rowReaching(run, leg, next.pk * leg.sign) : undefined;
}

/** The list may lack a signal, so an aspect, or a balise too far before the listed one to be its previa, comes first. */
function rowOfNextSignal(run: Journey, row: number): number | undefined {
  const inList = rowOfListedSignal(run, row, AT_SIGNAL_M);
  const listed = inList !== undefined && metresRun(run, row, inList - 1) <= LONGEST_BLOCK_M ? inList : undefined;
  const seen = run
    .once(indicationsOf)
    .slice(placeOfIndication(run, row + 1))
    .find(
      (one) =>
        !atOneSignal(run, row, one.row) &&
        (one.aspect || signalsAhead(run, one.row, -AT_SIGNAL_M, PREVIA_REACH_M).length === 0),
    );
  return seen && listed !== undefined ? Math.min(listed, seen.row) : (listed ?? seen?.row);
}

export function startLimits(run: Journey, ceiling: Ceiling, { switches, station_reach_m }: OverspeedFigures): void {
  if (!switches) return;
  if (run.line.switches.length === 0) {
    ceiling.unknown.push({ cause: "switches", missing: notInLine("switches") });
    return;
  }
  const lower = (row: number, limit: Omit<Limit, "cause">, next?: number) =>
    lowerOverSwitches(run, ceiling, row, { ...limit, cause: "switches" }, station_reach_m, next);
  const { leaving_origin, after_start, after_signal_stop } = switches;
  const origin = leaving_origin && run.once(originOf);
  if (origin) lower(origin.row, { ...leaving_origin, doubt: origin.doubt });
  if (after_start) for (const row of run.once(departuresOf)) lower(row, after_start);
  if (!after_signal_stop) return;
  for (const { to, kmh } of run.once(signalStopsOf)) {
    if (to === run.length) continue;
    const limit = kmh ? { ...after_signal_stop, kmh } : { ...after_signal_stop, doubt: INDICATOR };
    lower(to, limit, rowOfListedSignal(run, to, WAITS_WITHIN_M));
  }
}

/** From a permissive signal passed at stop to the next signal, and over the switches after that one. */
export function permissiveLimits(run: Journey, ceiling: Ceiling, figures: OverspeedFigures): void {
  const { after_permissive, switches, station_reach_m } = figures;
  if (!after_permissive) return;
  for (const { row, signal, order, halt } of run.once(passesOf)) {
    // A train that ran past without stopping is judged for that, and not for its speed as it brakes.
    if (!signal?.permissive || halt.made === false || (order?.speed ?? 0) > after_permissive.kmh) continue;
    const legEnd = stretchAt(run.course.legs, row)?.to ?? run.length;
    const next = rowOfNextSignal(run, row);
    const to = Math.min(legEnd, next ?? rowAfter(run, row, station_reach_m));
    ceiling.during({ from: row, to }, { ...after_permissive, cause: "signal", source: signal.id });
    const over = switches?.after_permissive;
    if (!over || next === undefined || next >= legEnd) continue;
    const end = rowOfListedSignal(run, next, AT_SIGNAL_M);
    lowerOverSwitches(run, ceiling, next, { ...over, cause: "switches" }, station_reach_m, end);
  }
}

const isWarning = ({ aspect }: Sighting) => aspect === "anuncio_parada" || aspect === "anuncio_parada_inmediata";

export function signalLimits(run: Journey, ceiling: Ceiling, figures: OverspeedFigures): void {
  const { aspects, switches, station_reach_m: reachM } = figures;
  if (!aspects) return;
  const signals = run.once(sightingsOf);
  const lineside = run.once(underLineside);
  if (signals.length === 0 && lineside.length > 0)
    ceiling.unknown.push({ cause: "signal", missing: noChannel("aspect") });
  signals.forEach((signal, i) => {
    const { row, aspect } = signal;
    const order = Object.hasOwn(aspects, aspect) ? aspects[aspect] : undefined;
    const inForce = (order || isWarning(signal)) && stretchAt(lineside, row);
    if (!inForce || isIgnored(run, row)) return;
    // Across a gap or a reversal, the next signal logged may not be the next one on the line.
    const limitRow = Math.min(inForce.to, stretchAt(run.course.legs, row)?.to ?? 0);
    const next = signals[i + 1]?.row < limitRow && !run.hasGap(row, signals[i + 1].row) ? signals[i + 1] : undefined;
    const twice = switches?.after_two_warnings;
    if (twice && next && isWarning(signal) && isWarning(next)) {
      const limit = { ...twice, kmh: next.kmh ?? twice.kmh, cause: "switches" };
      lowerOverSwitches(run, ceiling, next.row, limit, reachM, signals[i + 2]?.row);
    }
    if (!order) return;
    const kmh = signal.kmh ?? order.kmh;
    if (kmh === undefined) {
      ceiling.unknown.push({ cause: "signal", missing: noChannel("aspect_speed") });
      return;
    }
    // The signalling's log does not give the figure on a screen.
    const doubt = signal.fromLog && order.where.includes("next_switches") ? INDICATOR : undefined;
    const limit = { kmh, cause: "signal", article: order.article, source: aspect, doubt };
    const lifts = next && order.unless_next?.includes(next.aspect);
    for (const where of order.where) {
      if (where === "to_last_switch" || where === "to_next_signal") {
        const ahead = stationAhead(run, row, reachM);
        const stops = stretchAt(run.moving, row)?.to ?? 0;
        const end = where === "to_last_switch" ? ahead?.cleared : Math.min(ahead?.reached ?? 0, stops);
        const lifted = next && (where === "to_next_signal" || lifts) ? next.row : limitRow;
        ceiling.during({ from: row, to: Math.max(row + 1, Math.min(end ?? 0, lifted)) }, limit);
      } else if (next && !lifts) {
        if (where === "next_signal") ceiling.at(next.row, limit);
        else lowerOverSwitches(run, ceiling, next.row, limit, reachM, signals[i + 2]?.row);
      }
    }
  });
}
