/**
 * A fleet is an hour into its runs, and each train goes on sending an event a second. An alert's delay runs from the
 * sending of the event that completes its evidence to its arrival at a webhook. One that never comes counts as endless.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Publisher } from "../ingest/kafka/publisher.ts";
import { type AlertFinding, isSameEvent } from "../pipeline/alerts/alert.ts";
import { SharedFolder } from "../pipeline/stream/shared-folder.ts";
import { journeyRows, type Row } from "./data/journey.ts";
import type { Figure } from "./figure.ts";
import { baliza } from "./processes.ts";
import { referenceFlags } from "./recordings.ts";
import { eventOf, publishing, withKafka } from "./stream/events.ts";
import { evidenceIn } from "./stream/evidence.ts";

const TOPIC = "alerts";
const HISTORY_S = 3600;
const MEASURED_S = 60;
/** The worker first reads the hour that has passed, and judges each run. Alerts get this long to arrive at the end. */
const MOST_WARMING_S = 300;
const GRACE_S = 10;
const EVENTS_A_MESSAGE = 1800;
const TICKS_A_SECOND = 20;

interface Train {
  vehicle: string;
  /** Those still to come. */
  rows: Row[];
  /** When each of those was sent. */
  sentMs: number[];
  history: number;
}

const rowsOf = (index: number, startMs: number): Row[] =>
  journeyRows(index, Math.ceil(1.1 * (HISTORY_S + MOST_WARMING_S + MEASURED_S)), startMs);
const lineOf = (row: Row, index: number): string => eventOf(row, `100-${index}`, String(10_000 + index));

async function publishHistory(publisher: Publisher, count: number, startMs: number): Promise<Train[]> {
  const trains: Train[] = [];
  for (let index = 0; index < count; index++) {
    const [rows, vehicle] = [rowsOf(index, startMs), `100-${index}`];
    const history = rows.findIndex(({ ms }) => ms >= startMs + HISTORY_S * 1000);
    for (let from = 0; from < history; from += EVENTS_A_MESSAGE) {
      const lines = rows.slice(from, Math.min(history, from + EVENTS_A_MESSAGE)).map((row) => lineOf(row, index));
      await publisher.send(TOPIC, { key: vehicle, value: Buffer.from(lines.join("\n")) });
    }
    trains.push({ vehicle, rows: rows.slice(history), sentMs: [], history });
  }
  return trains;
}

/** Sends each event as its time comes, one to a message, with the trains spread evenly over each second. */
async function drive(publisher: Publisher, trains: Train[], fromMs: number, signal: AbortSignal): Promise<void> {
  for (const beganMs = performance.now(); !signal.aborted; await sleep(1000 / TICKS_A_SECOND)) {
    for (const [index, { vehicle, rows, sentMs }] of trains.entries()) {
      const nowMs = fromMs + performance.now() - beganMs - (1000 * index) / trains.length;
      while (rows[sentMs.length]?.ms <= nowMs) {
        await publisher.send(TOPIC, { key: vehicle, value: Buffer.from(lineOf(rows[sentMs.length], index)) });
        sentMs.push(performance.now());
      }
    }
    publisher.client.poll();
  }
}

