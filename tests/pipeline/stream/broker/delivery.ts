import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seeded } from "../../../../fixtures/random.ts";
import { kafkaCommand } from "../../../../ingest/kafka/broker.ts";
import { baliza, scratch } from "../../../support/cli.ts";
import { committedCount, eventually } from "../../../support/kafka.ts";
import { queryStore } from "../../../support/store.ts";
import { contentsOf } from "../contents.ts";

import {
  ask,
  consume,
  EVENTS,
  expectSameAsIngest,
  fleetStore,
  holding,
  kafka,
  LINE_FILE,
  on,
  produce,
  RUN_FILE,
  start,
  succeed,
  terminate,
  withStore,
} from "./rig.ts";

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

test("a broker restart is told, shows in the health route, and loses nothing", async () => {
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
}, 300_000);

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

test("Kafka's own console producer writes events, compressed with gzip", async () => {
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
