import { calendarDay, defineCommand, wholeNumber } from "../command.ts";
import { tableText } from "../table.ts";

interface Options {
  store: string;
  account?: string;
  subject?: string;
  from?: string;
  to?: string;
  limit: number;
  json?: boolean;
}

const COLUMNS = ["time", "account", "address", "status", "action", "subject"] as const;

export default defineCommand<Options>({
  usage: "access-log",
  summary: "Show who has looked at evidence through the server, the latest first",
  examples: [
    "baliza access-log --store data --subject 4b3daa9534b3cac13a73",
    "baliza access-log --store data --account safety-1 --json",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--account <name>", "only this account")
      .option("--subject <text>", "only requests that hold this, such as the id of a run")
      .option("--from <date>", "the first day, in UTC", calendarDay)
      .option("--to <date>", "the last day, which is included", calendarDay)
      .option("--limit <n>", "the most entries to show", wholeNumber(1, 1_000_000), 100)
      .option("--json", "print JSON, with the role and token too");
  },
  async run(context, { store: folder, json, ...filter }) {
    const store = await context.store(folder);
    const { readAccessLog } = await import("../../store/access/access-log.ts");
    const entries = await readAccessLog(store, filter);
    const rows = entries.map((entry) => COLUMNS.map((name) => entry[name]));
    context.out.write(json ? `${JSON.stringify(entries, null, 2)}\n` : tableText([...COLUMNS], rows));
    return 0;
  },
});
