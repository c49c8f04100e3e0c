import { extname } from "node:path";
import { REPORT_FORMATS, type ReportFormat } from "../../analytics/reports/shape.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { writeOutputFile } from "../../store/core/output-file.ts";
import { calendarDay, defineCommand, repeated } from "../command.ts";
import { type ReportFlags, reportOptions } from "../report-options.ts";

interface Options extends ReportFlags {
  store: string;
  from: string;
  to: string;
  out: string[];
  operator?: string;
}

function formatOf(file: string): ReportFormat {
  const format = REPORT_FORMATS.find((it) => extname(file).toLowerCase() === `.${it}`);
  if (format) return format;
  const endings = REPORT_FORMATS.map((it) => `.${it}`).join(", ");
  throw new InputError(
    phrase("a report has no such format", "un informe no tiene ese formato"),
    phrase("End the name in {endings}.", "Termine el nombre en {endings}.", { endings }),
    { file },
  );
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
      .requiredOption("--out <file>", "a .pdf, .xlsx, .csv or .json file; may be repeated", repeated(path))
      .option("--operator <name>", "the railway undertaking (default: the name that the store has)");
    reportOptions(command);
  },
  async run(context, { store: folder, from, to, out, lang, timezone, onlyLine, operator }) {
    const formats = out.map(formatOf);
    const store = await context.store(folder);
    const { buildReport } = await import("../../analytics/reports/report.ts");
    const { renderReport } = await import("../../analytics/reports/render.ts");
    const report = await buildReport(store, { from, to, timezone, language: lang, line: onlyLine, operator });
    const [runs, km] = [report.totals.runs, Math.round(report.totals.train_km)];
    const none = phrase(
      "No stored run starts between {from} and {to}.",
      "Ninguna circulación guardada empieza entre el {from} y el {to}.",
      { from, to },
    );
    if (runs === 0) context.err.write(`${none[lang]}\n`);
    for (const [index, file] of out.entries()) {
      await writeOutputFile(file, await renderReport(report, formats[index]));
      const wrote =
        runs === 1
          ? phrase("Wrote {file}: 1 run, {km} train-km.", "Escrito {file}: 1 circulación, {km} tren-km.", { file, km })
          : phrase("Wrote {file}: {runs} runs, {km} train-km.", "Escrito {file}: {runs} circulaciones, {km} tren-km.", {
              file,
              runs,
              km,
            });
      context.out.write(`${wrote[lang]}\n`);
    }
    return 0;
  },
});
