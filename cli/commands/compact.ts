import { defineCommand } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";

export default defineCommand<{ store: string }>({
  usage: "compact",
  summary: "Compress now the originals that are still waiting for it in the background",
  examples: ["baliza compact --store data"],
  options(command, path) {
    command.requiredOption("--store <folder>", "the store", path);
  },
  async run(context, options) {
    const store = await context.store(options.store);
    const { packOriginals } = await import("../../store/packing/packing.ts");
    await packOriginals(store, { signal: context.signal });
    if (context.signal.aborted) return EXIT_INTERRUPTED;
    context.out.write("Every original that gains from it is compressed.\n");
    return 0;
  },
});
