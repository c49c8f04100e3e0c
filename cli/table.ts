import { printable } from "./text.ts";

function cellText(value: unknown): string {
  if (value == null) return "";
  return printable(typeof value === "object" ? JSON.stringify(value) : String(value));
}

/** Columns for a terminal, with numbers to the right. */
export function tableText(headings: string[], rows: unknown[][]): string {
  const cells = [headings, ...rows].map((row) => row.map(cellText));
  const widths = headings.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at].length), 0));
  const numeric = headings.map((_, at) => rows.some((row) => typeof row[at] === "number"));
  const line = (row: string[]): string =>
    row
      .map((cell, at) => (numeric[at] ? cell.padStart(widths[at]) : cell.padEnd(widths[at])))
      .join("  ")
      .trimEnd();
  const rule = widths.map((width) => "─".repeat(width));
  return `${[cells[0], rule, ...cells.slice(1)].map(line).join("\n")}\n`;
}
