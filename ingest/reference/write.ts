/** Reference data as the files that people then keep and edit. */
import { Document, visit } from "yaml";
import type { LineFile } from "../../model/line.ts";
import { type Ltv, ltvSchema } from "../../model/ltv.ts";

/** YAML with one line for each speed or station. */
export function lineYaml(line: LineFile): string {
  const document = new Document(line);
  visit(document, {
    Map(_, node, path) {
      node.flow = path.length > 1;
    },
  });
  return document.toString({ lineWidth: 0 });
}

function csvCell(value: unknown): string {
  // The apostrophe keeps a spreadsheet from running text as a formula; Baliza drops it when reading.
  const text = typeof value === "string" ? value.replace(/^[-=+@]/, "'$&") : String(value ?? "");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function ltvCsv(ltvs: Ltv[]): string {
  const fields = Object.keys(ltvSchema.shape) as (keyof Ltv)[];
  const rows = ltvs.map((ltv) => fields.map((field) => csvCell(ltv[field])));
  return [fields, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}
