/** Simulated recordings as JSON events, and a broker to send them to. */
import { join } from "node:path";
import { clock } from "../../fixtures/recorder.ts";
import { startBroker } from "../../ingest/kafka/broker.ts";
import { installClient } from "../../ingest/kafka/client.ts";
import { Cluster } from "../../ingest/kafka/cluster.ts";
import { Publisher } from "../../ingest/kafka/publisher.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { createLog } from "../../model/log.ts";
import type { Row } from "../data/journey.ts";
import { inScratch } from "../processes.ts";
import { REFERENCE } from "../recordings.ts";

const timeText = clock();

/** With every channel that the row has, as the same run's file does. */
export function eventOf({ ms, ...channels }: Row, vehicle: string, train: string): string {
  const asfa = channels.event ? undefined : "on";
  return JSON.stringify({ time: timeText(ms), vehicle, train, line: REFERENCE.line.id, asfa, ...channels });
}

export async function publishing<T>(
  brokers: string,
  topic: string,
  work: (publisher: Publisher) => Promise<T>,
): Promise<T> {
  const cluster = new Cluster(brokers, undefined, createLog(process.stderr));
  const publisher = await Publisher.open(cluster, new AbortController().signal);
  try {
    await cluster.ensureTopics(publisher.client, Object.values(topicsOf(topic)));
    const result = await work(publisher);
    await publisher.flush();
    return result;
  } finally {
    await publisher.close();
  }
}

/** The broker shares the machine. */
export function withKafka<T>(work: (folder: string, brokers: string) => Promise<T>): Promise<T> {
  return inScratch(async (folder) => {
    await installClient();
    const broker = await startBroker({ folder: join(folder, "kafka"), port: 0 });
    return work(folder, broker.address).finally(broker.stop);
  });
}
