/** The orders that let a train pass a signal at stop, or move again. */
import { labelKey } from "../../model/label.ts";
import type { Journey } from "../journey/journey.ts";
import type { OrderInForce } from "../journey/orders.ts";
import { metresFrom } from "../journey/places.ts";
import { metresRun } from "../journey/shift.ts";
import { AT_STATION_M } from "../journey/stops.ts";
import { nearestSignal, type Signal } from "./listed.ts";

/** Signals this close stand side by side, one for each track. */
const ABREAST_M = 30;
/** An order that names no place is for a signal this near to where the train was when it was given. */
const NEXT_SIGNAL_M = 1500;

export const isForSeveral = ({ kind, span }: OrderInForce): boolean =>
  kind !== "pass_signal" || (span !== undefined && span.from !== span.to);

/** An order for one signal is tied to it: by its id, or as the listed signal nearest to its kilometre. */
function isFor(run: Journey, order: OrderInForce, row: number, signal: Signal | undefined): boolean {
  const { span, fromMs } = order;
  const here = signal?.pk ?? run.pkAt(row);
  const reachM = AT_STATION_M + run.worstErrorM;
  const named = run.line.signals.filter(({ id }) => order.signal && labelKey(id) === labelKey(order.signal));
  if (named.length > 0 && here !== null)
    return named.some((one) => (signal ? one === signal : Math.abs(one.pk - here) * 1000 <= reachM));
  if (!span) {
    const placed = !isForSeveral(order) && fromMs >= run.time[0];
    return !placed || metresRun(run, Math.min(row, run.rowAt(fromMs)), row) <= NEXT_SIGNAL_M;
  }
  if (here === null) return true;
  const meant = signal && !isForSeveral(order) ? nearestSignal(run, row, AT_STATION_M, span.from) : undefined;
  return meant ? Math.abs(meant.pk - here) * 1000 <= ABREAST_M : metresFrom(span, here) <= reachM;
}

/** The orders for the signal on a row that were given by then, or up to some seconds later. */
export function ordersToPass(run: Journey, row: number, signal: Signal | undefined, laterSeconds = 0): OrderInForce[] {
  const ms = run.time[row];
  const latestMs = ms + (laterSeconds + (run.traits.timeStepS ?? 0)) * 1000;
  return run
    .orders("pass_signal", "pass_signals", "closed_station")
    .filter((order) => order.fromMs <= latestMs && ms < order.toMs && isFor(run, order, row, signal));
}

/** Whether an order given since a row lets the train move again at another. */
export function mayResume(run: Journey, since: number, departure: number): boolean {
  // Orders are often timed to the minute.
  const earliestMs = run.time[since] - 60_000;
  return run
    .orders("resume", "pass_signal", "reverse", "bca_off")
    .some(({ fromMs, toMs }) => fromMs >= earliestMs && fromMs <= run.time[departure] && toMs > run.time[departure]);
}
