// The built commands against Apache Kafka. Each test has its own topic and store on one broker.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { plainRunCsv } from "../../../fixtures/plain-run.ts";
import { seeded } from "../../../fixtures/random.ts";
import { freePort, kafkaCommand } from "../../../ingest/kafka/broker.ts";
import { openStore } from "../../../store/open.ts";
import { saveLibrary } from "../../../store/reference/catalogue.ts";
import { baliza, scratch, startBaliza } from "../../support/cli.ts";
import { committedCount, eventually, REAL_BROKER, readTopic, startKafka } from "../../support/kafka.ts";
import { LINE, queryStore, runCsv } from "../../support/store.ts";
import { contentsOf, eventsOf } from "./contents.ts";

const PASSWORD = "correct-horse-7";
const fleet = simulateFleet({ seed: 5, runs: 24, faultShare: 0.5 });
const files = scratch({
  ...Object.fromEntries(fleet.runs.map((run, index) => [`runs/${index % 6}/${run.fileName}`, run.csv()])),
  // Too long for one message.
  "runs/0/long.csv": plainRunCsv({ rows: 30_000, vehicle: "100-099", start: "2023-01-10T06:00:00Z" }),
  "line.json": LINE,
  "run.csv": runCsv({ vehicle: "100-001", train: "2100", speed: (second) => Math.min(100 + 2 * second, 175) }),
});
const [LINE_FILE, RUN_FILE] = [join(files, "line.json"), join(files, "run.csv")];
const EVENTS = eventsOf(runCsv({ train: "2100", speed: (second) => Math.min(100 + 2 * second, 175) }));
const running = [];
let [kafka, expected, secureAddress] = [];

async function withStore(folder, work) {
  const store = await openStore(folder, { create: true });
  return work(store).finally(() => store.close());
}

async function fleetStore() {
  const folder = scratch();
  const { lines, trains, ltvs, orders, roster } = fleet;
  await withStore(folder, (store) => saveLibrary(store, "test", { lines, trains, ltvs, orders, roster }));
  return folder;
}

function start(args, options) {
  const command = startBaliza(args, options);
  running.push(command);
  return command;
}

async function succeed(command) {
  expect(await command.exited, command.output()).toBe(0);
  return command.output();
}

function terminate(command) {
  command.child.kill("SIGTERM");
  return succeed(command);
}

const on = (topic) => ["--brokers", kafka.address, "--topic", topic];
const consume = (topic, store, ...flags) => start(["consume", ...on(topic), "--store", store, ...flags]);
const produce = (topic, folder = "", ...flags) =>
  start(["produce", join(files, "runs", folder), ...on(topic), ...flags]);
const ask = async (store, sql) => JSON.parse(await succeed(start(["query", sql, "--store", store, "--json"])));
const holding = (command) => JSON.parse([...command.output().matchAll(/"partitions":(\[.*?\])/g)].at(-1)?.[1] ?? "[]");

async function expectSameAsIngest(topic, store, ...flags) {
  await succeed(consume(topic, store, "--until-idle", ...flags));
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
    "sasl.enabled.mechanisms": "PLAIN",
    "listener.name.sasl_ssl.plain.sasl.jaas.config": `org.apache.kafka.common.security.plain.PlainLoginModule required user_depot="${PASSWORD}";`,
  };
}

beforeAll(async () => {
  kafka = await startKafka(REAL_BROKER ? await secureListener() : {});
  const store = await fleetStore();
  expect(baliza(["ingest", join(files, "runs"), "--store", store]).status).toBe(0);
  expected = await withStore(store, contentsOf);
  expect(expected.runs).toHaveLength(25);
  expect(expected.findings.length).toBeGreaterThan(5);
}, 1_800_000);

afterEach(async () => {
  for (const { child } of running) child.kill("SIGKILL");
  await Promise.all(running.splice(0).map(({ exited }) => exited));
});
afterAll(() => kafka?.stop());

