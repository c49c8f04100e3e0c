/** A spreadsheet takes text that starts with one of these, even after spaces, for a formula. */
const FORMULA = /^[\t\r]|^\s*[=+\-@]/;

export function csvCell(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  const text = typeof value === "string" ? value : JSON.stringify(value);
  const inert = FORMULA.test(text) ? `'${text}` : text;
  // Spanish Excel splits at semicolons, so those are quoted too.
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvLine(cells: readonly unknown[]): string {
  return `${cells.map(csvCell).join(",")}\r\n`;
}

/** Without it, Excel reads UTF-8 as Windows-1252. */
export const BYTE_ORDER_MARK = "\ufeff";

/** A whole file for a spreadsheet. Numbers stay numbers, and no text becomes a formula. */
export function csvText(headings: readonly string[], rows: readonly (readonly unknown[])[]): string {
  return BYTE_ORDER_MARK + [headings, ...rows].map(csvLine).join("");
}
