import { DAY_MS } from "../../model/time-zone.ts";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import { calendarDay, defineCommand, repeated, systemUser } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";
import { startProgress } from "../progress.ts";
import { recheckText } from "../recheck-text.ts";
import { referenceOptions, rosterOption } from "../reference-options.ts";
import { count } from "../text.ts";

interface Options extends ReferenceFiles {
  store: string;
  onlyLine?: string;
  onlyTrain?: string;
  onlyRun?: string[];
  from?: string;
  to?: string;
  reread?: boolean;
  apply?: boolean;
  json?: boolean;
}

export default defineCommand<Options>({
  usage: "recheck",
  summary:
    "Read and judge stored runs again with this release and today's reference data, and show what would appear and disappear",
  examples: [
    "baliza recheck --store data --ltv corrected.csv",
    "baliza recheck --store data --ltv corrected.csv --apply",
  ],
  options(command, path) {
    command.requiredOption("--store <folder>", "the store", path);
    rosterOption(referenceOptions(command, path), path)
      .option("--only-line <id>", "only the runs on this line")
      .option("--only-train <number>", "only the runs of this train")
      .option("--only-run <id>", "only this run", repeated(String))
      .option("--from <date>", "only runs from this day (UTC)", calendarDay)
      .option("--to <date>", "only runs up to and including this day (UTC)", calendarDay)
      .option("--reread", "read every original again, even where neither Baliza nor the lines have changed")
      .option("--apply", "record the new judgements, and keep the reference files given")
      .option("--json", "print the differences as JSON");
  },
  async run(context, options) {
    const store = await context.store(options.store);
    const { libraryWith, readLibrary, saveLibrary } = await import("../../store/reference/catalogue.ts");
    const { readReferenceFiles } = await import("../../store/reference/files.ts");
    const { recheck } = await import("../../pipeline/recheck/recheck.ts");
    const given = await readReferenceFiles(options, await readLibrary(store));
    if (options.apply) await saveLibrary(store, systemUser(), given.library);
    const progress = startProgress(context);
    const { line, train, rulebook } = given.choices;
    const result = await recheck(store, {
      library: libraryWith(await readLibrary(store), given.library),
      // A numbered train document and orders find their own runs.
      choices: { line, rulebook, train: train?.number ? undefined : train },
      scope: {
        line: options.onlyLine,
        train: options.onlyTrain,
        runs: options.onlyRun,
        from: options.from,
        to: options.to && new Date(Date.parse(options.to) + DAY_MS).toISOString(),
      },
      reread: options.reread,
      applyAs: options.apply ? systemUser() : undefined,
      signal: context.signal,
      onProgress: (done, total) => progress.show(`Judging: ${done} of ${count(total, "run")}`),
    });
    progress.clear();
    const applied = Boolean(options.apply);
    context.out.write(
      options.json ? `${JSON.stringify({ applied, ...result }, null, 2)}\n` : recheckText(result, applied),
    );
    return context.signal.aborted ? EXIT_INTERRUPTED : 0;
  },
});
