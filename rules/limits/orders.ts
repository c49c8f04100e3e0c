/** Speeds notified to the driver. */

import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { otherPeriodsOf } from "../../model/timing.ts";
import type { Journey } from "../journey/journey.ts";
import { type OrderInForce, ordersFor } from "../journey/orders.ts";
import { hoursOf, rowsIn } from "../journey/places.ts";
import { type Limit, passage, type Span } from "../kernels/limit-table.ts";
import { clip, type Stretch } from "../kernels/stretches.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
import { secondsToComply } from "./ltv-doubts.ts";
import { lowerInZones, UNKNOWN_TRACK } from "./pieces.ts";

const UNKNOWN_TRAIN: Sentence = phrase(
  "the order is for one train, and the recording does not say which train this is",
  "el telefonema es para un tren concreto, y el registro no dice qué tren es este",
);

/** The parts of `spans` that lie inside `within`. */
export function spansWithin<S extends Span>(spans: S[], within: Span): S[] {
  const [low, high] = passage(within, 1);
  return spans.flatMap((span) => {
    const [from, to] = passage(span, 1);
    return from <= high && to >= low ? { ...span, from: Math.max(from, low), to: Math.min(to, high) } : [];
  });
}

const EVERYWHERE = { from: -1e6, to: 1e6 };

const CLOCK_RESET: Sentence = phrase(
  "The recorder's clock was reset, so it is not known which orders were in force. Give the clock's offset in the profile.",
  "El reloj del registrador se reinició, y no se sabe qué telefonemas estaban en vigor. Indique el desfase del reloj en el perfil.",
);

/** The rows on which an order binds. One that reaches a train already too fast binds once the train could have braked. */
function bindingHours(run: Journey, order: OrderInForce, limitKmh: number): Stretch {
  const hours = hoursOf(run, order);
  if (hours.from === 0 || hours.from >= run.length) return hours;
  const kmh = run.greatestKmh[run.speedsAround(hours.from)[0]];
  return { from: Math.min(hours.to, run.rowAt(order.fromMs + 1000 * secondsToComply(kmh, limitKmh))), to: hours.to };
}

/** A speed order that holds under another setting of the clock, and not under this one, may have been broken. */
function doubtClock(run: Journey, ceiling: Ceiling): void {
  for (const [fromMs, toMs] of otherPeriodsOf(run)) {
    for (const order of ordersFor(run.reference.orders ?? [], run.line.id, run.number, fromMs, toMs)) {
      if (order.speed === undefined || run.orders(order.kind).includes(order)) continue;
      const rows = order.span && run.located ? rowsIn(run, order.span, "possibly", run.train.lengthM) : [run.whole];
      ceiling.unknownAbove(rows, order.speed, CLOCK_RESET);
    }
  }
}

export function orderLimits(run: Journey, ceiling: Ceiling, { notified = {}, switches = {} }: OverspeedFigures): void {
  const { line } = run;
  doubtClock(run, ceiling);
  const apply = (order: OrderInForce, figure: Limit, spans: (Span & { track?: string })[] | undefined) => {
    const doubt = order.train && run.number === undefined ? UNKNOWN_TRAIN : undefined;
    const limit = { ...figure, source: order.name, doubt };
    const hours = bindingHours(run, order, figure.kmh);
    if (spans) {
      lowerInZones(
        run,
        ceiling,
        hours,
        spans.map(({ from, to, track }) => ({ from, to, track: order.track ?? track, limit })),
      );
      return;
    }
    for (const step of clip(run.steps("track"), hours)) {
      if (!order.track || order.track === step.value) ceiling.during(step, limit);
      else if (!step.value) ceiling.during(step, { ...limit, doubt: UNKNOWN_TRACK });
    }
  };
  const speedKinds = ["speed", "test", "movement_authority", "adjacent_works", "hot_box", "detector_out"] as const;
  for (const order of run.orders(...speedKinds)) {
    const spans = order.span && [order.span];
    const implied = notified[order.kind as keyof typeof notified];
    if (implied) apply(order, { ...implied, cause: "order" }, spans);
    if (order.speed !== undefined) apply(order, { kmh: order.speed, cause: "order" }, spans);
    if (order.kind === "adjacent_works" && notified.adjacent_works_confined) {
      const confined = spansWithin([...line.tunnels, ...line.viaducts], order.span ?? EVERYWHERE);
      apply(order, { ...notified.adjacent_works_confined, cause: "order" }, confined);
    }
  }
  for (const order of run.orders("pass_signals", "check_switches", "closed_station")) {
    if (!order.span) continue;
    const overSwitches = switches[order.kind === "pass_signals" ? "pass_signals" : "check_switches"];
    if (overSwitches) apply(order, { ...overSwitches, cause: "switches" }, spansWithin(line.switches, order.span));
    if (order.kind === "closed_station" && switches.closed_station) {
      apply(order, { ...switches.closed_station, cause: "switches" }, [order.span]);
    }
  }
}
