/** From kilometres to rows. */
import type { OrderKind } from "../../model/order.ts";
import { passage, type Span } from "../kernels/limit-table.ts";
import { around, clip, episodes, firstReaching, type Stretch, stretchAt, union } from "../kernels/stretches.ts";
import type { Leg } from "./legs.ts";
import type { OrderInForce } from "./orders.ts";
import type { Witness } from "./witness.ts";

/** Positions inside a leg rise only roughly, so a search by halves leaves this much to a scan. */
const SEARCH_MARGIN_KM = 0.1;

/** The first row of a leg at or past a point of its rising scale. */
export function rowReaching({ pk }: Witness, leg: Leg, x: number): number {
  return firstReaching(pk, leg, x, leg.sign || 1);
}

/**
 * The rows on which the train is in a span: its head, or with `lengthM` any part of it. Given the
 * error of the position, it is `surely` there to be accused, and `possibly` there to be excused.
 */
export function rowsIn(run: Witness, span: Span, how: "surely" | "possibly", lengthM = 0): Stretch[] {
  const { pk, samples } = run;
  const marginKm = SEARCH_MARGIN_KM + run.worstErrorM / 1000;
  const [low, high] = passage(span, 1);
  const reachKm = marginKm + lengthM / 1000;
  if (high + reachKm < run.course.lowPk || low - reachKm > run.course.highPk) return [];
  const widen = how === "surely" ? -0.001 : 0.001;
  const edgeKm = how === "surely" ? 0 : 1e-9;
  return union(
    run.course.legs.flatMap((leg) => {
      const [enters, leaves] = passage(span, leg.sign, lengthM);
      const near = { from: rowReaching(run, leg, enters - marginKm), to: rowReaching(run, leg, leaves + marginKm) };
      return episodes([near], (row) => {
        const x = pk[row] * (leg.sign || 1);
        const errorKm = widen * (samples.pk_error?.[row] || 0);
        return Number.isNaN(x) ? undefined : x + errorKm >= enters && x - errorKm < leaves + edgeKm;
      });
    }),
  );
}

export function hoursOf(run: Witness, { fromMs, toMs }: OrderInForce): Stretch {
  return { from: run.rowAt(fromMs), to: run.rowAt(toMs) };
}

/** The rows that an order may cover. One that names a single point, or cannot be placed, covers its hours. */
export function rowsUnder(run: Witness, order: OrderInForce, lengthM = 0): Stretch[] {
  const { span } = order;
  const hours = hoursOf(run, order);
  return span && span.from !== span.to && run.located ? clip(rowsIn(run, span, "possibly", lengthM), hours) : [hours];
}

export function rowsExcused(run: Witness, ...kinds: OrderKind[]): Stretch[] {
  return union(run.orders(...kinds).flatMap((order) => rowsUnder(run, order, run.train.lengthM)));
}

/** Each whole passage of the head through a span, from the last row before it to the first after it. */
export function passagesThrough(run: Witness, span: Span): Stretch[] {
  const errorKm = run.worstErrorM / 1000;
  return run.course.legs.flatMap((leg) => {
    const [enters, leaves] = passage(span, leg.sign);
    const from = rowReaching(run, leg, enters - errorKm);
    // Rows with no position prove no passage, so it ends only where the train is seen beyond the span.
    const [, to] = around(run.pk, rowReaching(run, leg, leaves + errorKm));
    return leg.sign !== 0 && from > leg.from && to < leg.to ? { from: from - 1, to: to + 1 } : [];
  });
}

/** Some of `stretches`, without the rows whose position is not known. */
export function located(run: Witness, stretches: Stretch[]): Stretch[] {
  if (!run.located || !run.course.partlyLost) return stretches;
  return episodes(stretches, (row) => (Number.isNaN(run.pk[row]) ? Number.isNaN(run.speed[row]) && undefined : true));
}

/** Whether something that may be on one track only is surely on the train's. */
export function isOnTrack(run: Witness, row: number, { track }: { track?: string }): boolean {
  return !track || track === stretchAt(run.steps("track"), row)?.value;
}

/** How far a point lies from a span, in metres; 0 inside it. */
export function metresFrom({ from, to }: Span, pk: number): number {
  return 1000 * Math.max(0, Math.min(from, to) - pk, pk - Math.max(from, to));
}
