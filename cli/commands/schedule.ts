import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { Option } from "commander";
import { InputError } from "../../model/errors.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import type { Store } from "../../store/core/store.ts";
import { type Context, calendarDay, defineCommand, systemUser } from "../command.ts";
import { type ReportFlags, reportOptions } from "../report-options.ts";

interface Options extends ReportFlags {
  store: string;
  cron?: string;
  period?: string;
  since?: string;
  formats?: string;
  folder?: string;
  webhook?: string;
  secretFile?: string;
  announce?: string;
  provisional?: boolean;
}

type Action = (store: Store, context: Context, options: Options, name: string) => Promise<number>;

const list: Action = async (store, { out }) => {
  const { scheduleList } = await import("../schedule-list.ts");
  out.write(await scheduleList(store));
  return 0;
};

const ACTIONS: Record<string, Action> = {
  list,
  async add(store, context, options, name) {
    const { saveSchedule } = await import("../../analytics/schedules/schedule.ts");
    const { lang, onlyLine, formats, folder, secretFile } = options;
    await saveSchedule(store, systemUser(), {
      ...options,
      name,
      language: lang,
      line: onlyLine,
      formats: formats?.split(","),
      folder: folder && resolve(folder),
      secret: secretFile && (await readFile(secretFile, "utf8")).trim(),
    });
    return list(store, context, options, name);
  },
  async remove(store, { out }, _options, name) {
    const { removeSchedule } = await import("../../analytics/schedules/schedule.ts");
    await removeSchedule(store, systemUser(), name);
    out.write(`Removed ${name}. Its issued reports stay in the store.\n`);
    return 0;
  },
  async test(store, { out }, _options, name) {
    await (await import("../../analytics/schedules/manage.ts")).testWebhook(store, name);
    out.write("The webhook took the test message.\n");
    return 0;
  },
  async run(store, { out, err, signal }) {
    const { runSchedules } = await import("../../analytics/schedules/service.ts");
    const { issued, delivered, failures } = await runSchedules(store, { asked: true, signal });
    for (const { id } of issued) out.write(`Issued ${id}.\n`);
    for (const { subject, way } of delivered) out.write(`Delivered ${subject} to the ${way}.\n`);
    for (const { schedule, problem } of failures) err.write(`baliza: schedule ${schedule}: ${problem}\n`);
    if (issued.length + delivered.length + failures.length === 0) out.write("Nothing is due.\n");
    return failures.length > 0 ? 1 : 0;
  },
};

export default defineCommand<Options>({
  usage: "schedule <add|list|remove|run|test> [name]",
  summary: "Issue reports on a schedule, and send alerts. `serve` runs the schedules; without it, call `schedule run`",
  examples: [
    'baliza schedule add monthly --store data --cron "0 6 1 * *" --formats pdf,xlsx --lang es --folder outbox',
    "baliza schedule add control --store data --webhook https://control.example.org/baliza --announce high --provisional",
    "baliza schedule run --store data",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option(
        "--cron <expression>",
        "when to issue the periods that have ended, in --timezone; leave it out for alerts alone",
      )
      .option("--period <unit>", "day, week, month, quarter or year (default: month)")
      .option("--since <date>", "a day of the first period, to issue past ones too", calendarDay)
      .option("--formats <list>", "any of pdf, xlsx, csv and json, with commas (default: pdf)");
    reportOptions(command)
      .option("--folder <folder>", "deliver each report here", path)
      .option("--webhook <url>", "deliver each report to this address")
      .option("--secret-file <file>", "sign what goes to the webhook with the text in this file", path)
      .addOption(
        new Option("--announce <severity>", "also send the webhook each violation this serious or worse").choices(
          SEVERITIES,
        ),
      )
      .option("--provisional", "announce while the train is running, and then confirm or retract each alert");
  },
  async run(context, options, [action, name]) {
    if (!Object.hasOwn(ACTIONS, action))
      throw new InputError(
        phrase("There is no action {action}", "No existe la acción {action}", { action }),
        phrase("Give add, list, remove, run or test.", "Indique add, list, remove, run o test."),
      );
    if (!name && ["add", "remove", "test"].includes(action))
      throw new InputError(
        phrase("The schedule has no name", "La programación no tiene nombre"),
        phrase("Give one after {action}.", "Indíquelo tras {action}.", { action }),
      );
    return ACTIONS[action](await context.store(options.store), context, options, name);
  },
});
