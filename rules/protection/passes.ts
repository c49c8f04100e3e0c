/** Every pass of a signal or stop point at stop, with whatever allowed it. */
import type { Sentence } from "../../model/phrase.ts";
import { textAt } from "../../model/samples.ts";
import type { Journey } from "../journey/journey.ts";
import type { OrderInForce } from "../journey/orders.ts";
import { metresFrom } from "../journey/places.ts";
import { AT_STATION_M } from "../journey/stops.ts";
import { lastUpTo } from "../kernels/stretches.ts";
import { doubtOfLineside } from "../outcomes.ts";
import { asfaEvents } from "./asfa.ts";

export interface Pass {
  row: number;
  by: "balise" | "aspect" | "bca";
  order: OrderInForce | undefined;
  /** Whether an order or the signal's own aspect allowed it. */
  authorised: boolean;
  /** Since the latest override that no earlier pass used up. */
  overrideSeconds: number | undefined;
  doubt: Sentence | undefined;
}

/** Rows this close tell of one signal. */
const SAME_SIGNAL = { seconds: 2, metres: 25 };
const PERMISSIVE = ["rebase_autorizado", "marcha_limitada", "anuncio_reduccion"];

function sameSignal(run: Journey, a: number, b: number): boolean {
  const seconds = Math.abs(run.secondsBetween(a, b));
  return (
    seconds <= SAME_SIGNAL.seconds ||
    (seconds <= 60 && run.rolledM(Math.min(a, b), Math.max(a, b)) <= SAME_SIGNAL.metres)
  );
}

function covers(run: Journey, { fromMs, toMs, span }: OrderInForce, row: number): boolean {
  const pk = run.pkAt(row);
  const near = !span || pk === null || metresFrom(span, pk) <= AT_STATION_M + run.worstErrorM;
  return near && fromMs <= run.time[row] + (run.traits.timeStepS ?? 0) * 1000 && run.time[row] < toMs;
}

export function passesOf(run: Journey): Pass[] {
  const showing = (...aspects: string[]) =>
    run.marked("aspect").filter((row) => aspects.includes(textAt(run.samples.aspect, row) as string));
  const balises = asfaEvents(run, "L8");
  const seen = showing("parada").filter(
    (row) => run.stateAt("regime", row) !== "BCA" && !balises.some((l8) => sameSignal(run, l8, row)),
  );
  const found = [
    ...balises.map((row) => ({ row, by: "balise" as const })),
    ...seen.map((row) => ({ row, by: "aspect" as const })),
    ...run.events("bca_stop_passed").map((row) => ({ row, by: "bca" as const })),
  ].sort((a, b) => a.row - b.row);
  const passes: Pass[] = [];
  for (const { row, by } of found) {
    const previous = passes.at(-1)?.row ?? -1;
    if (previous >= 0 && sameSignal(run, previous, row)) continue;
    const forSeveral = ({ kind, span }: OrderInForce) => kind !== "pass_signal" || (span && span.from !== span.to);
    const order = run
      .orders("pass_signal", "pass_signals", "closed_station")
      .find((one) => covers(run, one, row) && (forSeveral(one) || !passes.some((pass) => pass.order === one)));
    const override = lastUpTo(run.events("override"), run.rowAt(run.time[row] + 1) - 1) ?? -1;
    passes.push({
      row,
      by,
      order,
      authorised: Boolean(order) || showing(...PERMISSIVE).some((other) => sameSignal(run, other, row)),
      overrideSeconds: override > previous ? run.secondsBetween(override, row) : undefined,
      doubt: by === "bca" ? undefined : doubtOfLineside(run, row),
    });
  }
  return passes;
}

export function wasOverridden(run: Journey, { overrideSeconds }: Pass, withinSeconds: number): boolean {
  return overrideSeconds !== undefined && overrideSeconds <= withinSeconds + (run.traits.timeStepS ?? 0);
}

/** A pass that nothing allowed. On ASFA a timely override leaves it open, since some aspects allow that. */
export function isAtDanger(run: Journey, pass: Pass, overrideSeconds: number): boolean {
  const overrideCounts = pass.by !== "bca" || run.reference.orders === undefined;
  return !pass.authorised && !(overrideCounts && wasOverridden(run, pass, overrideSeconds));
}

/** Whether an order given since a row lets the train move again at another. */
export function mayResume(run: Journey, since: number, departure: number): boolean {
  // Orders are often timed to the minute.
  const earliestMs = run.time[since] - 60_000;
  return run
    .orders("resume", "pass_signal", "reverse", "bca_off")
    .some(({ fromMs, toMs }) => fromMs >= earliestMs && fromMs <= run.time[departure] && toMs > run.time[departure]);
}
