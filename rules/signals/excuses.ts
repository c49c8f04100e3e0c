/** What may have allowed a pass for which the recording and the orders show no authority. */

import { phrase, type Sentence } from "../../model/phrase.ts";
import { ASFA_BUTTONS } from "../journey/cabs.ts";
import { speedAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { metresRun } from "../journey/shift.ts";
import { stoppedBetween } from "../journey/stops.ts";
import { doubtOfLineside, NO_ORDERS } from "../outcomes.ts";
import { CLOCKS_APART_SECONDS, loggedAspects } from "./aspect-log.ts";
import { ordersToPass } from "./authority.ts";
import { isInCab, isUnderDegradedBlock, type Pass, passesOf, wasOverridden } from "./passes.ts";

/** No aspect that sends an L8 and allows a pass allows more than this, in any rulebook. */
const FASTEST_ALLOWED_KMH = 50;
/** One order may cover the successive signals of a station (RCF 5.2.1.3). */
const SUCCESSIVE_SIGNALS_M = 3000;
/** The wait at a permissive signal (RCF 2.1.2.7). */
const PERMISSIVE_WAIT_SECONDS = 180;

const EXCUSES = {
  aspect: phrase(
    "the override was selected in time, and the signal may have shown an aspect that allows it",
    "se accionó el rebase a tiempo, y la señal pudo presentar una indicación que lo permite",
  ),
  overrideNotLogged: phrase(
    "the recorder is not known to log the override, and the signal may have shown an aspect that allows it",
    "no consta que el registrador grabe el rebase, y la señal pudo presentar una indicación que lo permite",
  ),
  stopNotSeen: phrase(
    "the signal is permissive, and the recording does not show whether the train stopped at it",
    "la señal es permisiva, y el registro no muestra si el tren se detuvo ante ella",
  ),
  maybePermissive: phrase(
    "the train waited as at a permissive signal, and the line does not list this one",
    "el tren esperó como ante una señal permisiva, y esta no figura en la línea",
  ),
  degradedBlock: phrase(
    "under degraded BT the driver ignores some signals, and this may be one of them",
    "con BT por anormalidad hay señales que se consideran inexistentes, y esta puede ser una de ellas",
  ),
  orderSoonAfter: phrase(
    "an order for this signal is timed just after the pass, and the two clocks may differ",
    "hay un telefonema para esta señal con hora poco posterior al rebase, y los dos relojes pueden diferir",
  ),
  otherTrip: phrase(
    "ETCS tripped the train, and the recording does not say why",
    "el ETCS pasó a modo Trip, y el registro no dice por qué",
  ),
  logClock: phrase(
    "the signal showed another aspect a little before or after, and the signalling's clock may differ from the recorder's",
    "la señal presentó otra indicación poco antes o después, y el reloj del enclavamiento puede diferir del del registrador",
  ),
};

/**
 * Without the override ASFA would have stopped the train, so running on speaks for one that was not logged.
 * A recorder that logs one of ASFA's buttons is taken to log them all.
 */
function unloggedOverride(run: Journey, { braked, halt, row }: Pass): boolean {
  if (braked || run.logs(...ASFA_BUTTONS)) return false;
  const brake = run.stateAt("brake", row);
  return brake
    ? brake !== "emergency"
    : halt.made === true && !stoppedBetween(run, row, run.rowAt(run.time[row] + 30_000));
}

function followsAnother(run: Journey, pass: Pass): boolean {
  const passes = run.once(passesOf);
  const earlier = passes[passes.indexOf(pass) - 1];
  if (!earlier || pass.braked || metresRun(run, earlier.row, pass.row) > SUCCESSIVE_SIGNALS_M) return false;
  return earlier.halt.made !== false || followsAnother(run, earlier);
}

/** Whether the cab was bringing the train to a stop just before a row. */
function wasToldToStop({ samples }: Journey, row: number): boolean {
  return samples.cab_target?.[row - 1] === 0 || (samples.cab_limit?.[row - 1] as number) < 10;
}

/** Undefined when nothing could have allowed it. Every lawful pass of a signal that shows stop begins with a stop. */
export function excuseOf(run: Journey, pass: Pass, overrideSeconds: number): Sentence | undefined {
  const { row, by, signal, aspect, halt, braked } = pass;
  const slow = (speedAt(run, row)?.least ?? 0) <= FASTEST_ALLOWED_KMH;
  const mayHaveStopped = halt.made ?? slow;
  const overridden = wasOverridden(run, pass, overrideSeconds);
  const { atMost } = CLOCKS_APART_SECONDS;
  if (by === "balise" && !aspect && slow && (mayHaveStopped || !signal?.intermediate)) {
    if (overridden) return EXCUSES.aspect;
    if (unloggedOverride(run, pass)) return EXCUSES.overrideNotLogged;
  }
  if (by === "trip" && !wasToldToStop(run, row)) return EXCUSES.otherTrip;
  if (by === "log" && signal && loggedAspects(run, signal, row, -atMost, atMost).length !== 1) return EXCUSES.logClock;
  if (signal?.permissive && mayHaveStopped && !isInCab(pass)) return EXCUSES.stopNotSeen;
  if (isUnderDegradedBlock(run, row) && !braked && (!signal || mayHaveStopped)) return EXCUSES.degradedBlock;
  const orderable = mayHaveStopped || (isInCab(pass) && overridden) || followsAnother(run, pass);
  if (!run.reference.orders && orderable) return NO_ORDERS;
  const soonAfter = ordersToPass(run, row, signal, atMost).some(({ fromMs }) => fromMs > run.time[row]);
  if (halt.made && !braked && soonAfter) return EXCUSES.orderSoonAfter;
  if (isInCab(pass)) return undefined;
  const waited = halt.rows && run.secondsOf(halt.rows) >= PERMISSIVE_WAIT_SECONDS;
  return waited && !signal && !braked ? EXCUSES.maybePermissive : doubtOfLineside(run, row);
}

/** The passes that surely nothing allowed. */
export function passesAtDanger(run: Journey, overrideSeconds: number): Pass[] {
  return run.once(passesOf).filter((pass) => !pass.authority && !excuseOf(run, pass, overrideSeconds));
}
