import { Option } from "commander";
import type { Retention } from "../../pipeline/custody/retention.ts";
import { defineCommand, systemUser, wholeNumber } from "../command.ts";
import { count } from "../text.ts";

interface Options {
  store: string;
  keepDays?: number;
  keepAll?: boolean;
  apply?: boolean;
  json?: boolean;
}

function retentionText({ days, before, expired, kept }: Retention, applied: boolean): string {
  if (days === null) return "Every run is kept for ever.\n";
  return [
    `Runs are kept for ${count(days, "day")}: the limit is now ${before?.slice(0, 10)}.`,
    `${applied ? "Removed" : "To remove"}: ${count(expired, "run")}. Older, and kept for a hold or a finding: ${kept}.`,
    applied ? "" : "Nothing was changed. Add --apply to do this, which cannot be undone.\n",
  ].join("\n");
}

export default defineCommand<Options>({
  usage: "retention",
  summary: "Show, set and apply how long runs are kept; evidence under a legal hold is never removed",
  examples: [
    "baliza retention --store data --keep-days 1825",
    "baliza retention --store data --keep-days 1825 --apply",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--keep-days <n>", "keep runs this long after they end", wholeNumber(1, 36_500))
      .addOption(new Option("--keep-all", "keep every run for ever, as a new store does").conflicts("keepDays"))
      .option("--apply", "save the setting and remove what is past it; `serve` then does so daily")
      .option("--json", "print JSON");
  },
  async run(context, { keepDays, keepAll, ...options }) {
    const store = await context.store(options.store);
    const { applyRetention, previewRetention, setRetention } = await import("../../pipeline/custody/retention.ts");
    // Keeping everything harms nothing, so it needs no --apply.
    if (keepAll || (keepDays && options.apply)) await setRetention(store, systemUser(), keepDays ?? null);
    const applied = Boolean(options.apply);
    const result = applied
      ? await applyRetention(store, systemUser(), { signal: context.signal })
      : await previewRetention(store, keepDays);
    context.out.write(
      options.json ? `${JSON.stringify({ applied, ...result }, null, 2)}\n` : retentionText(result, applied),
    );
    return 0;
  },
});
