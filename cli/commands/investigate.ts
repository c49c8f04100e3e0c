import type { Incident } from "../../analytics/investigation/shapes.ts";
import { defineCommand } from "../command.ts";
import { incidentOf, incidentOptions, investigationText } from "../incident.ts";

export default defineCommand<Incident & { store: string; json?: boolean }>({
  usage: "investigate",
  summary: "Show what a train did and was allowed around a time, the trains nearby, and how earlier runs went",
  examples: [
    "baliza investigate --store data --train 2100 --time 2024-03-12T11:00",
    "baliza investigate --store data --line 010 --pk 84+400 --time 2024-03-12T11:00",
  ],
  options(command, path) {
    incidentOptions(command.requiredOption("--store <folder>", "the store", path)).option("--json", "print JSON");
  },
  async run(context, options) {
    const store = await context.store(options.store);
    const { investigate } = await import("../../analytics/investigation/investigate.ts");
    const found = await investigate(store, incidentOf(options));
    context.out.write(options.json ? `${JSON.stringify(found, null, 2)}\n` : investigationText(found));
    return 0;
  },
});
