/** What signal aspects order, and the limits over the switches after a start. None holds under BCA. */
import type { Aspect } from "../../model/channels.ts";
import { textAt } from "../../model/samples.ts";
import type { Journey } from "../journey/journey.ts";
import { rowReaching } from "../journey/places.ts";
import { departuresOf, originOf } from "../journey/stops.ts";
import { type Limit, passage } from "../kernels/limit-table.ts";
import { clip, type Stretch, stretchAt, subtract } from "../kernels/stretches.ts";
import { noChannel, notInLine } from "../needs.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
import { lowerInZones } from "./pieces.ts";

/** The rows on which lineside signals surely have force. */
function underLineside(run: Journey): Stretch[] {
  const maybeBca = run.assumptions.unrecorded.regime.includes("BCA") ? [undefined] : [];
  return subtract([run.whole], run.where("regime", "BCA", ...maybeBca));
}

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

export function startLimits(run: Journey, ceiling: Ceiling, { switches, station_reach_m }: OverspeedFigures): void {
  if (!switches) return;
  if (run.line.switches.length === 0) {
    ceiling.unknown.push({ cause: "switches", missing: notInLine("switches") });
    return;
  }
  const { leaving_origin, after_start } = switches;
  const origin = leaving_origin && run.once(originOf);
  if (origin) {
    lowerOverSwitches(
      run,
      ceiling,
      origin.row,
      { ...leaving_origin, cause: "switches", doubt: origin.doubt },
      station_reach_m,
    );
  }
  if (!after_start) return;
  for (const row of run.once(departuresOf)) {
    lowerOverSwitches(run, ceiling, row, { ...after_start, cause: "switches" }, station_reach_m);
  }
}

const WARNINGS = ["anuncio_parada", "anuncio_parada_inmediata"];

export function signalLimits(run: Journey, ceiling: Ceiling, figures: OverspeedFigures): void {
  const { aspects, switches, station_reach_m: reachM } = figures;
  if (!aspects) return;
  const signals = run.marked("aspect");
  const lineside = run.once(underLineside);
  if (signals.length === 0 && lineside.length > 0)
    ceiling.unknown.push({ cause: "signal", missing: noChannel("aspect") });
  const aspectAt = (row: number) => textAt(run.samples.aspect, row) as Aspect;
  const screenAt = (row: number) => run.samples.aspect_speed?.[row] || undefined;
  signals.forEach((row, i) => {
    const inForce = stretchAt(lineside, row);
    if (!inForce) return;
    // Across a gap or a reversal, the next signal logged may not be the next one on the line.
    const limitRow = Math.min(inForce.to, stretchAt(run.course.legs, row)?.to ?? 0);
    const next = signals[i + 1] < limitRow && !run.hasGap(row, signals[i + 1]) ? signals[i + 1] : undefined;
    const twice = switches?.after_two_warnings;
    if (twice && next && WARNINGS.includes(aspectAt(row)) && WARNINGS.includes(aspectAt(next))) {
      const limit = { ...twice, kmh: screenAt(next) ?? twice.kmh, cause: "switches" };
      lowerOverSwitches(run, ceiling, next, limit, reachM, signals[i + 2]);
    }
    const order = Object.hasOwn(aspects, aspectAt(row)) ? aspects[aspectAt(row)] : undefined;
    const kmh = screenAt(row) ?? order?.kmh;
    if (!order) return;
    if (kmh === undefined) {
      ceiling.unknown.push({ cause: "signal", missing: noChannel("aspect_speed") });
      return;
    }
    const limit = { kmh, cause: "signal", article: order.article, source: aspectAt(row) };
    for (const where of order.where) {
      if (where === "to_last_switch" || where === "to_next_signal") {
        const ahead = stationAhead(run, row, reachM);
        const end =
          where === "to_last_switch"
            ? ahead?.cleared
            : Math.min(ahead?.reached ?? 0, stretchAt(run.moving, row)?.to ?? 0);
        const lifted =
          next && (where === "to_next_signal" || order.unless_next?.includes(aspectAt(next))) ? next : limitRow;
        ceiling.during({ from: row, to: Math.max(row + 1, Math.min(end ?? 0, lifted)) }, limit);
      } else if (next && !order.unless_next?.includes(aspectAt(next))) {
        if (where === "next_signal") ceiling.at(next, limit);
        else lowerOverSwitches(run, ceiling, next, limit, reachM, signals[i + 2]);
      }
    }
  });
}