test("a topic gives what ingest gives, and a full replay or a second publishing changes nothing", async () => {
  const store = await fleetStore();
  expect(await succeed(produce("replay"))).toMatch(/Published [\d,]+ rows of 25 files/);
  await expectSameAsIngest("replay", store);
  const state = async () => [await queryStore(store, "FROM custody_log"), readdirSync(join(store, "samples"))];
  const before = await state();
  await succeed(produce("replay", "0"));
  await expectSameAsIngest("replay", store, "--group", "again");
  expect(await state()).toEqual(before);
  expect(baliza(["verify", "--store", store]).status).toBe(0);
});

test("kill -9 at seeded random moments loses and doubles nothing", async () => {
  const store = await fleetStore();
  const random = seeded("kill");
  for (let round = 0; round < 6; round++) {
    // Every other round is cut small, so that the kill finds recordings half read.
    await succeed(produce("kill", String(round), ...(round % 2 ? ["--pace", "1000000000"] : [])));
    const consumer = consume("kill", store, "--idle", "1");
    await consumer.until(/partitions-assigned/);
    await sleep(random.between(0, 1500));
    consumer.child.kill("SIGKILL");
    await consumer.exited;
  }
  await expectSameAsIngest("kill", store);
}, 300_000);

test.runIf(REAL_BROKER)(
  "a broker restart is told, shows in the health route, and loses nothing",
  async () => {
    const store = await fleetStore();
    const consumer = consume("restart", store, "--port", "0");
    const [, url] = await consumer.until(/"url":"(.*?)"/);
    await consumer.until(/partitions-assigned/);
    const worker = consume("restart", store, "--worker", "--drain", "1");
    await worker.until(/partitions-assigned/);
    const producers = [produce("restart", "0"), produce("restart", "", "--pace", "3000000", "--broker-timeout", "150")];
    await consumer.until(/runs-stored/);
    await kafka.stop();
    await Promise.all([consumer, worker].map(({ until }) => until(/broker-unreachable/)));
    const health = await fetch(`${url}/health`);
    expect([health.status, (await health.json()).problem]).toEqual([503, expect.stringContaining(kafka.address)]);
    // With no broker to drain to, a stop ends at its deadline.
    expect(await terminate(worker)).toContain("drain-cut-short");
    await kafka.startAgain();
    await Promise.all(producers.map(succeed));
    await eventually(async () => (await ask(store, "SELECT count(*) AS n FROM runs"))[0].n === 25);
    await eventually(async () => (await fetch(`${url}/health`)).ok);
    await terminate(consumer);
    await expectSameAsIngest("restart", store);
  },
  300_000,
);

test("a second worker joins, does its share and leaves, and another is killed", async () => {
  const store = await fleetStore();
  const owner = consume("workers", store);
  await owner.until(/partitions-assigned/);
  const all = holding(owner).length;
  await succeed(produce("workers", "0"));
  for (const [signal, folders] of [
    ["SIGTERM", ["1", "2"]],
    ["SIGKILL", ["3", "4"]],
  ]) {
    const worker = consume("workers", store, "--worker");
    await eventually(() => holding(worker).length > 0 && holding(owner).length + holding(worker).length === all);
    await succeed(produce("workers", folders[0]));
    const producer = produce("workers", folders[1]);
    await producer.until(/Publish/);
    worker.child.kill(signal);
    if (signal === "SIGTERM") expect(await succeed(worker)).toMatch(/Read [1-9]\d* message/);
    await succeed(producer);
  }
  await succeed(produce("workers", "5"));
  await eventually(async () => (await ask(store, "SELECT count(*) AS n FROM runs"))[0].n === 25);
  await terminate(owner);
  await expectSameAsIngest("workers", store);
});

