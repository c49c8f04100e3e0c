/** Reference data as the files that people then keep and edit. */
import { Document, visit } from "yaml";
import type { LineFile } from "../../model/line.ts";
import { type Ltv, ltvSchema } from "../../model/ltv.ts";

const withoutEmptyLists = (line: LineFile): object =>
  Object.fromEntries(
    Object.entries(line).filter(([, value]) => value !== undefined && (value as unknown[]).length !== 0),
  );

/** Laid out as the YAML is, and much quicker to read when there is a geometry. */
export function lineJson(line: LineFile): string {
  const text = (value: unknown): string =>
    Array.isArray(value)
      ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
      : JSON.stringify(value);
  const entries = Object.entries(withoutEmptyLists(line)).map(([key, value]) => `  "${key}": ${text(value)}`);
  return `{\n${entries.join(",\n")}\n}\n`;
}

/** YAML with one line for each speed or station. */
export function lineYaml(line: LineFile): string {
  const document = new Document(withoutEmptyLists(line), { aliasDuplicateObjects: false });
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
  // Programs may read the released columns by their places, so the one added since comes last.
  const fields = [...Object.keys(ltvSchema.shape).filter((field) => field !== "code"), "code"] as (keyof Ltv)[];
  const rows = ltvs.map((ltv) => fields.map((field) => csvCell(ltv[field])));
  return [fields, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}
