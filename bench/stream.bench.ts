import { rmSync } from "node:fs";
import { join } from "node:path";
import { startBroker } from "../ingest/kafka/broker.ts";
import { installClient } from "../ingest/kafka/client.ts";
import { Cluster } from "../ingest/kafka/cluster.ts";
import { Publisher } from "../ingest/kafka/publisher.ts";
import { topicsOf } from "../ingest/kafka/topics.ts";
import { createLog } from "../model/log.ts";
import { produce } from "../pipeline/stream/produce.ts";
import { libraryOf } from "../store/reference/library.ts";
import type { Figure } from "./figure.ts";
import { baliza, type Cost, inScratch, medians } from "./processes.ts";
import { ROWS_PER_FILE, recording, referenceFlags, writeRecordings } from "./recordings.ts";

const signal = new AbortController().signal;

async function publishArrow(brokers: string, topic: string, runs: number): Promise<void> {
  const inputs = Array.from({ length: runs }, (_, run) => ({
    name: `${run}.csv`,
    get bytes() {
      return Buffer.from(recording(run));
    },
  }));
  const reference = { library: libraryOf(), choices: {} };
  await produce(inputs, {
    brokers,
    topic,
    reference,
    patienceMs: 60_000,
    signal,
    tell: console.error,
    onProgress() {},
  });
}

async function publishEvents(brokers: string, topic: string, runs: number): Promise<void> {
  const cluster = new Cluster(brokers, undefined, createLog(process.stderr));
  const publisher = await Publisher.open(cluster, signal);
  await cluster.ensureTopics(publisher.client, [topicsOf(topic).rows]);
  for (let run = 0; run < runs; run++) {
    const [names, ...rows] = recording(run)
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    for (const [index, cells] of rows.entries()) {
      const event = Object.fromEntries(
        cells.map((cell, i) => [names[i], /^(0|[1-9]\d*)(\.\d+)?$/.test(cell) ? +cell : cell]),
      );
      const value = Buffer.from(JSON.stringify(index === ROWS_PER_FILE - 1 ? { ...event, end: true } : event));
      await publisher.send(topic, { key: String(event.vehicle), value });
    }
  }
  await publisher.flush();
  await publisher.close();
}

/** Whole processes, from their start until all is in a new store. The broker shares the machine. */
async function measure(folder: string, brokers: string, scale: number): Promise<Figure[]> {
  const [runs, eventRuns] = [Math.ceil(400 * scale), Math.ceil(100 * scale)];
  const [files, store] = [writeRecordings(join(folder, "runs"), runs), join(folder, "store")];
  const storing = (count: number, ...args: string[]): Cost => {
    const cost = baliza(...args, "--store", store, ...referenceFlags(folder));
    if (!cost.output.includes(`Stored ${count.toLocaleString("en")} run`)) throw new Error(cost.output);
    rmSync(store, { recursive: true });
    return cost;
  };
  const consuming = (count: number, topic: string): Cost =>
    storing(count, "consume", "--brokers", brokers, "--topic", topic, "--until-idle");

  await publishArrow(brokers, "arrow", runs);
  const [ingest, arrow] = medians(
    3,
    () => storing(runs, "ingest", files),
    () => consuming(runs, "arrow"),
  );
  await publishEvents(brokers, "json", eventRuns);
  const json = consuming(eventRuns, "json");
  await publishArrow(brokers, "long", 10 * runs);
  const long = consuming(10 * runs, "long");

  const rate = (count: number, { seconds }: Cost): number => (count * ROWS_PER_FILE) / seconds / 1000;
  const besideIngest = (count: number, cost: Cost) => ({
    beside: `\`ingest\` of ${runs} such files`,
    value: rate(count, cost) / rate(runs, ingest),
    unit: "times its rate",
    detail: `${rate(count, cost).toFixed(0)} against ${rate(runs, ingest).toFixed(0)} thousand rows a second`,
  });
  return [
    {
      work: `\`consume\` of ${runs} Arrow messages of 10,000 rows`,
      ...besideIngest(runs, arrow),
      must: ["at least", 0.5],
    },
    {
      work: `\`consume\` of ${eventRuns} runs of 10,000 JSON events, one to a message`,
      ...besideIngest(eventRuns, json),
    },
    {
      work: `\`consume\` of a backlog of ${10 * runs} Arrow messages`,
      beside: `one of ${runs}`,
      value: long.peakMb / arrow.peakMb,
      unit: "times the memory",
      must: ["at most", 1.3],
      detail: `${long.peakMb.toFixed(0)} against ${arrow.peakMb.toFixed(0)} MB, at ${rate(10 * runs, long).toFixed(0)} thousand rows a second`,
    },
  ];
}

export default (scale: number): Promise<Figure[]> =>
  inScratch(async (folder) => {
    await installClient();
    const broker = await startBroker({ folder: join(folder, "kafka"), port: 0 });
    return measure(folder, broker.address, scale).finally(broker.stop);
  });