test("an open run shows in serve, outlives SIGTERM uncommitted, and is judged with an LTV loaded meanwhile", async () => {
  const store = scratch();
  expect(baliza(["load", "--store", store, "--line", LINE_FILE]).status).toBe(0);
  await kafka.publish(
    "live",
    EVENTS.slice(0, 60).map((event) => ["100-001", event]),
  );
  const serve = start(["serve", "--store", store, "--port", "0", ...on("live"), "--group", "live"]);
  const [, url] = await serve.until(/Baliza is at (\S+)/);
  await serve.until(/provisional-finding.*overspeed/);
  const openRuns = async () => (await (await fetch(`${url}/api/stream`)).json()).open_runs;
  await eventually(async () => (await openRuns())[0]?.samples === 60);
  expect(await openRuns()).toMatchObject([
    { vehicle: "100-001", verdict: "violations", findings: [{ rule: "overspeed" }] },
  ]);
  await terminate(serve);
  expect(await committedCount(kafka, "live", "live")).toBe(0);
  expect(await queryStore(store, "FROM runs")).toEqual([]);

  const consumer = consume("live", store, "--group", "live");
  await consumer.until(/partitions-assigned/);
  const ltv = join(scratch({ "ltv.csv": "id,line,pk_from,pk_to,speed\nL-1,900,10,10.5,60\n" }), "ltv.csv");
  await succeed(start(["load", "--store", store, "--ltv", ltv]));
  await kafka.publish("live", [
    ["100-001", EVENTS.slice(60)],
    ["100-001", { end: true }],
  ]);
  await consumer.until(/runs-stored/);
  await terminate(consumer);
  expect(await committedCount(kafka, "live", "live")).toBe(62);
  expect(await queryStore(store, "SELECT samples FROM runs")).toEqual([{ samples: 121 }]);
  expect(await queryStore(store, "SELECT cause FROM findings WHERE rule = 'overspeed' ORDER BY start")).toEqual([
    { cause: "ltv" },
    { cause: "line" },
  ]);
});

test("a paced file is open while it is published, and then equals its ingest", async () => {
  const [store, reference] = [scratch(), scratch()];
  const consumer = consume("paced", store, "--line", LINE_FILE, "--port", "0");
  const [, url] = await consumer.until(/"url":"(.*?)"/);
  await consumer.until(/partitions-assigned/);
  const producer = start(["produce", RUN_FILE, ...on("paced"), "--pace", "20"]);
  await eventually(async () => /^baliza_stream_open_sources 1$/m.test(await (await fetch(`${url}/metrics`)).text()));
  expect(await succeed(producer)).toContain("in 25 messages");
  await consumer.until(/runs-stored/);
  await terminate(consumer);
  baliza(["ingest", RUN_FILE, "--store", reference, "--line", LINE_FILE]);
  expect(await withStore(store, contentsOf)).toEqual(await withStore(reference, contentsOf));
});

test.runIf(REAL_BROKER)("Kafka's own console producer writes events, compressed with gzip", async () => {
  const [store, reference] = [scratch(), scratch()];
  await kafka.publish("console", []);
  const [java, ...args] = await kafkaCommand("org.apache.kafka.tools.ConsoleProducer");
  const flags = ["--bootstrap-server", kafka.address, "--topic", "console", "--property", "parse.key=true"];
  const input = EVENTS.map((event, index) => `100-001\t${JSON.stringify({ ...event, row: index + 2 })}\n`).join("");
  execFileSync(java, [...args, ...flags, "--compression-codec", "gzip"], { input });
  await succeed(consume("console", store, "--line", LINE_FILE, "--until-idle"));
  baliza(["ingest", RUN_FILE, "--store", reference, "--line", LINE_FILE]);
  const contents = await withStore(store, contentsOf);
  expect(contents.runs).toMatchObject([{ vehicle: "100-001", samples: 121, verdict: "violations" }]);
  expect(contents).toEqual(await withStore(reference, contentsOf));
});

