import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import { defineCommand, systemUser } from "../command.ts";
import { EXIT_INTERRUPTED, EXIT_UNUSABLE } from "../failure.ts";
import { profileOption, referenceOptions, referencePaths, rosterOption } from "../reference-options.ts";

interface Options extends ReferenceFiles {
  store: string;
  merge?: boolean;
  reread?: boolean;
  json?: boolean;
}

export default defineCommand<Options>({
  usage: "ingest <path...>",
  summary: "Check recordings, from files, folders or ZIP files, and store them with their findings",
  examples: ["baliza ingest downloads/ --store data --line line.yaml --ltv ltv.csv"],
  options(command, path) {
    command.requiredOption("--store <folder>", "the store; made if it is not there", path);
    profileOption(rosterOption(referenceOptions(command, path), path), path)
      .option("--merge", "the files are logs of one journey")
      .option("--reread", "read stored files again, as with a corrected profile, and replace their runs")
      .option("--json", "print what became of each file as JSON");
  },
  async run(context, options, args) {
    const store = await context.store(options.store, { create: true });
    const { loadReference } = await import("../given-reference.ts");
    const { inputsOf } = await import("../inputs.ts");
    const { ingestReport, ingestShowingProgress } = await import("../ingesting.ts");
    const { findProfile } = await import("../../store/profiles.ts");
    const named =
      options.profile && !existsSync(options.profile) && relative(context.cwd, resolve(context.cwd, options.profile));
    const saved = named ? await findProfile(store, named) : undefined;
    const { choices, profile = saved?.profile } = await loadReference(
      store,
      saved ? { ...options, profile: undefined } : options,
    );
    const inputs = await inputsOf(context, args, referencePaths(options));
    const { merge, reread } = options;
    const summary = await ingestShowingProgress(context, store, inputs, {
      actor: systemUser(),
      choices,
      profile,
      merge,
      reread,
    });
    context.out.write(options.json ? `${JSON.stringify(summary, null, 2)}\n` : ingestReport(summary));
    if (summary.unread > 0 && context.signal.aborted) {
      context.err.write("Stopped early. Run the same command again to store the rest.\n");
      return EXIT_INTERRUPTED;
    }
    return summary.outcomes.some(({ status }) => status === "failed") ? EXIT_UNUSABLE : 0;
  },
});
