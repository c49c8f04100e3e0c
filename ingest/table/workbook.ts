import { unzipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { optionsOf, type Question, Unanswered } from "../../model/question.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { fold } from "../cells/words.ts";
import { asBuffer } from "../input.ts";
import { checkTableSize, EXPORT_AGAIN, MAX_HELD_CELLS, MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { gridOf, type Table } from "./grid.ts";
import { type Candidate, type Expected, findHeader, MAX_TITLE_ROWS } from "./header.ts";

const ROW_COST_IN_CELLS = 8;

/** The library fills in every cell up to the farthest, so a sheet's reach is checked before it reads any. */
function checkSizes(bytes: Buffer, file: string): void {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (/\.(xml|rels)$/.test(name)) unpacked += originalSize;
      if (unpacked > MAX_TEXT_BYTES)
        throw tooLarge(phrase("unpacked, the workbook", "una vez descomprimido, el libro"), MAX_TEXT_BYTES, { file });
      return name.endsWith(".xml");
    },
  });
  if (!parts["xl/workbook.xml"]) {
    throw new InputError(
      phrase("this archive is not an .xlsx workbook", "este fichero comprimido no es un libro .xlsx"),
      phrase("Unpack it, or save it as .xlsx or CSV.", "Descomprímalo, o guárdelo como .xlsx o CSV."),
      { file },
    );
  }
  let cells = 0;
  for (const part of Object.values(parts)) {
    let [rows, columns] = [0, 0];
    const xml = asBuffer(part).toString("latin1");
    for (const [, letters, digits, empty] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["'][^<>/]{0,200}(\/?)/g)) {
      rows = Math.max(rows, Number(digits));
      if (!empty)
        columns = Math.max(
          columns,
          [...letters].reduce((n, letter) => n * 26 + letter.charCodeAt(0) - 64, 0),
        );
    }
    cells += rows * (columns + ROW_COST_IN_CELLS);
    checkTableSize(file, { rows, columns, cells }, MAX_HELD_CELLS);
  }
}

/** A sheet keeps a time as a fraction of a day, which comes back a millisecond short as often as not. */
function wallMsOf(date: Date): number {
  const ms = date.getTime();
  return (ms + 1) % 10 === 0 ? ms + 1 : ms;
}

function textsOf(data: unknown[][]): string[][] {
  const hasClock: boolean[] = [];
  for (const row of data) {
    row.forEach((cell, column) => {
      if (cell instanceof Date && wallMsOf(cell) % DAY_MS !== 0) hasClock[column] = true;
    });
  }
  const textOf = (cell: unknown, column: number): string => {
    if (typeof cell === "number") return String(Number(cell.toPrecision(15)));
    if (!(cell instanceof Date)) return String(cell ?? "").trim();
    if (Number.isNaN(cell.getTime())) return "#DATE";
    const iso = new Date(wallMsOf(cell)).toISOString().replace(/(\.000)?Z$/, "");
    // A time with no date falls on the sheet's day zero, in 1899 or 1904.
    if (cell.getUTCFullYear() < 1905) return iso.slice(11);
    return hasClock[column] ? iso : iso.slice(0, 10);
  };
  return data.map((row) => row.map(textOf));
}

async function readSheets(bytes: Buffer, file: string): Promise<{ sheet: string; data: unknown[][] }[]> {
  try {
    checkSizes(bytes, file);
    return await readWorkbook(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      phrase("the workbook is damaged ({cause})", "el libro está dañado", { cause: messageOf(error) }),
      phrase(
        "Open it in a spreadsheet program and save it again, as .xlsx or CSV.",
        "Ábralo con una hoja de cálculo y guárdelo de nuevo, como .xlsx o CSV.",
      ),
      { file },
    );
  }
}

const namesOf = (sheets: { sheet: string }[]): string => sheets.map(({ sheet }) => `"${sheet}"`).join(", ");

function whichSheet(sheets: { sheet: string }[]): Question {
  const text = phrase("Which sheet holds the rows?", "¿En qué hoja están las filas?");
  return { about: "sheet", text, setting: ["sheet"], options: optionsOf(sheets.map(({ sheet }) => sheet)) };
}

function headerOf(data: unknown[][], expected: Expected) {
  if (data.length === 0) return undefined;
  if (expected.header) return { row: -1, headings: expected.header, twoLines: false, enough: true, score: 0 };
  const top = textsOf(data.slice(0, MAX_TITLE_ROWS + 2));
  const candidates = top
    .slice(0, MAX_TITLE_ROWS + 1)
    .map((headings, row): Candidate => ({ row, headings, below: () => top[row + 1] }));
  return findHeader(candidates, expected);
}

/** Reads the sheet that was asked for, else the only one whose headings fit. */
export async function readWorkbookTable(bytes: Buffer, file: string, expected: Expected): Promise<Table> {
  const all = await readSheets(bytes, file);
  const wanted = all.filter(({ sheet }) => expected.sheet === undefined || fold(sheet) === fold(expected.sheet));
  if (wanted.length === 0) {
    throw new Unanswered(
      phrase('there is no sheet "{sheet}"', 'no hay ninguna hoja "{sheet}"', { sheet: expected.sheet ?? "" }),
      phrase("Set sheet to one of {names}.", "Elija una de estas: {names}.", { names: namesOf(all) }),
      { file },
      whichSheet(all),
    );
  }
  const sheets = wanted
    .flatMap(({ sheet, data }) => {
      const header = headerOf(data, expected);
      return header ? [{ sheet, data, ...header }] : [];
    })
    .sort((a, b) => b.score - a.score);
  if (sheets.length === 0)
    throw new InputError(phrase("the workbook is empty", "el libro está vacío"), EXPORT_AGAIN, { file });
  const fitting = sheets.filter(({ enough }) => enough);
  if (fitting.length > 1 && !expected.anySheet) {
    throw new Unanswered(
      phrase("the sheets {names} could each be the table", "cualquiera de las hojas {names} podría ser la tabla", {
        names: namesOf(fitting),
      }),
      phrase(
        "Choose one with sheet in the profile (--sheet when importing), or save each as its own file.",
        "Elija una hoja, o guarde cada una en su propio fichero.",
      ),
      { file },
      whichSheet(fitting),
    );
  }
  const [{ sheet, data, headings, twoLines, row: headerRow }] = sheets;
  const rows = textsOf(data).map((cells, row): [number, string[]] => [row + 1, cells]);
  const described = phrase('workbook, sheet "{sheet}"', 'libro de Excel, hoja "{sheet}"', { sheet });
  const grid = gridOf(rows, file);
  return { file, format: "workbook", described, grid, headings, headerRow, twoLines, decimal: "." };
}
