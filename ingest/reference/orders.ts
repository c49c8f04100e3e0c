/** Lists of telefonemas. An order that could not be applied as written is refused, since it would be lost in silence. */
import { InputError } from "../../model/errors.ts";
import { columnName } from "../../model/glossary/reference.ts";
import { type Order, type OrderKind, orderSchema } from "../../model/order.ts";
import { phrase } from "../../model/phrase.ts";
import { quote } from "../cells/words.ts";
import { Faults } from "./faults.ts";
import { cellAt, type ListKind, type ListRow, readList } from "./list.ts";
import { type ListOptions, meansEveryTrack, recordsOf, SPAN_SPELLINGS, settleFromAndTo } from "./records.ts";
import { joinClock, refuseUnreadDates } from "./times.ts";
import { trainsIn } from "./train-cell.ts";

export const ORDERS: ListKind = {
  fields: [...Object.keys(orderSchema.shape), "date", "from", "to"],
  spellings: {
    ...SPAN_SPELLINGS,
    time: "timestamp, date time, fecha hora, fecha y hora",
    date: "día",
    from: "desde",
    to: "hasta",
    kind: "type, order, orden, clase",
    until: "valid to, valid until, válida hasta, vigente hasta, fecha fin, fin",
    train: "trains, train number, trenes, nº tren, número de tren",
    regime: "bloqueo",
    reference: "ref, telefonema, nº telefonema, número",
  },
  required: [["time", "date"], ["kind"]],
};

const NEEDED: Partial<Record<OrderKind, keyof Order>> = { speed: "speed", regime: "regime", track: "track" };

function ordersOf(order: Order, row: ListRow, file: string): Order[] {
  const needed = NEEDED[order.kind];
  if (needed && order[needed] === undefined) {
    throw new InputError(
      phrase("it is empty, so the order would have no effect", "está vacía, así que el telefonema no tendría efecto"),
      phrase("Fill it in, or remove the row.", "Rellénela, o quite la fila."),
      { file, at: cellAt(row, needed) },
    );
  }
  const { train: cell, ...rest } = order;
  const trains = cell === undefined ? [] : trainsIn(cell);
  const place = { file, at: cellAt(row, "train") };
  if (!trains) {
    throw new InputError(
      phrase("{cell} does not say which trains are meant", "{cell} no dice de qué trenes se trata", {
        cell: quote(cell ?? ""),
      }),
      phrase(
        "Give each train's number, as 17002/17004, or leave the cell empty for every train.",
        "Indique el número de cada tren, como 17002/17004, o deje la celda vacía si es para todos.",
      ),
      place,
    );
  }
  if (order.kind !== "possession") return trains.length > 0 ? trains.map((train) => ({ ...rest, train })) : [rest];
  if (cell === undefined) return [rest];
  if (trains.length === 1 || trains.at(-1) === cell) return [{ ...rest, train: trains.at(-1) }];
  throw new InputError(
    phrase("a possession is handed to one train alone", "una vía bloqueada se entrega a un solo tren"),
    phrase(
      "Name the {train} that holds it, and give each of the others an enter_occupied order.",
      "Indique el {train} que la recibe, y dé a cada uno de los demás un telefonema de entrada en cantón ocupado.",
      { train: columnName("train") },
    ),
    place,
  );
}

export async function parseOrders(bytes: Uint8Array, file: string, options: ListOptions): Promise<Order[]> {
  const list = await readList(bytes, file, ORDERS, options);
  settleFromAndTo(list, ["time", "until"]);
  refuseUnreadDates(list, ["until"]);
  for (const row of list.rows) {
    const { cells } = row;
    joinClock(row, "date", "time", "time");
    if (cells.until) joinClock(row, "date", "until", "until");
    if (meansEveryTrack(cells.track)) cells.track = undefined;
    if (/^(all|todas)$/i.test(cells.line ?? "")) cells.line = undefined;
  }
  const faults = new Faults();
  const orders = recordsOf(list, orderSchema, options).flatMap(
    (order, k) => faults.attempt(() => ordersOf(order, list.rows[k], file)) ?? [],
  );
  faults.refuse();
  return orders;
}
