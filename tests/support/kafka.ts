import { setTimeout as sleep } from "node:timers/promises";
import { hasJava, startBroker } from "../../ingest/kafka/broker.ts";
import { call, installClient, loadClient } from "../../ingest/kafka/client.ts";
import { Cluster } from "../../ingest/kafka/cluster.ts";
import { Publisher } from "../../ingest/kafka/publisher.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { createLog } from "../../model/log.ts";
import { scratch } from "./cli.ts";

export const REAL_BROKER = hasJava();
const never = new AbortController().signal;

async function startMockCluster() {
  if (process.env.CI) throw new Error("CI must test on a real Kafka broker, which needs Java 17 and Maven.");
  console.warn("No Java 17 here: testing on librdkafka's in-process cluster, not on Apache Kafka.");
  const host = new (loadClient().Producer)({ "test.mock.num.brokers": 1 });
  const { brokers } = await call((done) => host.connect({ timeout: 5000 }, done));
  return { address: `${brokers[0].host}:${brokers[0].port}`, stop: () => call((done) => host.disconnect(0, done)) };
}

/** Apache Kafka, started as `baliza broker` starts it; without Java, librdkafka's stand-in. */
export async function startKafka(properties = {}) {
  await installClient();
  const folder = scratch();
  let broker = REAL_BROKER ? await startBroker({ folder, port: 0, properties }) : await startMockCluster();
  const { address } = broker;
  const cluster = new Cluster(address, undefined, createLog({ write() {} }));
  return {
    address,
    stop: () => broker.stop(),
    async startAgain() {
      broker = await startBroker({ folder, port: Number(address.split(":")[1]), properties });
    },
    /** Each message is `[key, value]`. A value that is neither text nor bytes goes as JSON. */
    async publish(topic, messages) {
      const publisher = await Publisher.open(cluster, never);
      await cluster.ensureTopics(publisher.client, [topicsOf(topic).rows]);
      for (const [key, value] of messages) {
        const plain = typeof value === "string" || value instanceof Uint8Array;
        await publisher.send(topic, { key, value: Buffer.from(plain ? value : JSON.stringify(value)) });
      }
      await publisher.flush();
      await publisher.close();
    },
    async withConsumer(group, work) {
      const settings = cluster.settings({ "group.id": group, "enable.auto.commit": false });
      const consumer = await cluster.connect(new cluster.kafka.KafkaConsumer(settings));
      const partitionsOf = async (topic) =>
        (await cluster.partitionsOf(consumer, topic)).map((partition) => ({ topic, partition }));
      return work(consumer, partitionsOf).finally(() => call((done) => consumer.disconnect(done)));
    },
  };
}

export function readTopic(kafka, topic) {
  return kafka.withConsumer("test-reader", async (consumer, partitionsOf) => {
    const partitions = await partitionsOf(topic);
    let total = 0;
    for (const { partition } of partitions) {
      total += (await call((done) => consumer.queryWatermarkOffsets(topic, partition, 10_000, done))).highOffset;
    }
    consumer.assign(partitions.map((it) => ({ ...it, offset: 0 })));
    const messages = [];
    while (messages.length < total) messages.push(...(await call((done) => consumer.consume(1, done))));
    return messages.map(({ key, value, headers = [] }) => ({
      key: key?.toString(),
      value,
      ...Object.fromEntries(headers.flatMap(Object.entries).map(([name, text]) => [name, text.toString()])),
    }));
  });
}

/** How many of the topic's messages the group has committed. */
export function committedCount(kafka, group, topic) {
  return kafka.withConsumer(group, async (consumer, partitionsOf) => {
    const partitions = await partitionsOf(topic);
    const committed = await call((done) => consumer.committed(partitions, 10_000, done));
    return committed.reduce((sum, { offset }) => sum + Math.max(0, offset ?? 0), 0);
  });
}

/** Asks until the answer is truthy, and gives it. */
export async function eventually(ask) {
  for (let tries = 0; tries < 1500; tries++) {
    const answer = await ask();
    if (answer) return answer;
    await sleep(100);
  }
  throw new Error(`Never came true: ${ask}`);
}
