import { InputError, messageOf } from "../../model/errors.ts";
import { checkTableSize, MAX_DOCUMENT_BYTES, MAX_LINE_BYTES, MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { lineTooLong } from "./delimited.ts";
import { gridOf, type Table } from "./grid.ts";

const DEEPEST = 4;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The plain values inside an object, by their dotted paths. */
function* leaves(record: Record<string, unknown>, path = "", depth = 0): Generator<[string, string]> {
  for (const [key, value] of Object.entries(record)) {
    if (!isRecord(value)) yield [path + key, Array.isArray(value) ? listText(value) : String(value ?? "")];
    else if (depth < DEEPEST) yield* leaves(value, `${path}${key}.`, depth + 1);
  }
}

function listText(values: unknown[]): string {
  return values.filter((value) => typeof value !== "object").join("; ");
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** An item that is not an object becomes a row of one cell, which the reader sets aside or refuses. */
function tableOf(items: Iterable<unknown>, file: string, format: string): Table {
  // The first column is for those items, so that they are never taken for a short row.
  const columns = new Map([["", 0]]);
  function* rows(): Generator<[number, string[]]> {
    let line = 0;
    for (const item of items) {
      const cells = [isRecord(item) ? "" : typeof item === "string" ? item : "(not an object)"];
      if (isRecord(item)) {
        // ArcGIS and GeoJSON wrap each row's fields.
        const fields = [item.attributes, item.properties].find(isRecord);
        const wrapped =
          fields && Object.keys(item).every((key) => /^(attributes|properties|geometry|type|id)$/.test(key));
        for (const [key, text] of leaves(wrapped ? fields : item)) {
          cells[columns.get(key) ?? columns.set(key, columns.size).size - 1] = text;
        }
        checkTableSize(file, { columns: columns.size });
        cells.length = columns.size;
      }
      yield [++line, cells];
    }
  }
  const grid = gridOf(rows(), file);
  return { file, format, grid, headings: [...columns.keys()], headerRow: -1, decimal: ".", keyed: true };
}

function* parsedLines(text: string, file: string): Generator<unknown> {
  for (let at = 0, line = 1; at < text.length; line++) {
    const next = text.indexOf("\n", at) + 1 || text.length;
    if (next - at > MAX_LINE_BYTES) throw lineTooLong(file, line);
    const own = text.slice(at, next).trim();
    yield own.startsWith("{") ? parsed(own) : own;
    at = next;
  }
}

function listIn(document: unknown, file: string): unknown[] {
  if (Array.isArray(document)) return document;
  const lists = Object.entries(document as object).filter(([, value]) => Array.isArray(value));
  const named = lists.filter(([key]) => /^(rows|features|data|items|records)$/i.test(key));
  const [found, other] = named.length > 0 ? named : lists.filter(([, value]) => isRecord(value[0]));
  if (found && !other) return found[1];
  const remedy = 'Give a list of objects with named fields, alone or under "rows"; or give the table as CSV.';
  throw new InputError("the JSON does not hold one list of rows", remedy, { file });
}

/** Reads JSON Lines, a list of objects, or a document that holds such a list. */
export function readJson(bytes: Buffer, file: string): Table {
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge("the JSON", MAX_TEXT_BYTES, { file });
  const text = bytes.toString();
  const [first, second] = text.trim().split(/\n\s*/, 2);
  const isLines = second
    ? first.startsWith("{") && /^\{.*\}\s*$/.test(second) && !/[[,]\s*$/.test(first)
    : !first.includes("[");
  if (isLines || (second && first.length <= MAX_LINE_BYTES && isRecord(parsed(first))))
    return tableOf(parsedLines(text, file), file, "JSON Lines");
  if (bytes.length > MAX_DOCUMENT_BYTES)
    throw tooLarge("JSON that is not one row a line", MAX_DOCUMENT_BYTES, { file });
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`the JSON is damaged (${messageOf(error)})`, "Mend it there, or export it again.", { file });
  }
  const about = new Map(isRecord(document) ? leaves(document) : []);
  return { ...tableOf(listIn(document, file), file, "JSON"), about };
}
