import { InvalidArgumentError } from "commander";
import { defineCommand } from "../command.ts";
import { type BrokerFlags, brokerOptions, patienceOption, withBrokers } from "../streaming.ts";
import { count } from "../text.ts";

interface Options extends BrokerFlags {
  store: string;
  group?: string;
  from: number;
  brokerTimeout: number;
}

function instant(value: string): number {
  const shaped = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d))?$/.test(value);
  if (
    shaped &&
    new Date(value.slice(0, 10)).toJSON()?.startsWith(value.slice(0, 10)) &&
    !Number.isNaN(Date.parse(value))
  )
    return Date.parse(value);
  throw new InvalidArgumentError("Give a time with its offset, as 2024-03-12T10:00:00+01:00, or a day in UTC.");
}

export default defineCommand<Options>({
  usage: "replay",
  summary: "Have the stream read again what was sent to Kafka from a time on",
  examples: ["baliza replay --brokers localhost:9092 --store data --from 2024-03-12T06:00:00+01:00"],
  options(command, path) {
    brokerOptions(command, path, true)
      .requiredOption("--store <folder>", "the store", path)
      .requiredOption("--from <time>", "when the first message to read again was sent", instant)
      .option("--group <name>", "the --group that `consume` or `serve` is given, if any");
    patienceOption(command, "how long to try brokers that do not answer");
  },
  async run(context, options) {
    const store = await context.store(options.store);
    const { replay } = await import("../../pipeline/stream/replay.ts");
    const messages = await withBrokers(context, options, (cluster, { client }) =>
      replay(store, cluster, client, { ...options, fromMs: options.from }),
    );
    context.out.write(
      `${count(messages, "message")} of ${options.topic} will be read again: now if the stream is running, or else when it starts.\n`,
    );
    return 0;
  },
});
