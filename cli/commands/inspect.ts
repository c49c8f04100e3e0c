import { defineCommand } from "../command.ts";

interface Options {
  profile?: string;
  line?: string;
  out?: string;
  json?: boolean;
}

export default defineCommand<Options>({
  usage: "inspect <file>",
  summary: "Show how a recording is read, and start a profile for it",
  examples: [
    "baliza inspect export.csv --out recorder.yaml",
    "baliza inspect export.csv --profile recorder.yaml --line 010.yaml",
  ],
  options(command, path) {
    command
      .option("--profile <file>", "how the recorder's columns map to the channels", path)
      .option("--line <file>", "the line, for its time zone and to place the runs on it", path)
      .option("--out <file>", "write the starter profile to this new file", path)
      .option("--json", "print the result as JSON");
  },
  async run(context, options, [file]) {
    const { readArgument, writeNewFile } = await import("../plain-files.ts");
    const { parseLine, parseProfile } = await import("../../ingest/reference/parse.ts");
    const { inspectRecording } = await import("../../ingest/inspect/inspect.ts");
    const { inspectionText } = await import("../inspection-text.ts");
    const { starterProfile } = await import("../../ingest/inspect/starter-profile.ts");

    const profile = options.profile ? parseProfile(...(await readArgument(context, options.profile))) : undefined;
    const line = options.line ? parseLine(...(await readArgument(context, options.line))) : undefined;
    const inspection = await inspectRecording(...(await readArgument(context, file)), { profile, lineOf: () => line });
    const starter = starterProfile(inspection, profile);
    if (options.out) await writeNewFile(options.out, starter);

    if (options.json) context.out.write(`${JSON.stringify({ ...inspection, profile: starter }, null, 2)}\n`);
    else {
      context.out.write(inspectionText(inspection));
      const offer = !options.out && !profile && inspection.columns.length > 0;
      if (offer) context.out.write(`\nStarter profile (--out FILE saves it)\n${starter.replace(/^(?=.)/gm, "  ")}`);
    }
    if (options.out)
      context.err.write(`Wrote a starter profile to ${options.out}. Edit it, and give it as --profile.\n`);
    if (inspection.refusal) context.err.write(`${inspection.refusal}\n`);
    return inspection.refusal ? 2 : 0;
  },
});