async function startWebhook() {
  const alerts: { finding: AlertFinding; atMs: number }[] = [];
  const server = createServer(async (request, response) => {
    const { alert } = (await json(request)) as { alert: { state: string; finding: AlertFinding } };
    if (alert.state === "provisional") alerts.push({ finding: alert.finding, atMs: performance.now() });
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    alerts,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

async function startConsumer(args: string[]) {
  const child = spawn(process.execPath, ["dist/cli/main.cjs", "consume", "--port", "0", ...args], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on("data", (data) => /"url":"(.*?)"/.exec(data)?.slice(1).map(resolve));
    child.on("close", () => reject(new Error("consume ended")));
  });
  return {
    async metric(name: string): Promise<number> {
      const lines = (await (await fetch(`${url}/metrics`)).text()).split("\n");
      return lines
        .filter((line) => line.startsWith(`baliza_stream_${name}`))
        .reduce((sum, line) => sum + Number(line.split(" ")[1]), 0);
    },
    stop: () => Promise.all([once(child, "close"), child.kill()]),
  };
}

const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

async function measure(folder: string, brokers: string, publisher: Publisher, count: number): Promise<Figure[]> {
  const [store, startMs] = [join(folder, "store"), Date.parse("2024-03-12T06:00:00Z")];
  const trains = await publishHistory(publisher, count, startMs);
  const [webhook, stopping] = [await startWebhook(), new AbortController()];
  baliza("load", "--store", store, ...referenceFlags(folder).slice(0, 2));
  baliza(
    "schedule",
    "add",
    "control",
    "--store",
    store,
    "--webhook",
    webhook.url,
    "--announce",
    "low",
    "--provisional",
  );
  const consumer = await startConsumer([
    "--brokers",
    brokers,
    "--topic",
    TOPIC,
    "--store",
    store,
    ...referenceFlags(folder),
  ]);
  const driving = drive(publisher, trains, startMs + HISTORY_S * 1000, stopping.signal);
  const lags: number[] = [];
  const beganMs = performance.now();
  let [firsts, lasts, heldMb, warmingS]: [number[], number[], number, number] = [[], [], 0, 0];
  try {
    while ((await consumer.metric("open_sources")) < count || (await consumer.metric("unjudged_sources")) > 0) {
      if (performance.now() - beganMs > MOST_WARMING_S * 1000) throw new Error("The worker never caught up.");
      await sleep(1000);
    }
    warmingS = (performance.now() - beganMs) / 1000;
    firsts = trains.map(({ sentMs }) => sentMs.length);
    for (const untilMs = performance.now() + MEASURED_S * 1000; performance.now() < untilMs; await sleep(1000)) {
      lags.push(await consumer.metric("lag_messages"));
    }
    lasts = trains.map(({ sentMs }) => sentMs.length);
    heldMb = (await consumer.metric("held_bytes")) / 2 ** 20;
    await sleep(GRACE_S * 1000);
  } finally {
    stopping.abort();
    await Promise.all([driving, consumer.stop()]).finally(webhook.close);
  }

  const judging = new SharedFolder(store).judging();
  const timed = trains.flatMap(({ history, sentMs }, index) => {
    const lines = rowsOf(index, startMs)
      .slice(0, history + lasts[index])
      .map((row) => lineOf(row, index));
    return evidenceIn(lines, history + firsts[index], judging).map(({ finding, event }) => {
      const atMs = webhook.alerts.find((alert) => isSameEvent(alert.finding, finding))?.atMs ?? Infinity;
      return { sentMs: sentMs[event - history], seconds: (atMs - sentMs[event - history]) / 1000 };
    });
  });
  const delays = timed.sort((a, b) => a.sentMs - b.sentMs).map(({ seconds }) => seconds);
  const halves = (values: number[]): number[][] => [
    values.slice(0, values.length >> 1),
    values.slice(values.length >> 1),
  ];
  const [medians, [earlyLag, lateLag]] = [
    halves(delays).map((it) => percentile(it, 0.5)?.toFixed(2)),
    halves(lags).map((it) => Math.max(...it)),
  ];
  return [
    {
      work: `95 % of provisional alerts, with ${count.toLocaleString("en")} trains an hour into their runs`,
      beside: "the event that completes the evidence",
      value: percentile(delays, 0.95),
      unit: "s later",
      must: ["at most", 3],
      detail: `${delays.length} alerts; median ${medians.join(" s, then ")} s; slowest ${Math.max(...delays).toFixed(2)} s; ${heldMb.toFixed(0)} MB held; ${warmingS.toFixed(0)} s to catch up`,
    },
    {
      work: "the most unread messages in the second half-minute",
      beside: "what the fleet sends in a second",
      value: lateLag / count,
      unit: "times as many",
      must: ["at most", 1],
      detail: `${lateLag}, after ${earlyLag} in the first`,
    },
  ];
}

export default (scale: number): Promise<Figure[]> =>
  withKafka((folder, brokers) =>
    publishing(brokers, TOPIC, (publisher) => measure(folder, brokers, publisher, Math.ceil(1500 * scale))),
  );
