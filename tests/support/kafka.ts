import { setTimeout as sleep } from "node:timers/promises";
import { startBroker } from "../../ingest/kafka/broker.ts";
import { call, headersOf } from "../../ingest/kafka/client.ts";
import { Cluster } from "../../ingest/kafka/cluster.ts";
import { withBroker } from "../../ingest/kafka/protocol/connection.ts";
import { TOPIC_RESOURCE } from "../../ingest/kafka/protocol/topic-facts.ts";
import { int32, list, text } from "../../ingest/kafka/protocol/wire.ts";
import { Publisher } from "../../ingest/kafka/publisher.ts";
import { Subscriber } from "../../ingest/kafka/subscriber.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { createLog } from "../../model/log.ts";
import { scratch } from "./cli.ts";

const never = new AbortController().signal;
const DELETE_RECORDS = { key: 21, version: 1 };
const ALTER_CONFIGS = { key: 33, version: 1 };

/** Apache Kafka, started as `baliza broker` starts it. */
export async function startKafka(properties = {}) {
  const folder = scratch();
  let broker = await startBroker({ folder, port: 0, properties });
  const { address } = broker;
  const cluster = new Cluster(address, undefined, createLog({ write() {} }));
  const publisher = await Publisher.open(cluster, never);
  const { client } = publisher;

  async function admin(action, ...args) {
    const connection = cluster.kafka.AdminClient.create(cluster.settings());
    await call((done) => connection[action](...args, 10_000, done)).finally(() => connection.disconnect());
  }

  return {
    address,
    cluster,
    admin,
    close: () => publisher.close().then(() => broker.stop()),
    stop: () => broker.stop(),
    async startAgain() {
      broker = await startBroker({ folder, port: Number(address.split(":")[1]), properties });
    },
    create: (name, partitions, config) => cluster.ensureTopics(client, [{ name, partitions, config }]),
    ends: (topic) => cluster.endsOf(client, topic),
    /** Each message is `[key, value, { partition, headers }]`. A value that is neither text nor bytes goes as JSON. */
    async publish(topic, messages) {
      const own = await Publisher.open(cluster, never);
      await cluster.ensureTopics(own.client, [topicsOf(topic).rows]);
      for (const [key, value, { partition = null, headers = {} } = {}] of messages) {
        const plain = typeof value === "string" || value instanceof Uint8Array;
        const pairs = Object.entries(headers).map(([name, text]) => ({ [name]: text }));
        own.client.produce(topic, partition, Buffer.from(plain ? value : JSON.stringify(value)), key, null, 0, pairs);
      }
      await call((done) => own.client.flush(30_000, done));
      await own.close();
    },
    /** Replaces all of a topic's own settings. */
    async configure(topic, settings) {
      const entries = list(Object.entries(settings).map((pair) => Buffer.concat(pair.map(text))));
      const resources = list([Buffer.concat([TOPIC_RESOURCE, text(topic), entries])]);
      const answer = await withBroker(address, {}, (ask) => ask(ALTER_CONFIGS, resources, Buffer.of(0)));
      answer.skip({ throttledMs: "int32", results: "int32" });
      if (answer.int16() !== 0) throw new Error(answer.text());
    },
    /** Moves the start of partition 0 on, as retention does. */
    async removeBefore(topic, offset) {
      const topics = list([Buffer.concat([text(topic), list([Buffer.concat([0, 0, offset].map(int32))])])]);
      await withBroker(address, {}, (ask) => ask(DELETE_RECORDS, topics, int32(4000)));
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

export async function readTopic(kafka, topic) {
  const subscriber = new Subscriber(kafka.cluster, topic, { "group.id": "test-reader" });
  const messages = [];
  await subscriber.openAt();
  while (!subscriber.caughtUp) messages.push(...(await subscriber.poll(20)));
  await subscriber.close();
  return messages.map((message) => ({ key: message.key?.toString(), value: message.value, ...headersOf(message) }));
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
  for (let tries = 0; tries < 900; tries++) {
    const answer = await ask();
    if (answer) return answer;
    await sleep(100);
  }
  throw new Error(`Never came true: ${ask}`);
}