test("unreadable messages go once to the dead-letter topic, the partition moves on, and the metrics count", async () => {
  const store = scratch();
  const bad = ["not json", { ...EVENTS[0], speed: "fast" }, { version: 2 }, Buffer.alloc(64, 0xff)];
  await kafka.publish(
    "dead",
    [...bad, EVENTS, { end: true }].map((value) => ["100-001", value]),
  );
  const consumer = consume("dead", store, "--line", LINE_FILE, "--port", "0");
  const [, url] = await consumer.until(/"url":"(.*?)"/);
  await consumer.until(/runs-stored/);
  const metrics = await (await fetch(`${url}/metrics`)).text();
  for (const line of ["up 1", "rows_total 121", "dead_letters_total 4", 'findings_total{kind="violation"} 1']) {
    expect(metrics).toContain(`baliza_stream_${line}\n`);
  }
  expect(metrics).toMatch(/^baliza_stream_lag_messages\{partition="\d+"\} 0$/m);
  const logged = (await terminate(consumer))
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map(JSON.parse);
  expect(logged.filter(({ event, level }) => event === "dead-letter" && level === "warn")).toHaveLength(4);

  await succeed(consume("dead", store, "--until-idle", "--group", "dead-again"));
  const letters = await readTopic(kafka, "dead.dead-letters");
  expect(letters).toMatchObject(
    [/neither Arrow nor JSON/, /speed is "fast"/, /version 2/, /Arrow/].map((reason, offset) => ({
      key: "100-001",
      topic: "dead",
      offset: String(offset),
      reason: expect.stringMatching(reason),
    })),
  );
  expect(letters[0].value.toString()).toBe("not json");
});

test.runIf(REAL_BROKER)("TLS and SASL work, a wrong password is told, and no log holds one", async () => {
  const settings = `security.protocol=SASL_SSL\nssl.ca.location=${join(files, "ca.pem")}\nsasl.mechanism=PLAIN
sasl.username=depot\nsasl.password=\${SECRET}\ndebug=security,conf\n`;
  const config = join(scratch({ "kafka.properties": settings }), "kafka.properties");
  const run = (SECRET, ...args) =>
    start([...args, "--brokers", secureAddress, "--topic", "secure", "--kafka-config", config], {
      env: { ...process.env, SECRET },
    });
  const produced = await succeed(run(PASSWORD, "produce", RUN_FILE));
  const consumed = await succeed(run(PASSWORD, "consume", "--store", scratch(), "--line", LINE_FILE, "--until-idle"));
  expect(consumed).toContain("Stored 1 run.");
  const refused = run("wrong-horse-8", "produce", RUN_FILE, "--broker-timeout", "1");
  expect(await refused.exited).toBe(2);
  expect(refused.output()).toMatch(/cannot be reached \(.*Invalid username or password/);
  expect(produced + consumed + refused.output()).not.toContain("-horse-");
});

test("a broker that is not there is named, retried, and given up on only when asked", async () => {
  const brokers = ["--brokers", `127.0.0.1:${await freePort()}`];
  const store = ["--store", scratch(), "--line", LINE_FILE];
  const quitters = [
    ["produce", RUN_FILE],
    ["consume", "--store", scratch(), "--line", LINE_FILE, "--until-idle"],
  ].map((args) => start([...args, ...brokers, "--broker-timeout", "1"]));
  const patient = start(["consume", ...store, ...brokers, "--broker-timeout", "1"]);
  await patient.until(/broker-unreachable.*Trying again/);
  for (const { exited, output } of quitters) {
    expect(await exited).toBe(2);
    expect(output()).toMatch(/baliza: Kafka at 127.0.0.1:\d+ cannot be reached \(.*refused.*\)\. Check --brokers/);
  }
  expect(await terminate(patient)).toContain("stream-stopped");
});

test("without the client, Kafka commands say how to get it and the others work", () => {
  const options = { env: { ...process.env, BALIZA_CACHE: scratch() } };
  const store = join(scratch(), "store");
  const refused = baliza(["consume", ...on("none"), "--store", store, "--line", LINE_FILE], options);
  expect([refused.status, refused.stderr, existsSync(store)]).toEqual([
    2,
    expect.stringContaining("install-kafka"),
    false,
  ]);
  expect(baliza(["ingest", RUN_FILE, "--store", store, "--line", LINE_FILE], options).status).toBe(0);
});
