import { localText } from "../../model/time-zone.ts";
import { defineCommand } from "../command.ts";
import { tableText } from "../table.ts";
import { count } from "../text.ts";

const PARAMETERS = {
  line: ["id", "the line; not needed where there is only one"],
  pk: ["pk", "passed: the place"],
  above: ["km/h", "passed: only above this speed"],
  signal: ["id", "emergency-brakes: the signal"],
  metres: ["n", "emergency-brakes: how near it (default: 1000)"],
  driver: ["id", "driver: the driver"],
  ltv: ["id", "ltv: the LTV"],
  from: ["date", "from this day, in the line's zone"],
  to: ["date", "up to and including this day"],
};

export default defineCommand<Record<string, string> & { store: string }>({
  usage: "ask <question>",
  summary: "Answer a ready question: passed, emergency-brakes, driver or ltv",
  examples: [
    "baliza ask passed --store data --line 010 --pk 84+400 --above 80",
    "baliza ask emergency-brakes --store data --line 010 --signal E1",
    "baliza ask driver --store data --driver D-017 --from 2024-03-01",
    "baliza ask ltv --store data --ltv LTV-101 --csv",
  ],
  options(command, path) {
    command.requiredOption("--store <folder>", "the store", path);
    for (const [name, [value, meaning]] of Object.entries(PARAMETERS)) command.option(`--${name} <${value}>`, meaning);
    command.option("--json", "print an array of row objects").option("--csv", "print CSV");
  },
  async run(context, options, [question]) {
    const store = await context.store(options.store);
    const { ask } = await import("../../analytics/investigation/questions.ts");
    const { csvText } = await import("../../analytics/export/csv.ts");
    const given = Object.fromEntries(Object.entries(options).filter(([name]) => name in PARAMETERS));
    const { columns, rows, notes, time_zone } = await ask(store, question, given);
    const names = [...columns.map(({ name }) => name), "run_id"];
    const cells = rows.map((row) => names.map((name) => row[name]));
    if (options.json) context.out.write(`${JSON.stringify(rows, null, 2)}\n`);
    else if (options.csv) context.out.write(csvText(names, cells));
    else {
      const local = cells.map(([time, ...rest]) => [localText(time_zone, Date.parse(String(time))), ...rest]);
      context.out.write(`${tableText(names, local)}${count(rows.length, "row")}; times in ${time_zone}\n`);
    }
    for (const { en } of notes) context.err.write(`${en}\n`);
    return 0;
  },
});
