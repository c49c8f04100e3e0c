/** LTVs, orders, booked stops and the signalling's log, moved onto a path. */
import type { AspectChange } from "../../model/aspect-log.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Order, OrderKind } from "../../model/order.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Train } from "../../model/train.ts";
import { type DoubtfulLimit, repeatedKilometres } from "./doubts.ts";
import type { SignalNames } from "./lay-line.ts";
import { clipTo, isOn, type Known, placesOf, pointOn, spanOn } from "./layout.ts";

/** The path's parts, and what laying things on them leaves in doubt. */
export interface Bed {
  /** The id of the one line that the rules see. */
  id: string;
  parts: Known[];
  nameOf: SignalNames;
  doubts: DoubtfulLimit[];
  /** Orders that could not be applied. */
  unused: Sentence[];
}

/** These bind the driver, so each holds only where it surely does. The others excuse, wherever they may. */
const BINDING: OrderKind[] = [
  "speed",
  "regime",
  "track",
  "check_switches",
  "closed_station",
  "stop",
  "adjacent_works",
  "hot_box",
  "detector_out",
];

/** Each LTV on the path, with the one that was given. */
export function layLtvs({ id, parts, doubts }: Bed, ltvs: Ltv[]): Map<Ltv, Ltv> {
  const laid = new Map<Ltv, Ltv>();
  for (const ltv of ltvs) {
    for (const part of parts.filter((it) => isOn(it, ltv.line ?? id))) {
      const { sure, possible } = spanOn(part, { from: ltv.pk_from, to: ltv.pk_to });
      if (sure) laid.set({ ...ltv, line: id, pk_from: sure.from, pk_to: sure.to }, ltv);
      for (const span of possible) doubts.push({ ...span, kmh: ltv.speed, reason: repeatedKilometres(part.line.id) });
    }
  }
  return laid;
}

/** An order with its kilometres on one part, in the order given. With `widest`, in all that they may mean. */
function orderOn(part: Known, order: Order, widest: boolean): Order[] {
  const { pk_from, pk_to } = order;
  if (pk_from === undefined || pk_to === undefined) {
    const places = placesOf(part, (pk_from ?? pk_to) as number);
    const inside = places.filter((km) => clipTo(part, km, km) && (widest || places.length === 1));
    return inside.map((km) => ({ ...order, [pk_from === undefined ? "pk_to" : "pk_from"]: km }));
  }
  const { sure, possible } = spanOn(part, { from: pk_from, to: pk_to });
  const edges = [...(sure ? [sure] : []), ...(widest ? possible : [])].flatMap(({ from, to }) => [from, to]);
  if (edges.length === 0) return [];
  const [low, high] = [Math.min(...edges), Math.max(...edges)];
  const rising = (pk_to - pk_from) * part.sign >= 0;
  return [{ ...order, pk_from: rising ? low : high, pk_to: rising ? high : low }];
}

const whichLine = ({ reference, time }: Order): Sentence =>
  phrase(
    "Order {name} names no line, and several lines of this run have its kilometres. Give it a line.",
    "El telefonema {name} no indica la línea, y varias de las de esta circulación tienen sus kilómetros. Indíquela.",
    { name: reference ?? time },
  );

function layBinding(bed: Bed, parts: Known[], order: Order): Order[] {
  const { pk_from, pk_to, speed = 0 } = order;
  const placed = parts.filter((part) => {
    const laid = orderOn(part, order, true);
    // With no line, kilometres beyond the ends of the run say nothing of which was meant.
    const run = ({ pk_from: a, pk_to: b }: Order) =>
      Math.max(a ?? -Infinity, b ?? -Infinity) >= part.lowKm && Math.min(a ?? Infinity, b ?? Infinity) <= part.highKm;
    return order.line ? laid.length > 0 : laid.some(run);
  });
  const unclear = new Set(placed.map(({ line }) => line)).size > 1;
  if (unclear) bed.unused.push(whichLine(order));
  for (const part of pk_from === undefined || pk_to === undefined || order.speed === undefined ? [] : placed) {
    const { sure, possible } = spanOn(part, { from: pk_from as number, to: pk_to as number });
    const reason = unclear ? whichLine(order) : repeatedKilometres(part.line.id);
    for (const span of unclear && sure ? [sure, ...possible] : possible)
      bed.doubts.push({ ...span, kmh: speed, reason });
  }
  return unclear ? [] : placed.flatMap((part) => orderOn(part, order, false));
}

function layExcusing(parts: Known[], order: Order): Order[] {
  const laid = parts.flatMap((part) => orderOn(part, order, true));
  const { pk_from, pk_to } = order;
  if (order.line || pk_from === undefined || pk_to === undefined) return laid;
  // With no line, it may start on one line and end on another.
  const edges = [pk_from, pk_to].flatMap((pk) => parts.flatMap((part) => pointOn(part, pk) ?? []));
  const all = [...edges, ...laid.flatMap((it) => [it.pk_from as number, it.pk_to as number])];
  if (laid.length === 1 && edges.length <= 2) return laid;
  return all.length === 0 ? [] : [{ ...order, pk_from: Math.min(...all), pk_to: Math.max(...all) }];
}

function layOrder(bed: Bed, given: Order): Order[] {
  const { line, signal, pk_from, pk_to, kind } = given;
  const parts = bed.parts.filter((part) => !line || isOn(part, line));
  if (parts.length === 0) return [];
  const order = signal && line ? { ...given, signal: bed.nameOf(parts[0].line, signal) } : given;
  if ((pk_from ?? pk_to) !== undefined) {
    return BINDING.includes(kind) ? layBinding(bed, parts, order) : layExcusing(parts, order);
  }
  if (parts.length === bed.parts.length || !BINDING.includes(kind) || kind === "stop") return [order];
  return parts.map(({ fromKm, toKm, lowKm, highKm }) => ({
    ...order,
    pk_from: Number.isFinite(fromKm) ? fromKm : lowKm - 1,
    pk_to: Number.isFinite(toKm) ? toKm : highKm + 1,
  }));
}

export function layOrders(bed: Bed, orders: Order[]): Order[] {
  return orders.flatMap((order) => layOrder(bed, order)).map((order) => ({ ...order, line: bed.id }));
}

export function layAspects({ id, parts, nameOf }: Bed, aspects: AspectChange[]): AspectChange[] {
  return aspects.flatMap((change) => {
    const part = parts.find((it) => !change.line || isOn(it, change.line));
    return part ? { ...change, line: id, signal: change.line ? nameOf(part.line, change.signal) : change.signal } : [];
  });
}

/** A booked stop's kilometre point names no line, so it stands only where one place on the path has it. */
export function layTrain({ parts }: Bed, train: Train): Train {
  if (!train.stops?.some(({ pk }) => pk !== undefined)) return train;
  const stops = train.stops.map(({ pk, ...stop }) => {
    if (pk === undefined) return stop;
    const places = parts.flatMap((part) => pointOn(part, pk) ?? []);
    return { ...stop, station: stop.station ?? `pk ${pk}`, pk: places.length === 1 ? places[0] : undefined };
  });
  return { ...train, stops };
}
