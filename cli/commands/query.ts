import { createReadStream } from "node:fs";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { Option } from "commander";
import { FORMATS, type Format, type ResultSummary } from "../../analytics/sql/protocol.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { writeOutputFile } from "../../store/core/output-file.ts";
import { type Context, defineCommand, wholeNumber } from "../command.ts";
import { tableText } from "../table.ts";
import { count } from "../text.ts";

interface Options {
  store: string;
  json?: boolean;
  format?: Format | "table";
  out?: string;
  maxRows?: number;
  timeout: number;
  memory: number;
}

const EXIT_CUT_SHORT = 3;
const TABLE = { rows: 10_000, resultMb: 64 };
const FILE = { rows: 10_000_000, resultMb: 8192 };

function formatOf({ json, format, out }: Options): Format | "table" {
  const chosen = json ? "json" : (format ?? FORMATS.find((it) => out && `.${it}` === extname(out).toLowerCase()));
  if (out && (chosen ?? "table") === "table") {
    throw new InputError(
      phrase("its format is not known", "no se conoce su formato"),
      phrase(
        "End it in .csv, .json, .parquet or .arrow, or give --format.",
        "Termínelo en .csv, .json, .parquet o .arrow, o indique --format.",
      ),
      {
        file: out,
      },
    );
  }
  if (chosen === "parquet" && !out)
    throw new InputError(
      phrase("Parquet is not text", "Parquet no es texto"),
      phrase("Name a file with --out.", "Indique un fichero con --out."),
    );
  return chosen ?? "table";
}

function exitCode({ err }: Context, { truncated, rowCount }: ResultSummary): number {
  if (!truncated) return 0;
  err.write(`The result was cut short after ${count(rowCount, "row")}. Narrow the query, or raise --max-rows.\n`);
  return EXIT_CUT_SHORT;
}

export default defineCommand<Options>({
  usage: "query <sql>",
  summary: "Run one read-only SQL query over runs, findings, samples and the other views",
  examples: [
    'baliza query "SELECT rule, count(*) FROM findings GROUP BY rule" --store data',
    "baliza query - --store data --out speeds.parquet < speeds.sql",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--json", "print an array of row objects")
      .addOption(new Option("--format <format>", "by default a table, or as --out ends").choices(["table", ...FORMATS]))
      .option("--out <file>", "write the result to this file", path)
      .option("--max-rows <n>", "row limit (default: 10,000 in a table, else 10 million)", wholeNumber(1, 1e12))
      .option("--timeout <seconds>", "time limit", wholeNumber(1, 86_400), 300)
      .option("--memory <mb>", "memory limit", wholeNumber(64, 1e6), 1024);
  },
  async run(context, options, [given]) {
    const format = formatOf(options);
    const store = await context.store(options.store);
    const { exportQuery, runQuery } = await import("../../analytics/sql/query.ts");
    const sql = given === "-" ? new TextDecoder().decode(await context.readInput()) : given;
    const { rows, resultMb } = format === "table" ? TABLE : FILE;
    const limits = { seconds: options.timeout, memoryMb: options.memory, rows: options.maxRows ?? rows, resultMb };
    const { signal } = context;
    if (format === "table") {
      const result = await runQuery(store, sql, { limits, signal });
      const names = result.columns.map(({ name }) => name);
      const cells = result.rows.map((row) => names.map((name) => row[name]));
      context.out.write(`${tableText(names, cells)}${count(result.rowCount, "row")}\n`);
      return exitCode(context, result);
    }
    return exportQuery(store, sql, { format, limits, signal }, async (file, summary) => {
      if (options.out) await writeOutputFile(options.out, createReadStream(file));
      else {
        await pipeline(createReadStream(file), context.out, { end: false }).catch((error) => {
          if (error.code !== "EPIPE") throw error;
        });
      }
      return exitCode(context, summary);
    });
  },
});
