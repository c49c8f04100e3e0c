import { findClient } from "../../ingest/kafka/client.ts";
import { journeyRows } from "../data/journey.ts";
import { type Cost, script } from "../processes.ts";
import { ROWS_PER_FILE } from "../recordings.ts";
import { eventOf, publishing } from "./events.ts";

const VEHICLES = 25;
const HEADWAY_MS = 4 * 3_600_000;

/** One event to a message. The runs of 25 vehicles come interleaved, and each ends with its marker. */
export function publishEvents(brokers: string, topic: string, runs: number): Promise<void> {
  return publishing(brokers, topic, async (publisher) => {
    for (let first = 0; first < runs; first += VEHICLES) {
      const trains = Array.from({ length: Math.min(VEHICLES, runs - first) }, (_, k) => ({
        rows: journeyRows(first + k, ROWS_PER_FILE, Date.parse("2024-01-01T00:00:00Z") + (first + k) * HEADWAY_MS),
        key: `100-${k}`,
        train: String(2100 + first + k),
      }));
      for (let row = 0; row < ROWS_PER_FILE; row++) {
        for (const { rows, key, train } of trains) {
          const event = eventOf(rows[row], key, train);
          await publisher.send(topic, {
            key,
            value: Buffer.from(row < ROWS_PER_FILE - 1 ? event : event.replace(/}$/, ',"end":true}')),
          });
        }
      }
    }
  });
}

/** It joins a group, fetches as Baliza does, parses each message and keeps nothing. */
export function bareConsumer(brokers: string, topic: string, messages: number): Cost {
  const settings = {
    "bootstrap.servers": brokers,
    "group.id": `bare-${Math.random()}`,
    "enable.auto.commit": false,
    "fetch.queue.backoff.ms": 10,
    "fetch.wait.max.ms": 100,
  };
  return script(`
    import { createRequire } from "node:module";
    const { KafkaConsumer } = createRequire(process.cwd() + "/")(${JSON.stringify(findClient())});
    const consumer = new KafkaConsumer(${JSON.stringify(settings)}, { "auto.offset.reset": "earliest" });
    await new Promise((done) => consumer.connect({}, done));
    consumer.setDefaultConsumeTimeout(5);
    consumer.subscribe([${JSON.stringify(topic)}]);
    for (let read = 0; read < ${messages}; ) {
      const batch = await new Promise((done, fail) => consumer.consume(2000, (error, it) => (error ? fail(error) : done(it))));
      for (const { value } of batch) if (JSON.parse(value.toString()).time) read++;
    }
    await new Promise((done) => consumer.disconnect(done));`);
}
