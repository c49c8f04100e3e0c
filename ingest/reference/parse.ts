/** Every reference file, from its bytes. */
import { type Line, lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { type Order, orderSchema } from "../../model/order.ts";
import { type Profile, profileSchema } from "../../model/profile.ts";
import { type RosterEntry, rosterEntrySchema } from "../../model/roster.ts";
import { type RulebookFile, rulebookFileSchema } from "../../model/rulebook.ts";
import { type Train, trainSchema } from "../../model/train.ts";
import { parseDocument } from "./document.ts";
import { type ListKind, readList } from "./list.ts";
import { type LtvOptions, readLtvList } from "./ltvs.ts";
import {
  joinClock,
  type ListOptions,
  recordsOf,
  refuseUnreadDates,
  SPAN_SPELLINGS,
  settleFromAndTo,
} from "./records.ts";

const ORDERS: ListKind = {
  fields: [...Object.keys(orderSchema.shape), "date", "from", "to"],
  spellings: {
    ...SPAN_SPELLINGS,
    time: "timestamp, date time, hora, fecha hora, fecha y hora",
    date: "fecha, día",
    from: "desde",
    to: "hasta",
    kind: "type, order, tipo, orden, clase",
    until: "valid to, valid until, válido hasta, válida hasta, vigente hasta, fecha fin, fin",
    train: "train number, tren, nº tren, número de tren",
    regime: "régimen, bloqueo",
    reference: "ref, referencia, telefonema, nº telefonema, número",
  },
  required: [["time", "date"], ["kind"]],
};

const ROSTER: ListKind = {
  fields: Object.keys(rosterEntrySchema.shape),
  spellings: {
    driver: "driver id, maquinista, conductor",
    line: SPAN_SPELLINGS.line,
    last_driven: "última conducción, fecha última conducción, último servicio",
    works_certificate: "certificado de trabajos, certificado trabajos",
  },
  required: [["driver"]],
};

export function parseLine(bytes: Uint8Array, name: string): Line {
  return parseDocument(lineSchema, bytes, name);
}

export function parseTrain(bytes: Uint8Array, name: string): Train {
  return parseDocument(trainSchema, bytes, name);
}

export function parseProfile(bytes: Uint8Array, name: string): Profile {
  return parseDocument(profileSchema, bytes, name);
}

export function parseRulebook(bytes: Uint8Array, name: string): RulebookFile {
  return parseDocument(rulebookFileSchema, bytes, name);
}

export async function parseLtvs(bytes: Uint8Array, name: string, options: LtvOptions): Promise<Ltv[]> {
  return (await readLtvList(bytes, name, options)).ltvs;
}

export async function parseOrders(bytes: Uint8Array, name: string, options: ListOptions): Promise<Order[]> {
  const list = await readList(bytes, name, ORDERS, options);
  settleFromAndTo(list, ["time", "until"]);
  refuseUnreadDates(list, ["until"]);
  for (const row of list.rows) {
    joinClock(row, "date", "time", "time");
    if (row.cells.until) joinClock(row, "date", "until", "until");
  }
  return recordsOf(list, orderSchema, options);
}

export async function parseRoster(bytes: Uint8Array, name: string, options: ListOptions): Promise<RosterEntry[]> {
  return recordsOf(await readList(bytes, name, ROSTER, options), rosterEntrySchema, options);
}
