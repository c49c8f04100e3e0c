import { defineCommand, pathIn, wholeNumber } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";
import { portOption, serve } from "../serving.ts";

interface Options {
  store?: string;
  runs?: number;
  seed?: number;
  port?: number;
  serve: boolean;
}

export default defineCommand<Options>({
  usage: "demo",
  summary: "Fill a store with a simulated fleet, and serve its dashboards",
  examples: ["baliza demo", "baliza demo --store trial --runs 50 --no-serve"],
  options(command, path) {
    command
      .option("--store <folder>", "the store; made if it is not there (default: baliza-demo)", path)
      .option("--runs <n>", "how many runs to simulate (default: 360)", wholeNumber(1, 10_000))
      .option("--seed <n>", "another seed gives another fleet (default: 1)", wholeNumber(0, 2 ** 31))
      .option("--no-serve", "only fill the store");
    portOption(command);
  },
  async run(context, options) {
    const folder = options.store ?? pathIn(context, "baliza-demo");
    const store = await context.store(folder, { create: true, own: options.serve });
    const { demoSummary, fillDemo } = await import("../demo/fill.ts");
    if (!(await fillDemo(context, store, { ...options, store: folder }))) {
      context.err.write("Stopped early. Run the same command again to finish.\n");
      return EXIT_INTERRUPTED;
    }
    context.out.write(await demoSummary(store, folder));
    return options.serve ? serve(context, store, { port: options.port }) : 0;
  },
});
