import { perObject } from "../../model/cache.ts";
import type { Order, OrderKind } from "../../model/order.ts";
import type { Span } from "../kernels/limit-table.ts";

/** An order with its hours and kilometres worked out. */
export interface OrderInForce extends Order {
  fromMs: number;
  toMs: number;
  span: Span | undefined;
  /** How a finding names it. */
  name: string;
}

/** Train numbers come round every day, so an order with no end must not excuse tomorrow's train. */
const OPEN_ORDER_MS = 12 * 3_600_000;
const RESTRICTIONS: OrderKind[] = ["speed", "adjacent_works", "hot_box", "detector_out", "regime", "check_switches"];

/** When an order stops being in force, in milliseconds since 1970. */
export function endOfOrder({ time, until, kind, train }: Order): number {
  if (until) return Date.parse(until);
  return !train && RESTRICTIONS.includes(kind) ? Number.POSITIVE_INFINITY : Date.parse(time) + OPEN_ORDER_MS;
}

function inForce(order: Order): OrderInForce {
  const from = order.pk_from ?? order.pk_to;
  return {
    ...order,
    fromMs: Date.parse(order.time),
    toMs: endOfOrder(order),
    span: from === undefined ? undefined : { from, to: order.pk_to ?? from },
    name: order.reference ?? `${order.kind} ${order.time}`,
  };
}

const byTrain = perObject((orders: Order[]) => {
  const ordersInForce = new Map<string | undefined, OrderInForce[]>();
  for (const order of orders.map(inForce)) {
    const others = ordersInForce.get(order.train);
    if (others) others.push(order);
    else ordersInForce.set(order.train, [order]);
  }
  return ordersInForce;
});

/** The orders that concern a run, oldest first. For a train with no number, any order might. */
export function ordersFor(orders: Order[], line: string, train: string | undefined, fromMs: number, toMs: number) {
  const ordersInForce = byTrain(orders);
  return (train === undefined ? [...ordersInForce.values()] : [ordersInForce.get(undefined), ordersInForce.get(train)])
    .flatMap((some) => some?.filter((order) => order.fromMs <= toMs && order.toMs > fromMs) ?? [])
    .filter((order) => (order.line ?? line) === line)
    .sort((a, b) => a.fromMs - b.fromMs);
}
