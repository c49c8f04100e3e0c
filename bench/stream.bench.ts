import { rmSync } from "node:fs";
import { join } from "node:path";
import { produce } from "../pipeline/stream/produce.ts";
import { libraryOf } from "../store/reference/library.ts";
import type { Figure } from "./figure.ts";
import { against, baliza, type Cost, medians } from "./processes.ts";
import { ROWS_PER_FILE, recording, referenceFlags, writeRecordings } from "./recordings.ts";
import { bareConsumer, publishEvents } from "./stream/backlog.ts";
import { withKafka } from "./stream/events.ts";

const LONGER = 4;

async function publishArrow(brokers: string, topic: string, runs: number): Promise<void> {
  const inputs = Array.from({ length: runs }, (_, run) => ({
    name: `${run}.csv`,
    get bytes() {
      return Buffer.from(recording(run));
    },
  }));
  const reference = { library: libraryOf(), choices: {} };
  const signal = new AbortController().signal;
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

function flatMemory(what: string, runs: number, short: Cost, long: Cost): Figure {
  return {
    work: `\`consume\` of a backlog of ${LONGER * runs} runs as ${what}`,
    beside: `one of ${runs}`,
    value: long.peakMb / short.peakMb,
    unit: "times the memory",
    must: ["at most", 1.3],
    detail: `${long.peakMb.toFixed(0)} against ${short.peakMb.toFixed(0)} MB; ${against(long, short)}`,
  };
}

/** Whole processes, from their start until all is in a new store. */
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

  await publishEvents(brokers, "json", eventRuns);
  const [bare, json] = medians(
    3,
    () => bareConsumer(brokers, "json", eventRuns * ROWS_PER_FILE),
    () => consuming(eventRuns, "json"),
  );
  await publishEvents(brokers, "long-json", LONGER * eventRuns);
  const longJson = consuming(LONGER * eventRuns, "long-json");
  await publishArrow(brokers, "arrow", runs);
  const [ingest, arrow] = medians(
    3,
    () => storing(runs, "ingest", files),
    () => consuming(runs, "arrow"),
  );
  await publishArrow(brokers, "long", LONGER * runs);
  return [
    {
      work: `\`consume\` of ${eventRuns} runs of 10,000 JSON events, one to a message`,
      beside: "a bare node-rdkafka consumer that only parses them",
      value: json.seconds / bare.seconds,
      unit: "times its time",
      must: ["at most", 2],
      aim: 1.2,
      detail: against(json, bare),
    },
    flatMemory("JSON events", eventRuns, json, longJson),
    {
      work: `\`consume\` of ${runs} runs of 10,000 rows as Arrow`,
      beside: "`ingest` of their files",
      value: ingest.seconds / arrow.seconds,
      unit: "times its rate",
      must: ["at least", 0.5],
      detail: against(arrow, ingest),
    },
    flatMemory("Arrow", runs, arrow, consuming(LONGER * runs, "long")),
  ];
}

export default (scale: number): Promise<Figure[]> => withKafka((folder, brokers) => measure(folder, brokers, scale));
