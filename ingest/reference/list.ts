/** Small tables that people keep by hand: LTVs, orders, rosters and speed tables. A row in doubt is refused, never skipped. */
import { InputError } from "../../model/errors.ts";
import { unitFactor, unitNamed } from "../../model/units.ts";
import { counted, fold, glossary, isBlank, isTotal, listOf, quote, splitHeading } from "../cells/words.ts";
import { unpack } from "../input.ts";
import { MAX_LIST_ROWS } from "../limits.ts";
import { rowTexts, type Table } from "../table/grid.ts";
import { openTable } from "../table/open.ts";

export interface ListKind {
  fields: string[];
  /** Other headings for each field, with commas between them. */
  spellings: Record<string, string>;
  /** The header must hold one of each group. */
  required: string[][];
}

/** What the user says of a file whose layout is not found by itself. */
export interface Layout {
  sheet?: string;
  /** The heading of each field. */
  columns?: Record<string, string>;
}

export interface ListRow {
  /** As "line 7". */
  at: string;
  /** By field, without the empty ones. */
  cells: Record<string, string | undefined>;
}

export interface List {
  table: Table;
  rows: ListRow[];
  /** By field. */
  columns: Map<string, { index: number; heading: string; unit?: string }>;
  /** The headings of the columns that were not read. */
  unread: string[];
}

type Claim = { field: string; index: number; heading: string; unit?: string; own: boolean };

function claimsOf(headings: string[], fields: Map<string, string>): Claim[] {
  return headings.flatMap((heading, index) => {
    const { name, unit } = fields.has(fold(heading)) ? { name: fold(heading), unit: undefined } : splitHeading(heading);
    const field = fields.get(name);
    const fits = !unit || unit === "UTC" || unitFactor(unit, "km") || unitFactor(unit, "km/h");
    return field && fits ? [{ field, index, heading, unit, own: name === fold(field) }] : [];
  });
}

function columnsOf({ file, headings }: Table, claims: Claim[], kind: ListKind): List["columns"] {
  const columns = new Map<string, Claim>();
  for (const claim of claims.toSorted((a, b) => Number(b.own) - Number(a.own))) {
    const rival = columns.get(claim.field);
    if (!rival) columns.set(claim.field, claim);
    else if (rival.own === claim.own) {
      const problem = `both ${quote(rival.heading)} and ${quote(claim.heading)} could be ${claim.field}`;
      throw new InputError(problem, `Head the right one ${claim.field}, and no other.`, { file });
    }
  }
  const missing = kind.required.filter((group) => !group.some((field) => columns.has(field))).map(([field]) => field);
  if (missing.length === 0) return columns;
  const remedy = `Give the table that heading, or name one with --column when importing. Its columns are ${listOf(headings)}.`;
  throw new InputError(`there is no column for ${missing.join(", ")}`, remedy, { file });
}

function rowsOf(table: Table, columns: List["columns"]): ListRow[] {
  const { grid, file, headings, headerRow } = table;
  const header = headings.map(fold).join();
  const rows: ListRow[] = [];
  for (let row = headerRow + 1; row < grid.rows; row++) {
    const texts = rowTexts(grid, row);
    const filled = texts.filter((text) => !isBlank(text));
    const at = `${table.format === "JSON" ? "item" : "line"} ${grid.lines[row]}`;
    const isRemark = filled.length === 1 && filled[0] === texts[0] && /^(#|\/\/|[-=_` ]+$)/.test(texts[0]);
    if (filled.length === 0 || isRemark || isTotal(filled[0]) || texts.map(fold).join() === header) continue;
    const units = texts.map((text) => unitNamed(text.replace(/^[([](.*)[)\]]$/, "$1")));
    if (row === headerRow + 1 && units.filter(Boolean).length === filled.length) {
      for (const column of columns.values()) column.unit ??= units[column.index];
      continue;
    }
    const isCut = table.openEnded && row === grid.rows - 1 && texts.length <= headings.findLastIndex(Boolean);
    if (isCut || texts.slice(headings.length).some(Boolean)) {
      const problem = `the row has ${counted(texts.length, "cell")} and the header has ${headings.length}`;
      const remedy = isCut
        ? "The file may be cut short: complete its last line."
        : "Put quotes round a cell that holds the separator.";
      throw new InputError(problem, remedy, { file, at });
    }
    if (table.keyed && texts[0])
      throw new InputError(`${quote(texts[0])} is not a row`, "Mend or remove it.", { file, at });
    const cells = [...columns].flatMap(([field, { index }]) =>
      isBlank(texts[index] ?? "") ? [] : [[field, texts[index].replace(/^'(?=[-=+@])/, "")]],
    );
    rows.push({ at, cells: Object.fromEntries(cells) });
  }
  return rows;
}

/** The field that each folded heading stands for. A heading that the user gave is its field's only one. */
function fieldsOf(kind: ListKind, given: Record<string, string>): Map<string, string> {
  const usual = [...glossary(kind.fields, kind.spellings)].filter(([, field]) => !Object.hasOwn(given, field));
  const own = Object.entries(given).filter(([field]) => kind.fields.includes(field));
  return new Map([...usual, ...own.map(([field, heading]) => [fold(heading), field] as const)]);
}

export async function readList(bytes: Uint8Array, file: string, kind: ListKind, layout: Layout): Promise<List> {
  const fields = fieldsOf(kind, layout.columns ?? {});
  const recognise = (headings: string[]) => {
    const found = new Set(claimsOf(headings, fields).map(({ field }) => field));
    return { known: found.size, enough: kind.required.every((group) => group.some((field) => found.has(field))) };
  };
  const table = await openTable(unpack(bytes, file), file, { recognise, sheet: layout.sheet });
  if (table.grid.rows > MAX_LIST_ROWS) {
    throw new InputError(`the list is over the limit of ${counted(MAX_LIST_ROWS, "row")}`, "Split it.", { file });
  }
  // An empty JSON list has no keys to serve as headings.
  if (table.keyed && table.grid.rows === 0) return { table, rows: [], columns: new Map(), unread: [] };
  const columns = columnsOf(table, claimsOf(table.headings, fields), kind);
  const read = new Set([...columns.values()].map(({ index }) => index));
  const unread = table.headings.filter((heading, index) => heading && !read.has(index));
  return { table, rows: rowsOf(table, columns), columns, unread };
}
