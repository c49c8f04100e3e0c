import { groupBy } from "../../../model/group.ts";
import { labelKey } from "../../../model/label.ts";
import type { Line } from "../../../model/line.ts";
import { noteOf } from "../../../model/note.ts";
import type { Order } from "../../../model/order.ts";
import { phrase } from "../../../model/phrase.ts";
import type { QualityNote, Run } from "../../../model/run.ts";
import { DAY_MS } from "../../../model/time-zone.ts";
import { endOfOrder } from "../../../rules/catalogue.ts";
import { hoursOf, isNear, possibleHoursOf, someOf, utcDay } from "./common.ts";

type OrderFinder = (
  run: Run,
  lines: Line[],
  train: string | undefined,
  complete: boolean | undefined,
  notes: QualityNote[],
) => Order[] | undefined;

const OTHER_DAYS = phrase(
  "None of the orders supplied is for this day, so the run was checked as having had none.",
  "Ninguno de los telefonemas aportados es de este día, así que la circulación se comprobó como si no hubiera tenido ninguno.",
);

const linesOf = (orders: { order: Order }[]): string => someOf(orders.map(({ order }) => order.line ?? ""));

export function orderFinder(all: Order[]): OrderFinder {
  const timed = all.map((order, place) => ({
    order,
    place,
    line: labelKey(order.line ?? ""),
    fromMs: Date.parse(order.time),
    toMs: endOfOrder(order),
  }));
  // A possession concerns every train, whoever holds it.
  const byTrain = groupBy(timed, ({ order }) => (order.kind === "possession" ? "" : labelKey(order.train ?? "")));
  const days = new Set(timed.map(({ line, fromMs }) => `${line}/${utcDay(fromMs)}`));
  const named = new Set(timed.map(({ line }) => line));
  return (run, lines, train, complete, notes) => {
    const [startMs, endMs] = hoursOf(run);
    const ids = new Map([["", undefined], ...lines.map(({ id }) => [labelKey(id), id] as const)]);
    const id = someOf(lines.map((line) => line.id));
    // Such a list is more likely the wrong one than proof that this run had no orders.
    if (complete && all.length > 0 && ![...ids.keys()].some((key) => named.has(key))) {
      const message = phrase(
        "None of the orders supplied is for line {id}, so they were not used. They are all for other lines: {others}.",
        "Ninguno de los telefonemas aportados es de la línea {id}, así que no se usaron. Todos son de otras líneas: {others}.",
        { id, others: linesOf(timed) },
      );
      notes.push(noteOf("order-unused", message));
      return undefined;
    }
    const own = train ? (byTrain.get(labelKey(train)) ?? []) : [];
    const elsewhere = own.filter((it) => !ids.has(it.line) && it.fromMs <= endMs && it.toMs >= startMs);
    if (elsewhere.length > 0) {
      const message = phrase(
        "These orders to this train were not used, since they are for line {others} and it ran on {id}: {orders}.",
        "Estos telefonemas a este tren no se usaron, porque son de la línea {others} y circuló por la {id}: {orders}.",
        { id, others: linesOf(elsewhere), orders: someOf(elsewhere.map(({ order }) => order.reference ?? order.time)) },
      );
      notes.push(noteOf("order-unused", message));
    }
    const [earliestMs, latestMs] = possibleHoursOf(run);
    const near = (train ? [...(byTrain.get("") ?? []), ...own] : timed)
      .filter((it) => ids.has(it.line) && it.fromMs <= latestMs + DAY_MS && it.toMs >= earliestMs - DAY_MS)
      .sort((a, b) => a.fromMs - b.fromMs || a.place - b.place);
    // Another day's orders say nothing of this one: with none for the day, a missing order accuses nobody.
    const ofTheDay =
      [...ids.keys()].some((key) => days.has(`${key}/${utcDay(startMs)}`) || days.has(`${key}/${utcDay(endMs)}`)) ||
      near.some((it) => it.order.until && it.fromMs <= endMs && it.toMs >= startMs);
    if (!ofTheDay && !complete) return undefined;
    if (!ofTheDay && all.length > 0 && near.length === 0) notes.push(noteOf("order-unused", OTHER_DAYS));
    return near.map(({ order, line }) => ({
      ...order,
      line: ids.get(line),
      train: train && labelKey(order.train ?? "") === labelKey(train) ? train : order.train,
    }));
  };
}

/** Whether some train had an order with a speed at this place, on this day. */
export function hasSpeedOrder(all: Order[], { id }: Line, pk: number, timeMs: number): boolean {
  return all.some(
    (order) =>
      order.speed !== undefined &&
      labelKey(order.line ?? id) === labelKey(id) &&
      isNear(pk, order.pk_from ?? -Infinity, order.pk_to ?? Infinity) &&
      Date.parse(order.time) <= timeMs + DAY_MS &&
      endOfOrder(order) >= timeMs,
  );
}
