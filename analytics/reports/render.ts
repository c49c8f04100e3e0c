import { csvText } from "../export/csv.ts";
import type { Report, ReportFormat } from "./shape.ts";
import { type Table, tablesOf } from "./tables.ts";

/** One value a line, so that all the tables fit one file and a program can pick any figure by its ids. */
function csvOf(tables: Table[]): string {
  const lines = tables.flatMap(({ id, columns, rows }) =>
    rows.flatMap((row) =>
      columns.slice(1).map((column, index) => [id, row[0], column.id, column.title, row[index + 1]]),
    ),
  );
  return csvText(["table", "row", "column", "label", "value"], lines);
}

/** The libraries for PDFs and workbooks are slow to load, so each is loaded when first needed. */
export async function renderReport(report: Report, format: ReportFormat): Promise<Uint8Array> {
  switch (format) {
    case "json":
      return Buffer.from(`${JSON.stringify(report, null, 2)}\n`);
    case "csv":
      return Buffer.from(csvOf(tablesOf(report)));
    case "xlsx":
      return (await import("./workbook.ts")).workbookOf(tablesOf(report), report.language);
    case "pdf":
      return (await import("./pages.ts")).reportPdf(report);
  }
}
