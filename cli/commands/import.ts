import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../model/errors.ts";
import { type Language, phrase, type Sentence } from "../../model/phrase.ts";
import { type Context, calendarDay, defineCommand } from "../command.ts";
import { languageOption } from "../report-options.ts";
import { printable } from "../text.ts";

interface Options {
  out?: string;
  id?: string;
  sheet?: string;
  column?: Record<string, string>;
  timezone?: string;
  source?: string;
  unofficial?: boolean;
  lang: Language;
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

async function write(context: Context, out: string | undefined, text: string): Promise<void> {
  const { writeNewFile } = await import("../../store/core/output-file.ts");
  if (out) await writeNewFile(out, text);
  else context.out.write(text);
}

async function importLtvList(context: Context, options: Options, files: string[]): Promise<Sentence[]> {
  const { readArgument } = await import("../plain-files.ts");
  const { importLtvs } = await import("../../ingest/import/ltvs.ts");
  const { ltvCsv } = await import("../../ingest/import/write.ts");
  const { id: line, column: columns, timezone = "Europe/Madrid" } = options;
  const lists = [];
  for (const file of files) {
    lists.push(
      await importLtvs(...(await readArgument(context, file)), {
        ...options,
        line,
        columns,
        timezone,
        lineOf: () => undefined,
      }),
    );
  }
  await write(context, options.out, ltvCsv(lists.flatMap(({ ltvs }) => ltvs)));
  return lists.flatMap(({ remarks }) => remarks);
}

async function importLines(context: Context, options: Options, paths: string[], single: boolean): Promise<Sentence[]> {
  const { readArgument } = await import("../plain-files.ts");
  const { importNetwork } = await import("../../ingest/import/network.ts");
  const { lineJson, lineYaml } = await import("../../ingest/import/write.ts");
  const { out = "" } = options;
  if (!single && (!out || (existsSync(out) && readdirSync(out).length > 0))) {
    throw new InputError(
      phrase("A network is written as a file for each line", "Una red se escribe como un fichero por línea"),
      phrase("Name a new or empty folder with --out.", "Indique con --out una carpeta nueva o vacía."),
    );
  }
  const read = async (path: string, kind?: "stations") => {
    const [bytes, name] = await readArgument(context, path);
    return { bytes, name, kind };
  };
  const files = await Promise.all([
    ...paths.map((path) => read(path)),
    ...(options.stations ? [read(options.stations, "stations")] : []),
  ]);
  const { lines, remarks } = await importNetwork(files, { ...options, columns: options.column, single });
  if (single) await write(context, options.out, (/\.json$/i.test(out) ? lineJson : lineYaml)(lines[0].line));
  else {
    mkdirSync(out, { recursive: true });
    const nameOf = (id: string): string =>
      encodeURIComponent(id)
        .replace(/^\.|\*/g, "_")
        .slice(0, 240);
    for (const { line } of lines) await write(context, join(out, `${nameOf(line.id)}.json`), lineJson(line));
  }
  return [...lines.flatMap((line) => line.remarks), ...remarks];
}

export default defineCommand<Options>({
  usage: "import <line|network|ltvs> <file...>",
  summary: "Make line files from speed tables, sections, tracks and kilometre points, or an LTV file from Adif's table",
  examples: [
    "baliza import line speeds.xlsx --id 010 --stations stations.csv --out 010.yaml",
    "baliza import line speeds.csv track.gpx kilometre-points.csv --id 050 --out 050.json",
    "baliza import network sections.geojson kilometre-points.geojson --out lines",
    "baliza import ltvs adif.csv --date 2024-03-11 --out ltvs.csv",
  ],
  options(command, path) {
    command
      .option("--out <file>", "write to this new file, and not to standard output; for a network, a folder", path)
      .option("--id <line>", "the line's id; of a speed table with several lines, the one to take")
      .option("--sheet <name>", "the sheet of a workbook")
      .option("--column <field=heading>", "a column that is not found by its heading; may be repeated", addColumn)
      .option("--timezone <zone>", "of the line, or of the LTVs' dates (default: Europe/Madrid)")
      .addOption(
        new Option("--limits <side>", "line: whether a row's limit starts or ends at its one kilometre point").choices([
          "start",
          "end",
        ]),
      )
      .option("--stations <file>", "line: a table of stations and their kilometre points", path)
      .option("--rulebook <id>", "line: the rulebook in force on it (default: rcf in Spain, generic elsewhere)")
      .option("--source <text>", "line: what its limits cite as their source (default: the file's name)")
      .option("--unofficial", "line: its limits are unofficial, so an excess is only an advisory")
      .addOption(languageOption("report"))
      .option("--date <day>", "ltvs: the list's own date, from which its undated LTVs apply", calendarDay)
      .option("--until <day>", "ltvs: the last day of those with no end, where a later list takes over", calendarDay)
      .addOption(
        new Option("--date-order <order>", "ltvs: whether the day or the month is first").choices(["dmy", "mdy"]),
      );
  },
  async run(context, options, [what, ...files]) {
    const { timeZone } = await import("../../model/fields.ts");
    const { validate } = await import("../../model/validate.ts");
    if (!["line", "network", "ltvs"].includes(what)) {
      throw new InputError(
        phrase('"{what}" cannot be imported', 'No se puede importar "{what}"', { what }),
        phrase("Give line, network or ltvs.", "Indique line, network o ltvs."),
      );
    }
    validate(timeZone.optional(), options.timezone, "--timezone");
    const remarks = await (what === "ltvs"
      ? importLtvList(context, options, files)
      : importLines(context, options, files, what === "line"));
    context.err.write(remarks.map((remark) => `${printable(remark[options.lang])}\n`).join(""));
    return 0;
  },
});
