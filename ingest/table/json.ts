import { InputError, messageOf } from "../../model/errors.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import { checkTableSize, MAX_DOCUMENT_BYTES, MAX_LINE_BYTES, MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { lineTooLong } from "./delimited.ts";
import { geoJsonTracks, pointOf } from "./geojson.ts";
import { gridOf, type Table } from "./grid.ts";
import { tableOfTracks } from "./track.ts";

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
        const isWrapper = (key: string): boolean => /^(attributes|properties|geometry|type|id)$/.test(key);
        const wrapped = fields && (item.type === "Feature" || Object.keys(item).every(isWrapper));
        const put = (key: string, text: string): void => {
          cells[columns.get(key) ?? columns.set(key, columns.size).size - 1] = text;
        };
        for (const [key, text] of leaves(wrapped ? fields : item)) put(key, text);
        const located = wrapped && Object.keys(fields).some((key) => /^lat(itude?)?$/i.test(key));
        for (const [key, text] of Object.entries((!located && pointOf(item)) || {})) put(key, text);
        checkTableSize(file, { columns: columns.size });
        cells.length = columns.size;
      }
      yield [++line, cells];
    }
  }
  const grid = gridOf(rows(), file);
  return {
    file,
    format,
    described: asSentence(format),
    grid,
    headings: [...columns.keys()],
    headerRow: -1,
    decimal: ".",
    keyed: true,
  };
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
  throw new InputError(
    phrase("the JSON does not hold one list of rows", "el JSON no contiene una única lista de filas"),
    phrase(
      'Give a list of objects with named fields, alone or under "rows"; or give the table as CSV.',
      "Use una sola lista de objetos con campos con nombre, o exporte la tabla como CSV.",
    ),
    { file },
  );
}

export const isJson = (text: Buffer): boolean => /^\s*(\{\s*["}]|\[\s*[{\]])/.test(text.toString("latin1", 0, 256));

/** A file that is one JSON value. */
export function parseJson(text: Buffer, file: string): unknown {
  if (text.length > MAX_DOCUMENT_BYTES) {
    const what = phrase("JSON that is not one row a line", "un JSON que no tiene una fila en cada línea");
    throw tooLarge(what, MAX_DOCUMENT_BYTES, { file });
  }
  try {
    return JSON.parse(text.toString());
  } catch (error) {
    const problem = phrase("the JSON is damaged ({cause})", "el JSON está dañado", { cause: messageOf(error) });
    throw new InputError(problem, phrase("Mend it there, or export it again.", "Corríjalo o expórtelo de nuevo."), {
      file,
    });
  }
}

/** Reads JSON Lines, a list of objects, or a document that holds such a list. */
export function readJson(bytes: Buffer, file: string): Table {
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge(phrase("the JSON", "el JSON"), MAX_TEXT_BYTES, { file });
  const text = bytes.toString();
  const [first, second] = text.trim().split(/\n\s*/, 2);
  const isLines = second
    ? first.startsWith("{") && /^\{.*\}\s*$/.test(second) && !/[[,]\s*$/.test(first)
    : !first.includes("[");
  if (isLines || (second && first.length <= MAX_LINE_BYTES && isRecord(parsed(first))))
    return tableOf(parsedLines(text, file), file, "JSON Lines");
  const document = parseJson(bytes, file);
  const timed = geoJsonTracks(document).filter(({ points }) => points[0].time);
  if (timed.length > 0) return tableOfTracks(timed, file, "GeoJSON");
  const about = new Map(isRecord(document) ? leaves(document) : []);
  return { ...tableOf(listIn(document, file), file, "JSON"), about };
}
