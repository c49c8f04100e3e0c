import { perObject } from "../../model/cache.ts";
import type { Order, OrderKind } from "../../model/order.ts";
import type { Span } from "../kernels/profile.ts";

/** An order with its hours and kilometres worked out. */
export interface Notice extends Order {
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

function toNotice(order: Order): Notice {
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
  const notices = new Map<string | undefined, Notice[]>();
  for (const notice of orders.map(toNotice)) {
    const others = notices.get(notice.train);
    if (others) others.push(notice);
    else notices.set(notice.train, [notice]);
  }
  return notices;
});

/** The orders that concern a run, oldest first. For a train with no number, any order might. */
export function noticesFor(orders: Order[], line: string, train: string | undefined, fromMs: number, toMs: number) {
  const notices = byTrain(orders);
  return (train === undefined ? [...notices.values()] : [notices.get(undefined), notices.get(train)])
    .flatMap((some) => some?.filter((notice) => notice.fromMs <= toMs && notice.toMs > fromMs) ?? [])
    .filter((notice) => (notice.line ?? line) === line)
    .sort((a, b) => a.fromMs - b.fromMs);
}
