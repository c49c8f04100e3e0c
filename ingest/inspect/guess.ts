/** What a column with an unknown heading seems to hold, by its values and the words in its heading. It is proposed, and never taken unasked. */
import type { Role } from "../../model/profile.ts";
import { parseNumber, parsePk } from "../cells/number.ts";
import { parseStamp } from "../cells/stamp.ts";
import { fold, isBlank } from "../cells/words.ts";
import type { Assignments } from "../recording/roles.ts";
import { cellText, type Table, widthOf } from "../table/grid.ts";

const SAMPLE_ROWS = 400;
const FASTEST = 400;

interface Column {
  index: number;
  /** Its heading, folded. */
  name: string;
  texts: string[];
  numbers: number[];
  /** From each sampled row to the next. */
  changes: number[];
}

/** Rows from all over the table, since a run starts at rest. */
function columnsOf({ grid, headerRow, headings }: Table): Column[] {
  const stride = Math.ceil((grid.rows - headerRow) / SAMPLE_ROWS);
  const rows: number[] = [];
  for (let row = headerRow + 1; row < grid.rows; row += stride) if (widthOf(grid, row) > 1) rows.push(row);
  return headings.map((heading, index) => {
    const texts = rows.map((row) => cellText(grid, row, index)).filter((text) => !isBlank(text));
    const all = texts.map((text) => parsePk(text));
    const numbers = mostly(all, Number.isFinite) ? all.filter(Number.isFinite) : [];
    return {
      index,
      name: fold(heading),
      texts,
      numbers,
      changes: numbers
        .slice(1)
        .map((value, k) => value - numbers[k])
        .filter(Boolean),
    };
  });
}

const mostly = <T>(items: T[], test: (item: T) => unknown): boolean => items.filter(test).length > items.length * 0.9;
const rangeOf = ({ numbers }: Column): number => Math.max(...numbers) - Math.min(...numbers);
const isOneWay = ({ changes }: Column): boolean =>
  mostly(changes, (step) => step > 0) || mostly(changes, (step) => step < 0);
/** A row number or a clock rises about evenly, which no train does for long. */
function isEven({ changes }: Column): boolean {
  const sizes = changes.map(Math.abs).sort((a, b) => a - b);
  return sizes[Math.floor(sizes.length * 0.1)] > 0.6 * sizes[Math.floor(sizes.length * 0.9)];
}

const isLabel = ({ texts }: Column): boolean => new Set(texts).size < texts.length / 4;

/** A speed takes many values from rest upwards, and moves through them gradually. */
function isSpeed(column: Column): boolean {
  const { numbers, changes } = column;
  if (!mostly(numbers, (value) => value >= 0 && value <= FASTEST) || rangeOf(column) < 10 || isOneWay(column))
    return false;
  return new Set(numbers).size > 8 && mostly(changes, (step) => Math.abs(step) < rangeOf(column) / 2);
}

const TESTS: [Role, (column: Column) => boolean][] = [
  ["time", ({ texts }) => new Set(texts).size > 1 && mostly(texts, (text) => parseStamp(text)?.clockMs !== undefined)],
  [
    "date",
    ({ texts }) =>
      mostly(texts, (text) => /\D/.test(text) && parseStamp(text)?.date && parseStamp(text)?.clockMs === undefined),
  ],
  ["pk", ({ texts }) => mostly(texts, (text) => Number.isFinite(parsePk(text)) && Number.isNaN(parseNumber(text)))],
  [
    "pk",
    (it) =>
      isOneWay(it) &&
      !isEven(it) &&
      mostly(it.texts, (text) => /^\d{1,3}([.,]\d{1,4})?$/.test(text)) &&
      mostly(it.changes, (step) => step % 1 !== 0 && Math.abs(step) < 2),
  ],
  ["speed", (it) => /vel|speed|vitesse|kmh/.test(it.name) && !/lim|max|perm/.test(it.name) && it.numbers.length > 0],
  ["speed", isSpeed],
  // Rows of several vehicles that are read as one make nonsense, so a part of a heading is enough to ask.
  ["vehicle", (it) => /loco|vehic|veicul|engine|unidad/.test(it.name) && isLabel(it)],
  ["train", (it) => /tre[nm]|train|prefix/.test(it.name) && isLabel(it)],
  ["odometer", (it) => mostly(it.changes, (step) => step > 0) && !isEven(it) && rangeOf(it) > 200],
  ["event", ({ texts }) => texts.some((text) => /^L\d\d?$/i.test(text))],
];

/** By column. A role goes to the first column that fits, and only where no heading claims it. */
export function suggestRoles(table: Table, roles: Assignments): Map<number, Role> {
  const taken = new Set(Object.values(roles).map(({ index }) => index));
  const free = columnsOf(table).filter(({ index }) => !taken.has(index) && table.headings[index]);
  const suggested = new Map<number, Role>();
  for (const [role, fits] of TESTS) {
    if (roles[role] || [...suggested.values()].includes(role)) continue;
    const found = free.find((column) => !suggested.has(column.index) && fits(column));
    if (found) suggested.set(found.index, role);
  }
  return suggested;
}
