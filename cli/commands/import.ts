import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../model/errors.ts";
import { calendarDay, defineCommand } from "../command.ts";

interface Options {
  out?: string;
  id?: string;
  sheet?: string;
  column?: Record<string, string>;
  timezone: string;
  limits?: "start" | "end";
  stations?: string;
  rulebook?: string;
  date?: string;
  until?: string;
  dateOrder?: "dmy" | "mdy";
}

function addColumn(text: string, columns: Record<string, string> = {}): Record<string, string> {
  const [, field, heading] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (!field) throw new InvalidArgumentError("Give FIELD=HEADING, as speed=VMAX.");
  return { ...columns, [field]: heading };
}

export default defineCommand<Options>({
  usage: "import <line|ltvs> <file>",
  summary: "Make a line file from a table of speeds, or an LTV file from Adif's table",
  examples: [
    "baliza import line speeds.xlsx --id 010 --stations stations.csv --out 010.yaml",
    "baliza import ltvs adif.csv --date 2024-03-11 --out ltvs.csv",
  ],
  options(command, path) {
    command
      .option("--out <file>", "write to this new file, and not to standard output", path)
      .option("--id <line>", "the line's id; of a speed table with several lines, the one to take")
      .option("--sheet <name>", "the sheet of a workbook")
      .option("--column <field=heading>", "a column that is not found by its heading; may be repeated", addColumn)
      .option("--timezone <zone>", "of the line, or of the LTVs' dates", "Europe/Madrid")
      .addOption(
        new Option("--limits <side>", "line: whether a row's limit starts or ends at its one kilometre point").choices([
          "start",
          "end",
        ]),
      )
      .option("--stations <file>", "line: a table of stations and their kilometre points", path)
      .option("--rulebook <id>", "line: the rulebook in force on it")
      .option("--date <day>", "ltvs: the list's own date, from which its undated LTVs apply", calendarDay)
      .option("--until <day>", "ltvs: the last day of those with no end, where a later list takes over", calendarDay)
      .addOption(
        new Option("--date-order <order>", "ltvs: whether the day or the month is first").choices(["dmy", "mdy"]),
      );
  },
  async run(context, options, [what, file]) {
    if (what !== "line" && what !== "ltvs") throw new InputError(`"${what}" cannot be imported`, "Give line or ltvs.");
    const { readArgument, writeNewFile } = await import("../plain-files.ts");
    const { importLine, importLtvs } = await import("../../ingest/reference/import.ts");
    const { timeZone } = await import("../../model/fields.ts");
    const { validate } = await import("../../model/validate.ts");
    validate(timeZone, options.timezone, "--timezone");

    const input = await readArgument(context, file);
    const settings = { ...options, columns: options.column };
    const stations = options.stations ? await readArgument(context, options.stations) : undefined;
    const { text, remarks } =
      what === "line"
        ? await importLine(...input, { ...settings, stations })
        : await importLtvs(...input, { ...settings, line: options.id, lineOf: () => undefined });
    if (options.out) await writeNewFile(options.out, text);
    else context.out.write(text);
    context.err.write(`${remarks.join("\n")}\n`);
    return 0;
  },
});
