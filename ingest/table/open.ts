import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import { toUtf8 } from "./encoding.ts";
import type { Table } from "./grid.ts";
import type { Expected } from "./header.ts";
import { isJson, readJson } from "./json.ts";
import { isNmea, readNmea } from "./nmea.ts";
import { headerOfText, readText } from "./text.ts";
import { isKmz, isXml } from "./track.ts";

const UNREAD: [start: RegExp, problem: Sentence, remedy: Sentence][] = [
  [
    /^\xd0\xcf.\xe0/,
    phrase("this is an old .xls workbook, or one with a password", "es un libro .xls antiguo, o tiene contraseña"),
    phrase("Save it as .xlsx with no password.", "Guárdelo como .xlsx y sin contraseña."),
  ],
  [
    /^%PDF/,
    phrase("this is a PDF", "es un PDF"),
    phrase(
      "Export the table as CSV, or turn it into a printout with pdftotext -layout.",
      "Exporte la tabla como CSV, o guarde el PDF como texto conservando sus columnas.",
    ),
  ],
  [
    /^(7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
    phrase("this is an archive other than gzip", "es un fichero comprimido en un formato distinto de gzip"),
    phrase("Unpack it first.", "Descomprímalo antes."),
  ],
];

/** The table, or the text of one that is CSV or a printout. The libraries load when needed. */
async function recognise(bytes: Buffer, file: string, expected: Expected): Promise<Table | ReturnType<typeof toUtf8>> {
  const start = bytes.toString("latin1", 0, 16);
  if (isKmz(bytes)) return (await import("./tracks.ts")).readTrackTable(bytes, file);
  if (start.startsWith("PK\x03\x04")) return (await import("./workbook.ts")).readWorkbookTable(bytes, file, expected);
  if (start.startsWith("PAR1")) return (await import("./parquet.ts")).readParquet(bytes, file);
  if (/^(ARROW1|\xff{4})/.test(start)) return (await import("./arrow.ts")).readArrow(bytes, file);
  for (const [pattern, problem, remedy] of UNREAD) {
    if (pattern.test(start)) throw new InputError(problem, remedy, { file });
  }
  const decoded = toUtf8(bytes, file);
  const { text } = decoded;
  if (text.every((byte) => byte <= 32)) {
    throw new InputError(phrase("the file is empty", "el fichero está vacío"), EXPORT_AGAIN, { file });
  }
  if (isXml(text)) return (await import("./tracks.ts")).readTrackTable(text, file);
  if (isJson(text)) return readJson(text, file);
  return isNmea(text) ? readNmea(text, file) : decoded;
}

/** Reads a table in any format, told by its content and never by its name. */
export async function openTable(bytes: Buffer, file: string, expected: Expected): Promise<Table> {
  const found = await recognise(bytes, file, expected);
  return "text" in found ? readText(found.text, file, found.encoding, expected) : found;
}

/** A table's headings. Of CSV and printouts only the top is read. */
export async function openHeadings(bytes: Buffer, file: string, expected: Expected): Promise<string[]> {
  const found = await recognise(bytes, file, expected);
  return ("text" in found ? headerOfText(found.text, file, expected) : found).headings;
}
