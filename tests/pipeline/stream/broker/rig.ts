/** One broker for all the tests, each of which has its own topic and store. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { simulateFleet } from "../../../../fixtures/fleet.ts";
import { plainRunCsv } from "../../../../fixtures/plain-run.ts";
import { freePort } from "../../../../ingest/kafka/broker.ts";
import { lineSchema } from "../../../../model/line.ts";
import { openStore } from "../../../../store/open.ts";
import { saveLibrary } from "../../../../store/reference/catalogue.ts";
import { baliza, scratch, startBaliza } from "../../../support/cli.ts";
import { startKafka } from "../../../support/kafka.ts";
import { LINE, runCsv } from "../../../support/store.ts";
import { contentsOf, eventsOf } from "../contents.ts";

export const PASSWORD = "correct-horse-7";
const fleet = simulateFleet({ seed: 5, runs: 24, faultShare: 0.5 });
export const files = scratch({
  ...Object.fromEntries(fleet.runs.map((run, index) => [`runs/${index % 6}/${run.fileName}`, run.csv()])),
  // Too long for one message.
  "runs/0/long.csv": plainRunCsv({ rows: 30_000, vehicle: "100-099", start: "2023-01-10T06:00:00Z" }),
  "line.json": LINE,
  "run.csv": runCsv({ vehicle: "100-001", train: "2100", speed: (second) => Math.min(100 + 2 * second, 175) }),
});
export const [LINE_FILE, RUN_FILE] = [join(files, "line.json"), join(files, "run.csv")];
export const EVENTS = eventsOf(runCsv({ train: "2100", speed: (second) => Math.min(100 + 2 * second, 175) }));
const running = [];
export let kafka;
export let secureAddress;
let expected;

export async function withStore(folder, work) {
  const store = await openStore(folder, { create: true });
  return work(store).finally(() => store.close());
}

export async function fleetStore() {
  const folder = scratch();
  const { lines, trains, ltvs, orders, roster } = fleet;
  await withStore(folder, (store) => saveLibrary(store, "test", { lines, trains, ltvs, orders, roster }));
  return folder;
}

export function start(args, options) {
  const command = startBaliza(args, options);
  running.push(command);
  return command;
}

export async function succeed(command) {
  expect(await command.exited, command.output()).toBe(0);
  return command.output();
}

export function terminate(command) {
  command.child.kill("SIGTERM");
  return succeed(command);
}

export const on = (topic) => ["--brokers", kafka.address, "--topic", topic];
export const consume = (topic, store, ...flags) => start(["consume", ...on(topic), "--store", store, ...flags]);
export const produce = (topic, folder = "", ...flags) =>
  start(["produce", join(files, "runs", folder), ...on(topic), ...flags]);
export const ask = async (store, sql) => JSON.parse(await succeed(start(["query", sql, "--store", store, "--json"])));
export const holding = (command) =>
  JSON.parse([...command.output().matchAll(/"partitions":(\[.*?\])/g)].at(-1)?.[1] ?? "[]");

async function ingested() {
  const store = await fleetStore();
  expect(baliza(["ingest", join(files, "runs"), "--store", store]).status).toBe(0);
  const contents = await withStore(store, contentsOf);
  expect(contents.runs).toHaveLength(25);
  expect(contents.findings.length).toBeGreaterThan(5);
  return contents;
}

export async function expectSameAsIngest(topic, store, ...flags) {
  await succeed(consume(topic, store, "--until-idle", ...flags));
  expected ??= await ingested();
  expect(await withStore(store, contentsOf)).toEqual(expected);
}

/** A second listener with TLS and a password, under a certificate made here. */
async function secureListener() {
  const keys = ["-keystore", join(files, "keys.p12"), "-storepass", "keystore", "-alias", "broker"];
  const name = ["-dname", "CN=localhost", "-ext", "SAN=ip:127.0.0.1"];
  execFileSync("keytool", ["-genkeypair", "-keyalg", "EC", ...name, ...keys], { stdio: "ignore" });
  execFileSync("keytool", ["-exportcert", "-rfc", "-file", join(files, "ca.pem"), ...keys], { stdio: "ignore" });
  secureAddress = `127.0.0.1:${await freePort()}`;
  return {
    listeners: `SASL_SSL://${secureAddress}`,
    "inter.broker.listener.name": "PLAINTEXT",
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
    "ssl.keystore.location": join(files, "keys.p12"),
    "ssl.keystore.password": "keystore",
    "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
    "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config":
      "org.apache.kafka.common.security.scram.ScramLoginModule required;",
    "listener.name.sasl_ssl.plain.sasl.jaas.config": `org.apache.kafka.common.security.plain.PlainLoginModule required user_depot="${PASSWORD}";`,
  };
}

beforeAll(async () => {
  kafka = await startKafka({ ...(await secureListener()), "log.cleaner.backoff.ms": 200 });
}, 1_800_000);

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") for (const { output } of running) console.error(output().slice(-3000));
  for (const { child } of running) child.kill("SIGKILL");
  await Promise.all(running.splice(0).map(({ exited }) => exited));
});
afterAll(() => kafka?.close());

export const keyed = (values, key = "100-001") => values.map((value) => [key, value]);

/** A store that knows the line, and has no runs. */
export async function lineStore() {
  const folder = scratch();
  await withStore(folder, (store) => saveLibrary(store, "test", { lines: [lineSchema.parse(LINE)] }));
  return folder;
}

/** Starts an owner with its monitor, and waits until it has its partitions. */
export async function monitored(topic, store, ...flags) {
  const consumer = consume(topic, store, "--port", "0", ...flags);
  const [, url] = await consumer.until(/"url":"(.*?)"/);
  await consumer.until(/partitions-assigned/);
  const health = async () => (await fetch(`${url}/health`)).json();
  return Object.assign(consumer, { health, metrics: async () => (await fetch(`${url}/metrics`)).text() });
}
