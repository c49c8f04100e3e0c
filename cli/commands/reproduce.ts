import type { Reproduction } from "../../analytics/dossier/reproduce.ts";
import { defineCommand } from "../command.ts";
import { count, folded, printable } from "../text.ts";

function reproductionText({ ok, sha256, made_with, runs, problems, remarks }: Reproduction): string {
  return [
    printable(`Dossier ${sha256}, made with Baliza ${made_with}`),
    ...runs.flatMap(({ id, role, from, verdict, findings }) => [
      `Run ${id} (${role}), judged again from its ${from}: ${verdict}, ${count(findings.length, "finding")}`,
      ...findings.map(({ kind, start, sentence }) => folded(`${start} ${kind}: ${sentence.en}`, 4)),
    ]),
    ...[...remarks, ...problems].map(printable),
    ok ? "Every file matches the manifest, and the same findings come out." : "The dossier does NOT reproduce.",
    "",
  ].join("\n");
}

export default defineCommand<{ json?: boolean }>({
  usage: "reproduce <dossier>",
  summary: "Check a dossier's files and work its findings out again, with no store; exits 1 when anything differs",
  examples: ["baliza reproduce incident.zip"],
  options(command) {
    command.option("--json", "print JSON");
  },
  async run(context, options, [path]) {
    const { readArgument } = await import("../plain-files.ts");
    const { reproduce } = await import("../../analytics/dossier/reproduce.ts");
    const result = await reproduce(...(await readArgument(context, path)));
    context.out.write(options.json ? `${JSON.stringify(result, null, 2)}\n` : reproductionText(result));
    return result.ok ? 0 : 1;
  },
});
