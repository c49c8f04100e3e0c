import { InvalidArgumentError, Option } from "commander";
import { defineCommand, repeated } from "../command.ts";
import { EXIT_INTERRUPTED, EXIT_UNUSABLE } from "../failure.ts";
import { profileOption, referencePaths } from "../reference-options.ts";
import { type BrokerFlags, brokerOptions, patienceOption } from "../streaming.ts";
import { count, printable } from "../text.ts";

interface Options extends Required<Pick<BrokerFlags, "brokers">>, Omit<BrokerFlags, "brokers"> {
  profile?: string;
  line?: string[];
  pace?: number;
  raw?: boolean;
  vehicle?: string;
  brokerTimeout: number;
}

function speed(value: string): number {
  if (Number(value) > 0 && Number(value) <= 1e9) return Number(value);
  throw new InvalidArgumentError("Give a number above 0: 1 is as it happened, 60 a minute each second.");
}

export default defineCommand<Options>({
  usage: "produce <path...>",
  summary: "Publish recordings, from files or folders, to Kafka",
  examples: [
    "baliza produce downloads/ --brokers localhost:9092",
    "baliza produce run.csv --brokers localhost:9092 --pace 10",
    "baliza produce download.bin --brokers localhost:9092 --raw --vehicle 100-012",
  ],
  options(command, path) {
    profileOption(brokerOptions(command, path, true), path)
      .option("--line <file>", "line data, for the time zone of times that have no offset", repeated(path))
      .option("--pace <speed>", "publish rows as they happened, this many times as fast", speed)
      .addOption(new Option("--raw", "publish each file as it is, for the consumer to read and keep").conflicts("pace"))
      .addOption(
        new Option("--vehicle <id>", "with --raw, the vehicle of files that name none").implies({ raw: true }),
      );
    patienceOption(command, "how long to try brokers that do not answer");
  },
  async run(context, options, args) {
    const { readReferenceFiles } = await import("../../store/reference/files.ts");
    const { produce } = await import("../../pipeline/stream/produce.ts");
    const { inputsOf } = await import("../inputs.ts");
    const { startProgress } = await import("../progress.ts");
    const reference = await readReferenceFiles(options);
    const inputs = await inputsOf(context, args, referencePaths(options));
    const progress = startProgress(context);
    const tell = (message: string): void => {
      progress.clear();
      context.err.write(`baliza: ${printable(message)}\n`);
    };
    const { files, failed, messages, rows, setAside } = await produce(inputs, {
      ...options,
      reference,
      raw: options.raw ? { vehicle: options.vehicle } : undefined,
      patienceMs: options.brokerTimeout * 1000,
      signal: context.signal,
      tell,
      onProgress: (rows) => progress.show(`Publishing: ${count(rows, "row")}`),
    }).finally(progress.clear);
    const lines = [
      `Published ${options.raw ? "" : `${count(rows, "row")} of `}${count(files, "file")} to ${options.topic}, in ${count(messages, "message")}.`,
      setAside > 0 && `${count(setAside, "line")} set aside; \`baliza inspect FILE\` says which and why.`,
      failed > 0 && `${count(failed, "file")} could not be read.`,
    ];
    context.out.write(`${lines.filter(Boolean).join("\n")}\n`);
    if (!context.signal.aborted) return failed > 0 ? EXIT_UNUSABLE : 0;
    context.err.write("Stopped early. Run the same command again: what was published will not count twice.\n");
    return EXIT_INTERRUPTED;
  },
});
