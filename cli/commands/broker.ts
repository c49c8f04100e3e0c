import { once } from "node:events";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { defineCommand, wholeNumber } from "../command.ts";

export default defineCommand<{ port: number; data?: string }>({
  usage: "broker",
  summary: "Run a local Apache Kafka broker on loopback, until Ctrl-C",
  examples: ["baliza broker", "baliza broker --port 19092 --data /tmp/kafka"],
  options(command, path) {
    command
      .option("--port <number>", "0 picks a free one", wholeNumber(0, 65_535), 9092)
      .option("--data <folder>", "where it keeps its topics (default: in this user's cache)", path);
  },
  async run(context, { port, data }) {
    const { hasJava, isFetched, KAFKA_VERSION, kafkaCommand, startBroker } = await import(
      "../../ingest/kafka/broker.ts"
    );
    const { cachePath, endedWith } = await import("../../ingest/kafka/cache.ts");
    if (hasJava() && !isFetched()) {
      context.err.write(`Fetching Apache Kafka ${KAFKA_VERSION} with Maven, once.\n`);
      await kafkaCommand("kafka.Kafka");
    }
    const stopped = once(context.signal, "abort");
    const folder = data ?? cachePath("broker-data");
    const broker = await startBroker({ folder, port, signal: context.signal });
    context.out.write(`Apache Kafka ${KAFKA_VERSION} is ready at ${broker.address}, with its topics in ${folder}\n`);
    const output = await Promise.race([broker.exited, stopped]);
    if (!context.signal.aborted)
      throw new InputError(phrase("The broker stopped", "El servidor de Kafka se detuvo"), endedWith(String(output)));
    await broker.stop();
    return 0;
  },
});
