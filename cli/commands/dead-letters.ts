import type { Cluster } from "../../ingest/kafka/cluster.ts";
import type { KeptLetter } from "../../ingest/kafka/dead-letters.ts";
import type { Publisher } from "../../ingest/kafka/publisher.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { type Context, defineCommand } from "../command.ts";
import { type BrokerFlags, brokerOptions, patienceOption, withBrokers } from "../streaming.ts";
import { count, printable } from "../text.ts";

interface Options extends BrokerFlags {
  reason?: string;
  key?: string;
  all?: boolean;
  json?: boolean;
  brokerTimeout: number;
}

type Letters = AsyncIterable<KeptLetter>;
type Action = (
  letters: Letters,
  context: Context,
  options: Options,
  cluster: Cluster,
  publisher: Publisher,
) => Promise<number>;

const ACTIONS: Record<string, Action> = {
  async list(letters, { out }, { json }) {
    let listed = 0;
    for await (const { message, ...letter } of letters) {
      const { number, time, key, bytes, cut, reason } = letter;
      const line = `${number}  ${time}  ${key ?? "(no key)"}  ${count(bytes, "byte")}${cut ? ", cut" : ""}  ${reason}`;
      out.write(json ? `${listed > 0 ? "," : "["}\n${JSON.stringify(letter)}` : `${printable(line)}\n`);
      listed++;
    }
    out.write(json ? `${listed > 0 ? "\n" : "["}]\n` : `${count(listed, "dead letter")}.\n`);
    return 0;
  },
  async resend(letters, { out, err, signal }, { topic }, cluster, publisher) {
    const { wholeOf } = await import("../../ingest/kafka/dead-letters.ts");
    let [sent, gone] = [0, 0];
    for await (const letter of letters) {
      const message = await wholeOf(cluster, topic, letter);
      if (message) await publisher.send(topic, message, signal);
      else
        err.write(
          `baliza: dead letter ${letter.number} was cut, and ${topic} no longer has it whole. Publish it again.\n`,
        );
      [sent, gone] = message ? [sent + 1, gone] : [sent, gone + 1];
    }
    await publisher.flush(signal);
    out.write(`Sent ${count(sent, "dead letter")} to ${topic} again.\n`);
    return gone > 0 ? 1 : 0;
  },
};

/** Each of `numbers` is a letter's number, or a range such as 3-9. */
function isAmong(numbers: string[], { number }: KeptLetter): boolean {
  return numbers.some((given) => {
    const [, from, to] = /^(\d+)-(\d+)$/.exec(given) ?? [];
    return from ? Number(number) >= Number(from) && Number(number) <= Number(to) : given === number;
  });
}

export default defineCommand<Options>({
  usage: "dead-letters <list|resend> [number...]",
  summary: "List the Kafka messages that could not be used, or send them again once the cause is mended",
  examples: [
    "baliza dead-letters list --brokers localhost:9092",
    "baliza dead-letters resend 3 5-9 --brokers localhost:9092",
    'baliza dead-letters resend --reason "no speed" --brokers localhost:9092',
  ],
  options(command, path) {
    brokerOptions(command, path, true)
      .option("--reason <text>", "only those whose reason has this text")
      .option("--key <key>", "only those with this key, which is usually the vehicle")
      .option("--all", "resend every one")
      .option("--json", "list them as JSON");
    patienceOption(command, "how long to try brokers that do not answer");
  },
  async run(context, options, [action, ...numbers]) {
    const { topic, reason = "", key, all } = options;
    if (!Object.hasOwn(ACTIONS, action)) {
      throw new InputError(
        phrase("There is no action {action}", "No existe la acción {action}", { action }),
        phrase("Give list or resend.", "Indique list o resend."),
      );
    }
    const bad = numbers.some((number) => !/^\d+([-:]\d+)?$/.test(number));
    if (bad || (action === "resend" && numbers.length === 0 && !reason && !key && !all)) {
      throw new InputError(
        phrase("It is not clear which dead letters are meant", "No está claro a qué mensajes rechazados se refiere"),
        phrase(
          "Give their numbers, as 3 5-9, or --reason, --key or --all.",
          "Indique sus números, como 3 5-9, o --reason, --key o --all.",
        ),
      );
    }
    const { readDeadLetters } = await import("../../ingest/kafka/dead-letters.ts");
    async function* chosen(cluster: Cluster): Letters {
      for await (const letter of readDeadLetters(cluster, topic, context.signal)) {
        const fits = letter.reason.toLowerCase().includes(reason.toLowerCase()) && (key ?? letter.key) === letter.key;
        if (fits && (numbers.length === 0 || isAmong(numbers, letter))) yield letter;
      }
    }
    return withBrokers(context, options, (cluster, publisher) =>
      ACTIONS[action](chosen(cluster), context, options, cluster, publisher),
    );
  },
});
