import type { Verification } from "../pipeline/custody/verify.ts";
import { count, printable } from "./text.ts";

export function verificationText({ ok, head, entries, expired_runs, problems, more }: Verification): string {
  const lines = ok
    ? [
        `The evidence is intact: ${count(entries, "entry", "entries")} in the chain of custody.`,
        `Head: ${head}`,
        "Keep that hash outside the store, and give it to a later check with --head.",
      ]
    : [
        ...problems.map(({ text }) => printable(text.en)),
        `The evidence is NOT intact: ${more ? "more than " : ""}${count(problems.length, "problem")}.`,
      ];
  if (expired_runs > 0) lines.push(`The log says that retention removed ${count(expired_runs, "run")}.`);
  return `${lines.join("\n")}\n`;
}
