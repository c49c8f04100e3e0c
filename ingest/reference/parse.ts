/** Every reference file, from its bytes. */

import { type AspectChange, aspectChangeSchema } from "../../model/aspect-log.ts";
import { type Line, lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { type Profile, profileSchema } from "../../model/profile.ts";
import { type RosterEntry, rosterEntrySchema } from "../../model/roster.ts";
import { type RulebookFile, rulebookFileSchema } from "../../model/rulebook.ts";
import { type Train, trainSchema } from "../../model/train.ts";
import { parseDocument } from "./document.ts";
import { type ListKind, readList } from "./list.ts";
import { type LtvOptions, readLtvList } from "./ltvs.ts";
import { type ListOptions, recordsOf, SPAN_SPELLINGS } from "./records.ts";
import { joinClock } from "./times.ts";

export { parseOrders } from "./orders.ts";

export const ASPECT_LOG: ListKind = {
  fields: [...Object.keys(aspectChangeSchema.shape), "date"],
  spellings: {
    time: "timestamp, date time, fecha hora, fecha y hora",
    signal: "signal id, elemento",
    aspect: "aspecto, estado",
    line: SPAN_SPELLINGS.line,
  },
  required: [["time", "date"], ["signal"], ["aspect"]],
};

export const ROSTER: ListKind = {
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

export async function parseRoster(bytes: Uint8Array, name: string, options: ListOptions): Promise<RosterEntry[]> {
  return recordsOf(await readList(bytes, name, ROSTER, options), rosterEntrySchema, options);
}

/** Oldest first. */
export async function parseAspects(bytes: Uint8Array, name: string, options: ListOptions): Promise<AspectChange[]> {
  const list = await readList(bytes, name, ASPECT_LOG, options);
  for (const row of list.rows) joinClock(row, "date", "time", "time");
  return recordsOf(list, aspectChangeSchema, options).sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}
