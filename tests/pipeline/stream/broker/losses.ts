import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { applyRetention, setRetention } from "../../../../pipeline/custody/retention.ts";
import { lossNotesOf } from "../../../../pipeline/stream/losses.ts";
import { scratch } from "../../../support/cli.ts";
import { eventually, readTopic } from "../../../support/kafka.ts";
import { queryStore, runCsv } from "../../../support/store.ts";
import { eventsOf } from "../contents.ts";
import {
  consume,
  EVENTS,
  holding,
  kafka,
  keyed,
  lineStore,
  monitored,
  on,
  RUN_FILE,
  start,
  succeed,
  terminate,
  withStore,
} from "./rig.ts";

const runOf = (train, start) => [...eventsOf(runCsv({ train, start })), { end: true }];
const [FIRST, SECOND, THIRD] = [1, 2, 3].map((day) => runOf(`210${day}`, `2024-03-0${day}T10:00:00Z`));
const drain = (topic, store, ...flags) => succeed(consume(topic, store, "--until-idle", ...flags));
const trains = async (store) =>
  (await queryStore(store, "SELECT train FROM runs ORDER BY 1")).map(({ train }) => train);
const lossesOf = (store) =>
  queryStore(
    store,
    `SELECT cause, messages, (SELECT list(train ORDER BY train) FROM run_losses JOIN runs r ON r.id = run_id WHERE loss = l.id) AS cut
    FROM stream_losses l`,
  );

test.each([
  ["its own", []],
  ["a named", ["--group", "production"]],
])(
  "a restored store and a copied one get what came since, and take nothing from production, in %s group",
  async (_name, flags) => {
    const [topic, store, backup, restored, copied] = [
      `restore${flags.length}`,
      await lineStore(),
      scratch(),
      scratch(),
      scratch(),
    ];
    await kafka.publish(topic, keyed(FIRST));
    await drain(topic, store, ...flags);
    await succeed(start(["backup", "--out", backup, "--store", store]));
    cpSync(store, copied, { recursive: true, preserveTimestamps: true });
    await kafka.publish(topic, keyed(SECOND));
    await succeed(start(["restore", backup, "--store", restored]));
    const production = consume(topic, store, ...flags);
    await production.until(/runs-stored/);
    await kafka.publish(topic, keyed(THIRD, "100-002"));
    for (const output of await Promise.all([restored, copied].map((copy) => drain(topic, copy, ...flags)))) {
      expect(output).toContain("Read 244 messages");
    }
    await production.until(/runs-stored.*runs-stored/s);
    expect((await terminate(production)).match(/partitions-assigned/g)).toHaveLength(1);
    for (const each of [store, restored, copied]) expect(await trains(each)).toEqual(["2101", "2102", "2103"]);
  },
);

test("messages lost to Kafka's retention are recorded once, on the run that they cut, in the health route and the metrics", async () => {
  const store = await lineStore();
  await kafka.create("expiry", 1);
  await kafka.publish("expiry", keyed(FIRST));
  await drain("expiry", store);
  await kafka.publish("expiry", keyed(SECOND));
  await kafka.removeBefore("expiry", FIRST.length + 50);
  const consumer = await monitored("expiry", store);
  await eventually(async () => (await consumer.health()).losses === 1);
  expect(await consumer.metrics()).toContain('baliza_stream_lost_messages{cause="retention"} 50\n');
  await consumer.until(/runs-stored/);
  await terminate(consumer);
  await drain("expiry", store, "--group", "another");
  expect(await lossesOf(store)).toEqual([{ cause: "retention", messages: 50, cut: ["2102"] }]);
  const [{ id }] = await queryStore(store, "FROM runs WHERE train = '2102'");
  expect(await withStore(store, (it) => lossNotesOf(it, id))).toMatchObject([{ kind: "messages-lost" }]);
});

