import { DAY_MS } from "../../model/time-zone.ts";
import type { Recheck } from "../../pipeline/recheck/recheck.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import { calendarDay, defineCommand, repeated, systemUser } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";
import { startProgress } from "../progress.ts";
import { referenceOptions, rosterOption } from "../reference-options.ts";
import { count, folded, printable } from "../text.ts";

interface Options extends ReferenceFiles {
  store: string;
  onlyLine?: string;
  onlyTrain?: string;
  onlyRun?: string[];
  from?: string;
  to?: string;
  apply?: boolean;
  json?: boolean;
}

function findingText(sign: string, finding: FindingRecord): string {
  const heading = `  ${sign} ${finding.kind} ${finding.rule} at ${finding.start} (${finding.id})`;
  return `${heading}\n${folded(finding.sentence_en, 6)}`;
}

function report({ runs, changes }: Recheck, applied: boolean): string {
  const total = (list: "appear" | "disappear" | "change"): number => changes.flatMap((run) => [...run[list]]).length;
  const lines = changes.flatMap(({ run_id, train, vehicle, verdict, appear, disappear, change }) => [
    printable(`Run ${run_id}${train ? `, train ${train}` : ""}${vehicle ? `, vehicle ${vehicle}` : ""}: `) +
      (verdict.before === verdict.after ? `still ${verdict.after}` : `${verdict.before} → ${verdict.after}`),
    ...appear.map((finding) => findingText("+", finding)),
    ...disappear.map((finding) => findingText("-", finding)),
    ...change.map(({ before, after }) => `${findingText("~", after)}\n${folded(`Before: ${before.sentence_en}`, 6)}`),
    "",
  ]);
  const tally = `${total("appear")} appear, ${total("disappear")} disappear, ${total("change")} change`;
  const outcome = applied
    ? "Recorded. Earlier findings stay on record."
    : "Nothing was changed. Add --apply to record this.";
  return [...lines, `Judged ${count(runs, "run")} again. Findings: ${tally}.`, outcome, ""].join("\n");
}

export default defineCommand<Options>({
  usage: "recheck",
  summary: "Judge stored runs again with today's reference data, and show what would appear and disappear",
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
      applyAs: options.apply ? systemUser() : undefined,
      signal: context.signal,
      onProgress: (done, total) => progress.show(`Judging: ${done} of ${count(total, "run")}`),
    });
    progress.clear();
    const applied = Boolean(options.apply);
    context.out.write(options.json ? `${JSON.stringify({ applied, ...result }, null, 2)}\n` : report(result, applied));
    return context.signal.aborted ? EXIT_INTERRUPTED : 0;
  },
});
