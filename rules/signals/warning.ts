/** Whether the driver was warned of a signal at stop in time. */

import type { Journey } from "../journey/journey.ts";
import { metresRun } from "../journey/shift.ts";
import { stoppedBetween } from "../journey/stops.ts";
import { stretchAt } from "../kernels/stretches.ts";
import { loggedAspects } from "./aspect-log.ts";
import { atOneSignal, type Indication, indicationsOf, PREVIA_REACH_M, placeOfIndication } from "./indications.ts";
import { AT_SIGNAL_M, LONGEST_BLOCK_M, type Signal, signalAt, signalsAhead } from "./listed.ts";

/** What a driver who was not warned can be asked for. */
const REACTION_SECONDS = 3;
const BRAKING_MS2 = 0.7;

const isClear = (one: Indication | undefined) => one?.means === "clear" || one?.means === "conditional";

function speedMs(run: Journey, row: number): number {
  return Math.max(0, ...run.speedsAround(row).map((other) => run.greatestKmh[other] ?? 0)) / 3.6;
}

/** The indications before a row, latest first, leaving out the row's own signal. */
function before(run: Journey, row: number): Indication[] {
  const place = placeOfIndication(run, row);
  const recent = run.once(indicationsOf).slice(Math.max(0, place - 4), place);
  return recent.filter((one) => one.means !== "stop" || !atOneSignal(run, one.row, row)).reverse();
}

/** Whether the last that the signals had told the driver, before a row, was that the line was clear. */
export function wasUnwarned(run: Journey, row: number): boolean {
  const [last, earlier] = before(run, row);
  if (!isClear(last) || stoppedBetween(run, last.row, row)) return false;
  if (stretchAt(run.course.legs, last.row) !== stretchAt(run.course.legs, row) || run.hasGap(last.row, row))
    return false;
  const metres = metresRun(run, last.row, row);
  // A signal in between, of which nothing was logged, may have been the warning.
  const between = signalsAhead(run, last.row, AT_SIGNAL_M, metres - AT_SIGNAL_M - run.worstErrorM);
  if (metres > LONGEST_BLOCK_M || between.length > 0) return false;
  if (!earlier || isClear(earlier) || last.aspect || signalAt(run, last.row)) return true;
  // On older track a protected level crossing sends an L3 too, and that does not cancel a warning.
  const here = run.pkAt(last.row);
  const byCrossing = run.line.level_crossings?.some(({ pk }) => here !== null && Math.abs(pk - here) < 2);
  return metres <= PREVIA_REACH_M && !byCrossing && !run.events("L7").includes(row);
}

/** RD 929/2020 annex IV, 4.4 and 4.5: the signal went to stop without leaving time to stop before it. */
export function changedTooLate(run: Journey, row: number, signal: Signal | undefined): boolean {
  const ms = speedMs(run, row);
  const neededS = REACTION_SECONDS + ms / (2 * BRAKING_MS2);
  const [last] = before(run, row);
  if (last?.means === "previa") {
    const fromMs = speedMs(run, last.row);
    const neededM = fromMs * REACTION_SECONDS + fromMs ** 2 / (2 * BRAKING_MS2);
    return wasUnwarned(run, last.row) && neededM > metresRun(run, last.row, row);
  }
  const logged = signal ? loggedAspects(run, signal, row, -neededS, 0) : [];
  return wasUnwarned(run, row) || logged.some((aspect) => aspect !== "parada" && aspect !== "rebase_autorizado");
}
