import { InputError, messageOf } from "../../model/errors.ts";
import { createLog, type Log } from "../../model/log.ts";
import { phrase } from "../../model/phrase.ts";
import type { Store } from "../../store/core/store.ts";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import { type Context, defineCommand, wholeNumber } from "../command.ts";
import { profileOption, referenceOptions, rosterOption } from "../reference-options.ts";
import { patienceOption, type StreamFlags, startStream, streamOptions } from "../streaming.ts";
import { count } from "../text.ts";

interface Options extends ReferenceFiles, StreamFlags {
  store: string;
  worker?: boolean;
  untilIdle?: boolean;
  brokerTimeout: number;
  port?: number;
  host: string;
}

async function ownStore(context: Context, options: Options) {
  const store = await context.store(options.store, { create: true, own: true });
  const { loadReference } = await import("../given-reference.ts");
  const { readLibrary } = await import("../../store/reference/catalogue.ts");
  const { choices, profile } = await loadReference(store, options);
  if ((await readLibrary(store)).lines.length > 0) return { store, choices, profile };
  throw new InputError(
    phrase("The store knows no line to check against", "El almacén no conoce ninguna línea con la que comprobar"),
    phrase("Give --line, or add one with `baliza load`.", "Indique --line, o añada una con `baliza load`."),
  );
}

async function ownerServices(store: Store, log: Log, { untilIdle }: Options): Promise<{ stop(): Promise<unknown> }[]> {
  const [{ startAlerts }, { startPacking }, { packOriginals }] = await Promise.all([
    import("../../analytics/schedules/service.ts"),
    import("../../pipeline/custody/packing.ts"),
    import("../../store/packing/packing.ts"),
  ]);
  const packAtTheEnd = () =>
    packOriginals(store, { how: "unattended" }).catch((error) =>
      log.error("packing_failed", { problem: messageOf(error) }),
    );
  // Provisional alerts cannot wait for `serve` or `schedule run`, as other deliveries do.
  const alerts = startAlerts(store, log, ({ provisional }) => provisional === true);
  return [alerts, untilIdle ? { stop: packAtTheEnd } : startPacking(store, log)];
}

export default defineCommand<Options>({
  usage: "consume",
  summary: "Check and store what comes through Kafka, as it comes",
  examples: [
    "baliza consume --brokers localhost:9092 --store data --line line.yaml --port 9464",
    "baliza consume --brokers localhost:9092 --store data --worker",
  ],
  options(command, path) {
    streamOptions(command, path, true).requiredOption("--store <folder>", "the store; made if it is not there", path);
    profileOption(rosterOption(referenceOptions(command, path), path), path)
      .option("--worker", "work for the process that owns the store, with its reference data")
      .option("--until-idle", "close every run and end, once the topic has no more messages")
      .option("--port <number>", "serve /health and /metrics; 0 picks a free port", wholeNumber(0, 65_535))
      .option("--host <address>", "the address for --port", "127.0.0.1");
    patienceOption(command, "with --until-idle, how long to try brokers that do not answer");
  },
  async run(context, options) {
    const { signal } = context;
    const log = createLog(context.err);
    // Before a store is made for nothing.
    (await import("../../ingest/kafka/client.ts")).loadClient();
    const { store, ...given } = options.worker ? { store: options.store } : await ownStore(context, options);
    if (options.worker && (options.line ?? options.train ?? options.ltv ?? options.orders ?? options.rulebook)) {
      log.warn("reference-ignored", { message: "A worker judges with the owner's reference data, not its own." });
    }
    const untilIdle = options.untilIdle ? { patienceMs: options.brokerTimeout * 1000 } : undefined;
    const stream = await startStream(store, options, log, { ...given, untilIdle });
    const services = typeof store === "string" ? [] : await ownerServices(store, log, options);
    let monitor: { url: string; close(): void } | undefined;
    try {
      if (options.port !== undefined) {
        monitor = await (await import("../stream-monitor.ts")).serveMonitor(stream, options.host, options.port);
        log.info("monitor-listening", { url: monitor.url });
      }
      const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
      if (!signal.aborted) await Promise.race([stream.done, stopped]);
    } finally {
      await stream.stop();
      await Promise.all(services.map((service) => service.stop()));
      monitor?.close();
    }
    const { messages, rows, runs, deadLetters } = await stream.done;
    const lines = [
      `Read ${count(messages, "message")} (${count(rows, "row")}).`,
      !options.worker && `Stored ${count(runs, "run")}.`,
      deadLetters > 0 && `${count(deadLetters, "message")} went to ${options.topic}.dead-letters.`,
    ];
    context.out.write(`${lines.filter(Boolean).join(" ")}\n`);
    return 0;
  },
});
