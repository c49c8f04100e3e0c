import { defineCommand } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";
import { count } from "../text.ts";

export default defineCommand<{ store: string; out: string }>({
  usage: "backup",
  summary: "Copy a store, as it is at one moment, into a new folder; it may be serving meanwhile",
  examples: ["baliza backup --store data --out /backups/2024-03-12"],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .requiredOption("--out <folder>", "a new folder", path);
  },
  async run(context, options) {
    const store = await context.store(options.store);
    const { backUp } = await import("../../pipeline/custody/backup.ts");
    const { signal } = context;
    const made = await backUp(store, options.out, signal).catch((error) => {
      if (!signal.aborted) throw error;
    });
    if (!made) return EXIT_INTERRUPTED;
    context.out.write(`Backed up ${count(made.files.length, "file")} to ${options.out}.\nHead: ${made.head}\n`);
    return 0;
  },
});
