import { defineCommand } from "../command.ts";

export default defineCommand({
  usage: "install-kafka",
  summary: "Compile the Kafka client, node-rdkafka, into this user's cache",
  examples: ["baliza install-kafka"],
  async run(context) {
    const { findClient, installClient, loadClient } = await import("../../ingest/kafka/client.ts");
    if (!findClient()) context.err.write("Compiling the Kafka client. This takes some minutes, once.\n");
    await installClient();
    const { librdkafkaVersion, features } = loadClient();
    context.out.write(`librdkafka ${librdkafkaVersion} is ready in ${findClient()}\nIt has: ${features.join(", ")}.\n`);
    return 0;
  },
});
