/** From a list's rows to the records of a schema. */
import type { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { valueName } from "../../model/glossary/channels.ts";
import { ORDER_NAMES } from "../../model/glossary/reference.ts";
import { TERMS } from "../../model/glossary/terms.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { unitFactor } from "../../model/units.ts";
import { validate } from "../../model/validate.ts";
import { markAfterThousands, parsePk } from "../cells/number.ts";
import { meaningOf, nameOf } from "../cells/values.ts";
import { fold, quote } from "../cells/words.ts";
import { Faults } from "./faults.ts";
import { cellAt, type Layout, type List, type ListRow } from "./list.ts";
import { kindOf, valueFor } from "./shape.ts";
import { dateOrderOf, dayIn, instantIn, type TimeOptions } from "./times.ts";

export type ListOptions = Layout & TimeOptions;

export const NO_LINES: TimeOptions = { lineOf: () => undefined };
const NAMES = ["line", "track", "train", "driver"];

const BOTH_TRACKS = /^[1il] ?(y|and|[,/+-]) ?(2|ii|ll)$/i;

export const meansEveryTrack = (cell = ""): boolean => Boolean(meaningOf(cell, ["both"])) || BOTH_TRACKS.test(cell);

/** A coded value goes by its code in English and by its name in Spanish. A cell may hold either. */
function codeName(field: string, code: string): Sentence {
  const names: Record<string, Sentence> = field === "kind" ? ORDER_NAMES : field === "direction" ? TERMS : {};
  return { ...(names[code] ?? valueName(field, code)), en: code };
}

/** A cell as its field's schema wants it, in km or km/h where its heading gave another unit. */
function cellValue(list: List, row: ListRow, field: string, schema: z.core.$ZodType): unknown {
  const column = list.columns.get(field);
  const text = row.cells[field] ?? "";
  const value = valueFor(schema, text, column?.unit ?? "km/h", (code) => fold(codeName(field, code).es) === fold(text));
  if (typeof value !== "number" || !column?.unit) return value;
  const factor = unitFactor(column.unit, field.startsWith("pk") ? "km" : "km/h") ?? 1;
  if (factor !== 1 && /[.,]\d{3}$|\d\+/.test(text)) {
    throw new InputError(
      phrase("{text} is ambiguous in {unit}", "{text} es ambiguo en {unit}", { text: quote(text), unit: column.unit }),
      phrase("Write it with no mark between thousands, or in km.", "Escríbalo sin separador de miles, o en km."),
      { file: list.table.file, at: cellAt(row, field) },
    );
  }
  return factor === 1 && !field.startsWith("pk") ? value : Number((value * factor).toFixed(4));
}

/** 1.041 is a kilometre point with its metres, unless another cell shows that the list groups thousands so. */
function ungroupKilometres({ rows, columns }: List): void {
  const fields = [...columns.keys()].filter((field) => field.startsWith("pk"));
  const decimal = rows.flatMap(({ cells }) =>
    fields.flatMap((field) => markAfterThousands(cells[field] ?? "") ?? []),
  )[0];
  for (const { cells } of decimal ? rows : []) {
    for (const field of fields) cells[field] &&= String(parsePk(cells[field], decimal) || cells[field]);
  }
}

/** One record for each row, without the fields that the schema does not have. A refusal lists every bad cell. */
export function recordsOf<S extends z.ZodObject>(list: List, schema: S, options: ListOptions): z.output<S>[] {
  const { file } = list.table;
  const fields = Object.keys(schema.shape);
  for (const { cells } of list.rows) {
    // Adif writes a line as its number and its name: 050-BIF. CAN TUNIS-FIGUERES.
    const [, number] = /^(\d{3}) ?[-–] ?\p{L}/u.exec(cells.line ?? "") ?? [];
    if (number && !options.lineOf(cells.line ?? null)) cells.line = number;
    for (const field of NAMES) cells[field] &&= nameOf(field, cells[field], options.lineOf);
  }
  ungroupKilometres(list);
  const dated = fields.filter((field) => kindOf(schema.shape[field]) !== "other");
  const order = dateOrderOf(list, dated, options);
  const read = (row: ListRow, field: string): unknown => {
    if (!row.cells[field]) return undefined;
    const kind = kindOf(schema.shape[field]);
    if (kind === "instant") return instantIn(list, row, field, order, options);
    return kind === "day" ? dayIn(list, row, field, order) : cellValue(list, row, field, schema.shape[field]);
  };
  const checked = (row: ListRow, field: string): unknown => {
    const value = read(row, field);
    const quick = schema.shape[field].safeParse(value);
    if (quick.success) return quick.data;
    return validate(schema.shape[field], value, file, cellAt(row, field), (code) => codeName(field, code));
  };
  const faults = new Faults();
  const records = list.rows.map((row) => {
    const record: Record<string, unknown> = {};
    for (const field of fields) {
      const value = faults.attempt(() => checked(row, field));
      if (value !== undefined) record[field] = value;
    }
    const [start, end] = [record.valid_from ?? record.time, record.valid_to ?? record.until];
    if (Date.parse(String(end)) < Date.parse(String(start))) {
      const problem = phrase("it ends before it starts", "acaba antes de empezar");
      faults.add(new InputError(problem, phrase("Mend its dates.", "Corrija sus fechas."), { file, at: row.at }));
    }
    return record as z.output<S>;
  });
  faults.refuse();
  return records;
}

/** Headings that the lists share. */
export const SPAN_SPELLINGS = {
  pk_from:
    "pk ini, pk inicio, pk inicial, pk desde, pk de inicio, desde pk, km ini, km inicio, km inicial, km desde, from pk, from km, km from, start pk, pk start, start km",
  pk_to:
    "pk fin, pk final, pk hasta, pk de fin, hasta pk, km fin, km final, km hasta, to pk, to km, km to, end pk, pk end, end km",
  speed:
    "limit, speed limit, max speed, v, vmax, vma, vel, velocidad, velocidad máxima, límite, limitación, restricción velocidad, km/h",
  line: "línea, cod línea, código línea, line id",
  track: "vía, vías, tracks",
};

/** "Desde" and "hasta" head kilometres in some lists and dates in others; they are dates where the kilometres have their own. */
export function settleFromAndTo(list: List, dateFields: [string, string]): void {
  (["from", "to"] as const).forEach((loose, k) => {
    const column = list.columns.get(loose);
    const field = [`pk_${loose}`, dateFields[k]].find((name) => !list.columns.has(name));
    if (!column || !field) return;
    list.columns.set(field, column);
    for (const { cells } of list.rows) cells[field] = cells[loose];
  });
}
