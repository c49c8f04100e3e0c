import { defineCommand } from "../command.ts";
import { type ServeFlags, serve, serveOptions } from "../serving.ts";

export default defineCommand<ServeFlags & { store: string }>({
  usage: "serve",
  summary: "Serve the dashboards and the API, and run the schedules and the stream",
  examples: [
    "baliza serve --store data",
    "baliza serve --store data --watch /mnt/depot/downloads",
    "baliza serve --store data --public-url https://baliza.example.org --behind-proxy --brokers localhost:9092",
  ],
  options(command, path) {
    serveOptions(command.requiredOption("--store <folder>", "the store; made if it is not there", path), path);
  },
  async run(context, options) {
    return serve(context, await context.store(options.store, { create: true, own: true }), options);
  },
});
