import { phrase } from "../../model/phrase.ts";
import { checkTableSize, MAX_HELD_CELLS } from "../limits.ts";
import { cellText, gridOf, type Table } from "../table/grid.ts";
import type { Body } from "./column.ts";
import type { Assignment, Assignments } from "./roles.ts";

/**
 * Turns one row per variable into the wide table: each variable becomes a column, and the rows of one
 * vehicle and time become one, for as long as none would overwrite another.
 */
export function widen({ table, rows }: Body, roles: Assignments, variable: Assignment, value: Assignment): Table {
  const { grid, file } = table;
  const own = Object.values(roles).filter(({ role }) => !["variable", "value", "unit"].includes(role));
  const identity = own.flatMap(({ role }, index) => (["run", "vehicle", "train"].includes(role) ? [index] : []));
  const columns = new Map<string, number>();
  const wide: [line: number, cells: string[]][] = [];
  const open = new Map<string, string[]>();
  for (const row of rows) {
    const cells = own.map(({ index }) => cellText(grid, row, index));
    const unit = roles.unit && cellText(grid, row, roles.unit.index);
    const name = cellText(grid, row, variable.index) + (unit && unit !== "-" ? ` (${unit})` : "");
    const column = columns.get(name) ?? own.length + columns.size;
    columns.set(name, column);
    const key = identity.map((index) => cells[index]).join("\n");
    let target = open.get(key);
    if (!target || target[column] !== undefined || cells.some((cell, k) => cell && target?.[k] && cell !== target[k])) {
      target = cells;
      open.set(key, target);
      wide.push([grid.lines[row], target]);
    }
    for (const [k, cell] of cells.entries()) target[k] ||= cell;
    target[column] = cellText(grid, row, value.index);
    checkTableSize(file, { columns: column, cells: wide.length * (own.length + columns.size) }, MAX_HELD_CELLS);
  }
  const headings = [...own.map(({ heading }) => heading), ...columns.keys()];
  const described = phrase("{format}, one row per variable", "{format}, una fila por variable", {
    format: table.described,
  });
  return {
    file,
    format: table.format,
    described,
    grid: gridOf(wide, file),
    headings,
    headerRow: -1,
    keyed: true,
    decimal: table.decimal,
  };
}
