/** Lists of LTVs, in Baliza's own columns or as Adif publishes them. */
import type { Line } from "../../model/line.ts";
import { type Ltv, ltvSchema } from "../../model/ltv.ts";
import { meaningOf, nameOf } from "../cells/values.ts";
import { fold } from "../cells/words.ts";
import { type List, type ListKind, type ListRow, readList } from "./list.ts";
import { type ListOptions, meansEveryTrack, recordsOf, SPAN_SPELLINGS, settleFromAndTo } from "./records.ts";
import { joinClock, refuseUnreadDates } from "./times.ts";
import { trainsIn } from "./train-cell.ts";

export const LTVS: ListKind = {
  fields: [...Object.keys(ltvSchema.shape), "from", "to", "from_clock", "to_clock", "remarks", "direction", "trains"],
  spellings: {
    ...SPAN_SPELLINGS,
    id: "ltv, número, nº",
    code: "código LTV, cod LTV, código Adif",
    from: "desde",
    to: "hasta",
    valid_from:
      "start date, date from, fecha inicio, fecha de inicio, fecha desde, fecha 1, vigente desde, válida desde, válido desde, fecha vigor, fecha vigor LTV, fecha establecimiento, inicio",
    valid_to:
      "valid until, until, end date, date to, fecha fin, fecha de fin, fecha hasta, fecha 2, vigente hasta, válida hasta, válido hasta, fin",
    from_clock: "hora inicio, hora de inicio, hora desde, hora 1, hora vigor, hora vigor LTV",
    to_clock: "hora fin, hora de fin, hora hasta, hora 2",
    head_only: "solo cabeza, sólo cabeza de tren",
    condition: "conditions, condición, condiciones",
    note: "notes, reason, nota, notas, motivo, causa",
    direction: "sentido",
    trains: "train type, trenes, tipo tren, tipo de tren",
    remarks: "comments, observations, observaciones, comentarios",
  },
  required: [["pk_from", "from"], ["pk_to", "to"], ["speed"]],
};

const NO_ID = "?";
/** Remarks made only of these words give a cause. Any others may exempt a train, and only a person can tell. */
const CAUSE_WORDS = new Set(
  "obra obras trabajo trabajos mantenimiento renovacion estado mal de del la las los el en por y via aparatos infraestructura puente tunel terraplen trinchera talud catenaria balasto carril traviesas plataforma works track maintenance renewal bridge".split(
    " ",
  ),
);
/** In a JSON list, the keys that may hold its date, the surest first. */
const LIST_DATES = [/source_?updated_?at$/i, /(^|\.)(date|fecha)$/i, /published_?at$/i];

function namesTrack(line: Line | undefined, track: string): boolean {
  return (
    Boolean(line?.speeds.some((span) => span.track === track)) ||
    Object.values(line?.preferred_track ?? {}).includes(track)
  );
}

/** Moves into `condition` whatever may keep the LTV from concerning a train. */
function sortOutConditions({ cells }: ListRow, line: Line | undefined): void {
  const conditions = [cells.condition];
  if (cells.direction && !meaningOf(cells.direction, ["both"])) conditions.push(`Sentido ${cells.direction}`);
  if (cells.trains && trainsIn(cells.trains)?.length !== 0) conditions.push(`Trenes ${cells.trains}`);
  const starred = cells.speed?.includes("*");
  if (starred) cells.speed = cells.speed?.replace(/\s*\(?\*+\)?\s*/g, "");
  const track = cells.track && nameOf("track", cells.track, () => line);
  if (track && !/^\d+$/.test(track) && !namesTrack(line, track)) {
    if (!meansEveryTrack(track)) conditions.push(`Vía ${track}`);
    cells.track = undefined;
  }
  const remarks = cells.remarks?.replace(/\s+/g, " ");
  const isCause = remarks?.split(" ").every((word) => CAUSE_WORDS.has(fold(word)));
  if (isCause) cells.note = [cells.note, remarks].filter(Boolean).join("; ");
  else conditions.push(remarks);
  cells.condition = conditions.filter(Boolean).join("; ") || (starred ? "Velocidad con asterisco" : undefined);
}

/** Adif's public table has no ids. One made from the place and the start lets no later list replace an earlier one's LTV. */
function giveIds(ltvs: Ltv[], rows: ListRow[]): void {
  const seen = new Map<string, number>();
  ltvs.forEach((ltv, k) => {
    if (rows[k].cells.id !== NO_ID) return;
    const start = ltv.valid_from?.slice(0, 10).replaceAll("-", "");
    const id = [ltv.line, ltv.pk_from, ltv.pk_to, ltv.track && `v${ltv.track}`, start]
      .filter((part) => part !== undefined)
      .join("-");
    seen.set(id, (seen.get(id) ?? 0) + 1);
    ltv.id = seen.get(id) === 1 ? id : `${id}-${seen.get(id)}`;
  });
}

export interface LtvOptions extends ListOptions {
  /** The list's own date, from which its undated LTVs apply. */
  date?: string;
  /** The last day of those with no end, where a later list takes over. */
  until?: string;
  /** For the rows that name no line. */
  line?: string;
}

export async function readLtvList(
  bytes: Uint8Array,
  file: string,
  options: LtvOptions,
): Promise<{ ltvs: Ltv[]; list: List }> {
  const list = await readList(bytes, file, LTVS, options);
  const about = [...(list.table.about ?? [])];
  const find = (pattern: RegExp): string | undefined => about.find(([key, value]) => value && pattern.test(key))?.[1];
  const date = options.date ?? LIST_DATES.map(find).find(Boolean);
  const line = options.line ?? find(/(^|\.)(line|linea)$/i);
  settleFromAndTo(list, ["valid_from", "valid_to"]);
  refuseUnreadDates(list, ["valid_from", "valid_to"]);
  for (const row of list.rows) {
    const { cells } = row;
    joinClock(row, "valid_from", "from_clock");
    joinClock(row, "valid_to", "to_clock");
    if (!cells.id) [cells.id, cells.code] = [cells.code ?? NO_ID, undefined];
    cells.line ??= line;
    if (!cells.valid_to) cells.valid_from ??= date;
    cells.valid_to ??= options.until;
    sortOutConditions(row, options.lineOf(cells.line ? nameOf("line", cells.line, options.lineOf) : null));
  }
  const ltvs = recordsOf(list, ltvSchema, options);
  giveIds(ltvs, list.rows);
  return { ltvs, list };
}
