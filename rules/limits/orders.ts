/** Speeds notified to the driver. */

import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import type { OrderInForce } from "../journey/orders.ts";
import { hoursOf } from "../journey/places.ts";
import { type Limit, passage, type Span } from "../kernels/limit-table.ts";
import { clip } from "../kernels/stretches.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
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

export function orderLimits(run: Journey, ceiling: Ceiling, { notified = {}, switches = {} }: OverspeedFigures): void {
  const { line } = run;
  const apply = (order: OrderInForce, figure: Limit, spans: (Span & { track?: string })[] | undefined) => {
    const doubt = order.train && run.number === undefined ? UNKNOWN_TRAIN : undefined;
    const limit = { ...figure, source: order.name, doubt };
    const hours = hoursOf(run, order);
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