test("a compacted topic is named at the start, and what it removed is a loss", async () => {
  const store = await lineStore();
  await kafka.create("compact", 1, {
    "cleanup.policy": "compact",
    "segment.ms": "100",
    "min.cleanable.dirty.ratio": "0.01",
  });
  await kafka.publish("compact", keyed(EVENTS.slice(0, -1)));
  await sleep(200);
  await kafka.publish("compact", keyed(EVENTS.slice(-1)));
  await eventually(async () => (await readTopic(kafka, "compact")).length === 2);
  const consumer = await monitored("compact", store, "--idle", "1");
  await consumer.until(/runs-stored/);
  expect(await consumer.health()).toMatchObject({
    losses: 1,
    warnings: [{ en: expect.stringContaining("is compacted") }],
  });
  await terminate(consumer);
  expect(await lossesOf(store)).toEqual([{ cause: "compaction", messages: 119, cut: ["2100"] }]);
});

test("a topic that is deleted and made again is a loss, whether the stream was stopped or running", async () => {
  const store = await lineStore();
  await kafka.publish("remade", keyed(FIRST));
  await drain("remade", store);
  await kafka.admin("deleteTopic", "remade");
  await eventually(async () => !(await kafka.cluster.factsOf("remade")).id);
  // It is soon longer than it was, so only its id tells.
  await kafka.publish("remade", keyed([...SECOND, ...THIRD.slice(0, 60)]));
  const consumer = await monitored("remade", store);
  await consumer.until(/runs-stored/);
  expect((await consumer.health()).losses).toBe(1);
  await kafka.admin("deleteTopic", "remade");
  await eventually(async () => (await consumer.health()).losses === 2);
  await terminate(consumer);
  // The open run was stored from memory, since Kafka no longer had it.
  expect(await trains(store)).toEqual(["2101", "2102", "2103"]);
  expect((await lossesOf(store))[1]).toEqual({ cause: "topic_remade", messages: null, cut: ["2103"] });
});

test("a partition that is added is read at once", async () => {
  await kafka.create("wider", 1);
  const consumer = await monitored("wider", await lineStore());
  await kafka.admin("createPartitions", "wider", 2);
  await eventually(async () => (await kafka.ends("wider").catch(() => new Map())).size === 2);
  await kafka.publish(
    "wider",
    FIRST.map((event) => ["100-001", event, { partition: 1 }]),
  );
  await consumer.until(/runs-stored/);
  expect(holding(consumer)).toEqual([0, 1]);
});

test("a replay from a time reaches a running stream, and brings back no run that retention removed", async () => {
  const store = await lineStore();
  const kept = runOf("2200", "2024-06-01T10:00:00Z");
  await kafka.publish("again", keyed(FIRST.slice(0, 60)));
  const from = new Date().toISOString();
  await kafka.publish("again", keyed([...FIRST.slice(60), ...kept]));
  await succeed(start(["produce", RUN_FILE, ...on("again")]));
  await drain("again", store);
  await withStore(store, async (it) => {
    await setRetention(it, "test", 30);
    await applyRetention(it, "test", { now: new Date("2024-06-02") });
  });
  const onDisk = () => readdirSync(join(store, "originals"), { recursive: true }).filter((name) => name.length > 2);
  const before = [onDisk(), await queryStore(store, "FROM custody_log")];
  const consumer = await monitored("again", store);
  expect(await succeed(start(["replay", ...on("again"), "--store", store, "--from", from]))).toContain("185 messages");
  await eventually(async () => /messages_total 185\n/.test(await consumer.metrics()));
  await terminate(consumer);
  await drain("again", store, "--group", "whole");
  expect(await trains(store)).toEqual(["2200"]);
  expect([onDisk(), await queryStore(store, "FROM custody_log")]).toEqual(before);
  const rows = `SELECT count(*) AS rows FROM read_parquet('${store}/samples/*.parquet', union_by_name = true)`;
  expect(await queryStore(store, rows)).toEqual([{ rows: 121 }]);
});

test("commits that fail are logged and counted, and make the stream unhealthy until they pass", async () => {
  const consumer = await monitored("commits", await lineStore());
  await kafka.configure("__consumer_offsets", { "cleanup.policy": "compact", "max.message.bytes": "70" });
  try {
    await kafka.publish("commits", keyed(FIRST));
    await consumer.until(/commit-failed/);
    await eventually(async () => /does not take the offsets/.test((await consumer.health()).problem));
    expect(await consumer.metrics()).toMatch(/failed_commits_total [1-9]/);
  } finally {
    await kafka.configure("__consumer_offsets", { "cleanup.policy": "compact" });
  }
  await eventually(async () => (await consumer.health()).ok);
});
