import { defineCommand, pathIn } from "../command.ts";
import { verificationText } from "../verification.ts";

export default defineCommand<{ store: string; head?: string }>({
  usage: "restore <backup>",
  summary: "Make a new store from a backup, and verify it",
  examples: ["baliza restore /backups/2024-03-12 --store restored"],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "a new folder", path)
      .option("--head <hash>", "a head hash, kept elsewhere, that the backup must reach");
  },
  async run(context, options, [backup]) {
    const { restore } = await import("../../pipeline/custody/backup.ts");
    const result = await restore(pathIn(context, backup), options.store, options.head);
    context.out.write(`Restored to ${options.store}.\n${verificationText(result)}`);
    return result.ok ? 0 : 1;
  },
});
