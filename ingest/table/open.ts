import { InputError } from "../../model/errors.ts";
import { toUtf8 } from "./encoding.ts";
import type { Table } from "./grid.ts";
import type { Expected } from "./header.ts";
import { readJson } from "./json.ts";
import { readText } from "./text.ts";

const UNREAD: [start: RegExp, problem: string, remedy: string][] = [
  [/^\xd0\xcf.\xe0/, "this is an old .xls workbook, or one with a password", "Save it as .xlsx with no password."],
  [/^%PDF/, "this is a PDF", "Export the table as CSV, or turn it into a printout with pdftotext -layout."],
  [
    /^(\xef\xbb\xbf)?\s*<[?!a-z]/i,
    "this is XML or HTML",
    "Open it in a spreadsheet program and save it as .xlsx or CSV.",
  ],
  [/^(7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, "this is an archive other than gzip", "Unpack it first."],
];

/** Reads a table in any format, told by its content and never by its name. The libraries load when needed. */
export async function openTable(bytes: Buffer, file: string, expected: Expected): Promise<Table> {
  const start = bytes.toString("latin1", 0, 16);
  if (start.startsWith("PK\x03\x04")) return (await import("./workbook.ts")).readWorkbookTable(bytes, file, expected);
  if (start.startsWith("PAR1")) return (await import("./parquet.ts")).readParquet(bytes, file);
  if (/^(ARROW1|\xff{4})/.test(start)) return (await import("./arrow.ts")).readArrow(bytes, file);
  for (const [pattern, problem, remedy] of UNREAD) {
    if (pattern.test(start)) throw new InputError(problem, remedy, { file });
  }
  const { text, encoding } = toUtf8(bytes, file);
  if (text.every((byte) => byte <= 32)) throw new InputError("the file is empty", "Export or copy it again.", { file });
  if (/^\s*(\{\s*["}]|\[\s*[{\]])/.test(text.toString("latin1", 0, 256))) return readJson(text, file);
  return readText(text, file, encoding, expected);
}
