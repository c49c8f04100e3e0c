/** Small tables that people keep by hand: LTVs, orders, rosters and speed tables. A row in doubt is refused, never skipped. */
import { perObject } from "../../model/cache.ts";
import { InputError } from "../../model/errors.ts";
import { columnName } from "../../model/glossary/reference.ts";
import { grouped, joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { optionsOf, Unanswered } from "../../model/question.ts";
import { unitFactor, unitNamed } from "../../model/units.ts";
import { fold, glossary, isBlank, isTotal, listOf, quote, splitHeading } from "../cells/words.ts";
import { unpack } from "../input.ts";
import { MAX_LIST_ROWS } from "../limits.ts";
import { rowTexts, type Table } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";
import { openTable } from "../table/open.ts";
import { Faults } from "./faults.ts";

export interface ListKind {
  fields: string[];
  /** Other headings for each field, with commas between them. */
  spellings: Record<string, string>;
  /** The header must hold one of each group. */
  required: string[][];
  mostRows?: number;
}

/** What the user says of a file whose layout is not found by itself. */
export interface Layout {
  sheet?: string;
  /** The heading of each field. */
  columns?: Record<string, string>;
}

export interface ListRow {
  /** As "line 7". */
  at: Sentence;
  /** The number in `at`. */
  number: number;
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

export const cellAt = ({ at }: ListRow, field: string): Sentence => joinPhrases([at, columnName(field)], ", ");

type Claim = { field: string; index: number; heading: string; unit?: string; own: boolean };

function claimsOf(headings: string[], fields: Map<string, string>): Claim[] {
  return headings.flatMap((heading, index) => {
    // Rows of data are tried as headers too, and no heading is a number or a time.
    if (/^[-+\d\s.,:/TZ]*$/.test(heading) && /\d|^$/.test(heading)) return [];
    const { name, unit } = fields.has(fold(heading)) ? { name: fold(heading), unit: undefined } : splitHeading(heading);
    const field = fields.get(name);
    const fits = !unit || unit === "UTC" || unit === "°" || unitFactor(unit, "km") || unitFactor(unit, "km/h");
    return field && fits ? [{ field, index, heading, unit, own: name === fold(field) }] : [];
  });
}

function columnsOf({ file, headings }: Table, claims: Claim[], kind: ListKind): List["columns"] {
  const columns = new Map<string, Claim>();
  for (const claim of claims.toSorted((a, b) => Number(b.own) - Number(a.own))) {
    const rival = columns.get(claim.field);
    if (!rival) columns.set(claim.field, claim);
    else if (rival.own === claim.own) {
      const values = { one: quote(rival.heading), other: quote(claim.heading), field: columnName(claim.field) };
      throw new InputError(
        phrase("both {one} and {other} could be {field}", "tanto {one} como {other} pueden ser «{field}»", values),
        phrase("Head the right one {field}, and no other.", "Titule «{field}» la correcta, y cambie la otra.", values),
        { file },
      );
    }
  }
  const missing = kind.required.filter((group) => !group.some((field) => columns.has(field))).map(([field]) => field);
  if (missing.length === 0) return columns;
  throw new Unanswered(
    phrase("there is no column for {fields}", "no hay columna para {fields}", {
      fields: joinPhrases(missing.map(columnName), ", "),
    }),
    phrase(
      "Give the table that heading, or name one with --column when importing. Its columns are {headings}.",
      "Ponga ese título a su columna. Las columnas de la tabla son {headings}.",
      { headings: listOf(headings) },
    ),
    { file },
    {
      about: "column",
      setting: ["columns", missing[0]],
      text: phrase("Which column holds {field}?", "¿Qué columna contiene «{field}»?", {
        field: columnName(missing[0]),
      }),
      options: optionsOf(headings.filter(Boolean)),
    },
  );
}

const COMPLETE_IT = phrase(
  "The file may be cut short: complete its last line.",
  "Puede que el fichero esté cortado: complete su última fila.",
);
const QUOTE_IT = phrase(
  "Put quotes round a cell that holds the separator.",
  "Ponga entre comillas la celda que contenga el separador.",
);

function rowsOf(table: Table, columns: List["columns"]): ListRow[] {
  const { grid, file, headings, headerRow } = table;
  const header = headings.map(fold).join();
  const rows: ListRow[] = [];
  const faults = new Faults();
  for (let row = headerRow + 1; row < grid.rows; row++) {
    const texts = rowTexts(grid, row);
    const filled = texts.filter((text) => !isBlank(text));
    const number = grid.lines[row];
    const at =
      table.about === undefined
        ? phrase("line {number}", "fila {number}", { number })
        : phrase("item {number}", "elemento {number}", { number });
    const isRemark = filled.length === 1 && filled[0] === texts[0] && /^(#|\/\/|[-=_` ]+$)/.test(texts[0]);
    if (filled.length === 0 || isRemark || isTotal(filled[0]) || texts.map(fold).join() === header) continue;
    const units = texts.map((text) => unitNamed(text.replace(/^[([](.*)[)\]]$/, "$1")));
    if (row === headerRow + 1 && units.filter(Boolean).length === filled.length) {
      for (const column of columns.values()) column.unit ??= units[column.index];
      continue;
    }
    const isCut = table.openEnded && row === grid.rows - 1 && texts.length <= headings.findLastIndex(Boolean);
    if (isCut || texts.slice(headings.length).some(Boolean)) {
      const sizes = { cells: texts.length, headings: headings.length };
      const problem = phrase(
        "the row has {cells} cells and the header has {headings}",
        "la fila tiene {cells} celdas y la cabecera tiene {headings}",
        sizes,
      );
      faults.add(new InputError(problem, isCut ? COMPLETE_IT : QUOTE_IT, { file, at }));
    } else if (table.keyed && texts[0]) {
      const problem = phrase("{text} is not a row", "{text} no es una fila", { text: quote(texts[0]) });
      faults.add(new InputError(problem, phrase("Mend or remove it.", "Corríjalo o quítelo."), { file, at }));
    }
    const cells = [...columns].flatMap(([field, { index }]) =>
      isBlank(texts[index] ?? "") ? [] : [[field, texts[index].replace(/^'(?=[-=+@])/, "")]],
    );
    rows.push({ at, number, cells: Object.fromEntries(cells) });
  }
  faults.refuse();
  return rows;
}

const usualFields = perObject((kind: ListKind): Map<string, string> => {
  const spanish = Object.fromEntries(kind.fields.map((field) => [field, columnName(field).es]));
  return glossary(kind.fields, spanish, kind.spellings);
});

/** The field that each folded heading stands for. A heading that the user gave is its field's only one. */
function fieldsOf(kind: ListKind, given: Record<string, string>): Map<string, string> {
  if (Object.keys(given).length === 0) return usualFields(kind);
  const usual = [...usualFields(kind)].filter(([, field]) => !Object.hasOwn(given, field));
  const own = Object.entries(given).filter(([field]) => kind.fields.includes(field));
  return new Map([...usual, ...own.map(([field, heading]) => [fold(heading), field] as const)]);
}

/** Which of a kind's fields some headings give. */
export function fieldsIn(headings: string[], kind: ListKind, layout: Layout = {}): Set<string> {
  return new Set(claimsOf(headings, fieldsOf(kind, layout.columns ?? {})).map(({ field }) => field));
}

export function recogniserOf(kind: ListKind, layout: Layout = {}): Expected["recognise"] {
  const fields = fieldsOf(kind, layout.columns ?? {});
  return (headings) => {
    const found = new Set(claimsOf(headings, fields).map(({ field }) => field));
    return { known: found.size, enough: kind.required.every((group) => group.some((field) => found.has(field))) };
  };
}

export async function readList(bytes: Uint8Array, file: string, kind: ListKind, layout: Layout): Promise<List> {
  const fields = fieldsOf(kind, layout.columns ?? {});
  const table = await openTable(unpack(bytes, file), file, {
    recognise: recogniserOf(kind, layout),
    sheet: layout.sheet,
  });
  const most = kind.mostRows ?? MAX_LIST_ROWS;
  if (table.grid.rows - table.headerRow - 1 > most) {
    throw new InputError(
      phrase("the list is over the limit of {most} rows", "la lista supera el límite de {most} filas", {
        most: grouped(most),
      }),
      phrase("Split it.", "Divídala."),
      { file },
    );
  }
  // An empty JSON list has no keys to serve as headings.
  if (table.keyed && table.grid.rows === 0) return { table, rows: [], columns: new Map(), unread: [] };
  const columns = columnsOf(table, claimsOf(table.headings, fields), kind);
  const read = new Set([...columns.values()].map(({ index }) => index));
  const unread = table.headings.filter((heading, index) => heading && !read.has(index));
  return { table, rows: rowsOf(table, columns), columns, unread };
}
