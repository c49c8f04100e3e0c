import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { libraryOf } from "../analytics/reference/library.ts";
import { produce } from "../analytics/stream/produce.ts";
import { PLAIN_RUN_REFERENCE, plainRunCsv } from "../fixtures/plain-run.ts";
import { startBroker } from "../ingest/kafka/broker.ts";
import { installClient } from "../ingest/kafka/client.ts";
import { Cluster } from "../ingest/kafka/cluster.ts";
import { Publisher } from "../ingest/kafka/publisher.ts";
import { topicsOf } from "../ingest/kafka/topics.ts";
import { createLog } from "../model/log.ts";
import type { Figure } from "./figure.ts";

const BIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const TELL_MEMORY = "data:text/javascript,process.on('exit',()=>console.log('kB',process.resourceUsage().maxRSS))";
const ROWS = 10_000;
const VEHICLES = 100;
const signal = new AbortController().signal;

/** One train on the line at a time, so that none is in another's way. */
function csvOf(run: number): string {
  const start = new Date(Date.UTC(2024, 0, 1, 3 * run)).toISOString();
  return plainRunCsv({ rows: ROWS, seed: run, vehicle: `100-${run % VEHICLES}`, start });
}

async function publishArrow(brokers: string, topic: string, runs: number): Promise<void> {
  const inputs = Array.from({ length: runs }, (_, run) => ({
    name: `${run}.csv`,
    get bytes() {
      return Buffer.from(csvOf(run));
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
    const [names, ...rows] = csvOf(run)
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    for (const [index, cells] of rows.entries()) {
      const event = Object.fromEntries(
        cells.map((cell, i) => [names[i], /^(0|[1-9]\d*)(\.\d+)?$/.test(cell) ? +cell : cell]),
      );
      const value = Buffer.from(JSON.stringify(index === ROWS - 1 ? { ...event, end: true } : event));
      await publisher.send(topic, { key: String(event.vehicle), value });
    }
  }
  await publisher.flush();
  await publisher.close();
}

/** Whole processes, from their start until all is in a new store. The broker shares the machine. */
export default async function stream(scale: number): Promise<Figure[]> {
  await installClient();
  const folder = mkdtempSync(join(tmpdir(), "baliza-bench-"));
  const broker = await startBroker({ folder: join(folder, "kafka"), port: 0 });
  const [line, files, store] = ["line.json", "files", "store"].map((name) => join(folder, name));

  async function storing(runs: number, ...args: string[]): Promise<{ rate: number; megabytes: number }> {
    const startMs = performance.now();
    const command = ["--import", TELL_MEMORY, BIN, ...args, "--store", store, "--line", line];
    const { stdout } = await promisify(execFile)(process.execPath, command);
    const rate = (runs * ROWS) / (performance.now() - startMs);
    if (!stdout.includes(`Stored ${runs.toLocaleString("en")} run`)) throw new Error(`Not ${runs} runs: ${stdout}`);
    rmSync(store, { recursive: true });
    return { rate, megabytes: Number([...stdout.matchAll(/kB (\d+)/g)].at(-1)?.[1]) / 1024 };
  }

  async function consuming(topic: string, runs: number, publish: typeof publishArrow) {
    await publish(broker.address, topic, runs);
    return storing(runs, "consume", "--brokers", broker.address, "--topic", topic, "--until-idle");
  }

  try {
    const [runs, eventRuns] = [Math.ceil(400 * scale), Math.ceil(100 * scale)];
    mkdirSync(files);
    writeFileSync(line, JSON.stringify(PLAIN_RUN_REFERENCE.line));
    for (let run = 0; run < runs; run++) writeFileSync(join(files, `${run}.csv`), csvOf(run));
    // The broker's first work is slow, as Java compiles it.
    await consuming("warm-up", Math.ceil(runs / 4), publishArrow);
    const ingest = await storing(runs, "ingest", files);
    const arrow = await consuming("arrow", runs, publishArrow);
    const json = await consuming("json", eventRuns, publishEvents);
    const long = await consuming("long", 10 * runs, publishArrow);
    const rates = ({ rate }: typeof arrow): Pick<Figure, "beside" | "value" | "unit" | "detail"> => ({
      beside: `\`ingest\` of ${runs} such files`,
      value: rate / ingest.rate,
      unit: "times its rate",
      detail: `${Math.round(rate)} against ${Math.round(ingest.rate)} thousand rows a second`,
    });
    return [
      {
        work: `\`consume\` of ${runs} Arrow messages of 10,000 rows`,
        ...rates(arrow),
        must: ["at least", 0.5],
        aim: 1,
      },
      { work: `\`consume\` of ${eventRuns} runs of 10,000 JSON events, one to a message`, ...rates(json) },
      {
        work: `\`consume\` of a backlog of ${10 * runs} Arrow messages`,
        beside: `one of ${runs}`,
        value: long.megabytes / arrow.megabytes,
        unit: "times the memory",
        must: ["at most", 1.3],
        detail: `${Math.round(long.megabytes)} against ${Math.round(arrow.megabytes)} MB at the peak, and ${Math.round(long.rate)} thousand rows a second`,
      },
    ];
  } finally {
    await broker.stop();
    rmSync(folder, { recursive: true });
  }
}
