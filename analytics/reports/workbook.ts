import writeExcelFile from "write-excel-file/node";
import type { Language } from "../../model/phrase.ts";
import type { Cell, Table } from "./tables.ts";
import { TITLES } from "./words.ts";

const WIDEST = 70;

/** A cell that is typed as text is never a formula, whatever it starts with. */
function cellOf(value: Cell) {
  if (typeof value === "string")
    return { type: String, value: value.replace(/\p{Cc}/gu, " "), wrap: value.length > WIDEST };
  return value === null ? null : { type: Number, value };
}

/** One row across the sheet reads badly, so the report's own details go down it. */
function gridOf({ id, columns, rows }: Table, language: Language): Cell[][] {
  if (rows.length === 0) return [[TITLES.none[language]]];
  const titles = columns.map(({ title }) => title);
  return id === "about" ? titles.map((title, index) => [title, rows[0][index]]).slice(1) : [titles, ...rows];
}

export function workbookOf(tables: Table[], language: Language): Promise<Uint8Array> {
  const sheets = tables.map((table) => {
    const [headings, ...rows] = gridOf(table, language);
    const widthOf = (index: number): number =>
      rows.reduce((most, row) => Math.max(most, String(row[index] ?? "").length), 14);
    return {
      sheet: TITLES[table.id][language],
      stickyRowsCount: 1,
      columns: headings.map((_, index) => ({ width: Math.min(WIDEST, widthOf(index) + 2) })),
      data: [
        headings.map((title) => ({ ...cellOf(title), fontWeight: "bold" as const, wrap: true })),
        ...rows.map((row) => row.map(cellOf)),
      ],
    };
  });
  return writeExcelFile(sheets).toBuffer();
}
