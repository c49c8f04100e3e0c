import { InputError } from "../../model/errors.ts";
import { type Language, phrase } from "../../model/phrase.ts";
import type { RowAccount } from "../../model/run.ts";
import type { CheckedRun } from "../../pipeline/judging/check.ts";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import { defineCommand } from "../command.ts";
import { EXIT_UNUSABLE, reportFailure } from "../failure.ts";
import { profileOption, referenceOptions, referencePaths } from "../reference-options.ts";
import { languageOption } from "../report-options.ts";

interface Options extends ReferenceFiles {
  merge?: boolean;
  json?: boolean;
  html?: string;
  lang: Language;
}

function exitCodeOf(runs: CheckedRun[]): number {
  const verdicts = runs.map(({ judgement }) => judgement.verdict);
  return verdicts.includes("violations") ? 1 : verdicts.includes("incomplete") ? 3 : 0;
}

export default defineCommand<Options>({
  usage: "check <run...>",
  summary: "Check recordings against the rules, with no store",
  examples: [
    "baliza check run.csv --line line.yaml --train train.yaml --ltv ltv.csv",
    "baliza check tachograph.csv asfa.cls --merge --line line.yaml --json",
  ],
  options(command, path) {
    command.addHelpText(
      "after",
      "\nExits 0 when compliant, 1 on a violation, 2 on unusable input, and 3 when incomplete.",
    );
    profileOption(referenceOptions(command, path), path)
      .option("--merge", "the files are logs of one journey")
      .option("--json", "print the result as JSON")
      .option("--html <file>", "also write one self-contained page, with the chart and no driver", path)
      .addOption(languageOption("summary and the page"));
  },
  async run(context, options, args) {
    if (!options.line)
      throw new InputError(
        phrase("There is no line to check against", "No hay línea con la que comprobar"),
        phrase("Give its file with --line.", "Indique su fichero con --line."),
      );
    (await import("../../model/validate.ts")).validateWithoutCompiling();
    const { checkInputs } = await import("../../pipeline/judging/check.ts");
    const { asOneTrain } = await import("../../pipeline/fleet/coupled.ts");
    const { resultOf } = await import("../../pipeline/judging/result.ts");
    const { readReferenceFiles } = await import("../../store/reference/files.ts");
    const { createResolver } = await import("../../store/reference/resolver.ts");
    const { inputsOf } = await import("../inputs.ts");
    const { summaryOf } = await import("../summary.ts");

    const { library, choices, profile } = await readReferenceFiles(options);
    const resolver = createResolver(library, choices);
    const inputs = await inputsOf(context, args, referencePaths(options));
    const each: CheckedRun[] = [];
    const files: ({ name: string; error?: string; error_es?: string } & Partial<RowAccount>)[] = [];
    for (const journey of options.merge ? [inputs] : inputs.map((input) => [input])) {
      try {
        const checked = await checkInputs(journey, resolver, profile);
        each.push(...checked.runs);
        files.push(...journey.map(({ name }, index) => ({ name, ...checked.accounts[index] })));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reportFailure(error, context.err, options.lang);
        files.push(...journey.map(({ name }) => ({ name, error: error.message, error_es: error.sentence.es })));
      }
    }
    const runs = asOneTrain(each);
    const results = runs.map(({ run, reference, judgement }) => resultOf(run, reference.line.id, judgement));
    context.out.write(
      options.json ? `${JSON.stringify({ runs: results, files }, null, 2)}\n` : summaryOf(runs, options.lang),
    );
    if (options.html && runs.length > 0) {
      const { standaloneHtml } = await import("../../dashboards/standalone-html.ts");
      const { writeOutputFile } = await import("../../store/core/output-file.ts");
      await writeOutputFile(options.html, await standaloneHtml(runs, options.lang));
      context.err.write(phrase("Wrote {file}.\n", "Se escribió {file}.\n", { file: options.html })[options.lang]);
    }
    return files.some(({ error }) => error) ? EXIT_UNUSABLE : exitCodeOf(runs);
  },
});
