import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { REPORT_FORMATS, type ReportFormat } from "../../analytics/reports/shape.ts";
import { InputError } from "../../model/errors.ts";
import { calendarDay, defineCommand, repeated } from "../command.ts";
import { type ReportFlags, reportOptions } from "../report-options.ts";
import { count } from "../text.ts";

interface Options extends ReportFlags {
  store: string;
  from: string;
  to: string;
  out: string[];
}

function formatOf(file: string): ReportFormat {
  const format = REPORT_FORMATS.find((it) => extname(file).toLowerCase() === `.${it}`);
  if (format) return format;
  throw new InputError("a report has no such format", `End the name in .${REPORT_FORMATS.join(", .")}.`, { file });
}

export default defineCommand<Options>({
  usage: "report",
  summary: "Write a period's safety figures under the regulator's codes",
  examples: ["baliza report --store data --from 2024-03-01 --to 2024-03-31 --out march.pdf --out march.xlsx --lang es"],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .requiredOption("--from <date>", "the first day", calendarDay)
      .requiredOption("--to <date>", "the last day, which is included", calendarDay)
      .requiredOption("--out <file>", "a .pdf, .xlsx, .csv or .json file; may be repeated", repeated(path));
    reportOptions(command);
  },
  async run(context, { store: folder, from, to, out, lang, timezone, onlyLine }) {
    const formats = out.map(formatOf);
    const store = await context.store(folder);
    const { buildReport } = await import("../../analytics/reports/report.ts");
    const { renderReport } = await import("../../analytics/reports/render.ts");
    const report = await buildReport(store, { from, to, timezone, language: lang, line: onlyLine });
    if (report.totals.runs === 0) context.err.write(`No stored run starts between ${from} and ${to}.\n`);
    for (const [index, file] of out.entries()) {
      await writeFile(file, await renderReport(report, formats[index]));
      context.out.write(
        `Wrote ${file}: ${count(report.totals.runs, "run")}, ${count(Math.round(report.totals.train_km), "train-km", "train-km")}.\n`,
      );
    }
    return 0;
  },
});
