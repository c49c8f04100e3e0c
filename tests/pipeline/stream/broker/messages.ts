import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Field, makeData, RecordBatch, Schema, Struct, Table, tableToIPC, Uint8 } from "apache-arrow";
import { expect, test } from "vitest";
import { readRecording } from "../../../../ingest/read.ts";
import { signatureOf } from "../../../../ingest/signature.ts";
import { toRecordBatch } from "../../../../model/arrow.ts";
import { readOriginal } from "../../../../store/originals.ts";
import { saveProfile } from "../../../../store/profiles.ts";
import { scratch } from "../../../support/cli.ts";
import { readTopic } from "../../../support/kafka.ts";
import { queryStore, runCsv } from "../../../support/store.ts";
import { contentsOf } from "../contents.ts";
import {
  consume,
  EVENTS,
  files,
  kafka,
  LINE_FILE,
  lineStore,
  on,
  RUN_FILE,
  start,
  succeed,
  terminate,
  withStore,
} from "./rig.ts";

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

const letters = (topic, ...args) => succeed(start(["dead-letters", ...args, ...on(topic)]));
const SPANISH = runCsv({ train: "2100", speed: 170 }).replace("time,pk,speed", "Alfa,Beta,Gamma");
const PROFILE = { columns: { time: "Alfa", pk: "Beta", speed: "Gamma" } };

test("a dead letter too big for its topic is cut, listed, and sent again whole once its profile is saved", async () => {
  const store = await lineStore();
  await kafka.create("big.dead-letters", 1, { "max.message.bytes": "1500" });
  await kafka.publish("big", [
    ["100-007", SPANISH, { headers: { file: "day.csv" } }],
    ["100-007", "not json"],
  ]);
  const output = await succeed(consume("big", store, "--until-idle"));
  expect(output).toContain("2 messages went to big.dead-letters");
  expect(output).not.toContain("stream-failed");
  const listed = JSON.parse(await letters("big", "list", "--json"));
  expect(listed).toHaveLength(2);
  expect(listed.find(({ cut }) => cut)).toMatchObject({
    key: "100-007",
    bytes: SPANISH.length,
    reason: expect.stringContaining("day.csv"),
  });

  const signatures = [await signatureOf(Buffer.from(SPANISH), "day.csv")];
  await withStore(store, (it) => saveProfile(it, "test", { name: "depot", profile: PROFILE, signatures }));
  expect(await start(["dead-letters", "resend", ...on("big")]).exited).toBe(2);
  expect(await letters("big", "resend", "--reason", "day.csv")).toContain("Sent 1 dead letter ");
  await succeed(consume("big", store, "--until-idle"));
  expect(await queryStore(store, "SELECT vehicle, verdict FROM runs")).toEqual([
    { vehicle: "100-007", verdict: "violations" },
  ]);
});

test("a recorder's own file, in one message or in several, is its run's original and equals its ingest", async () => {
  const [store, reference] = [await lineStore(), await lineStore()];
  const long = join(files, "runs/0/long.csv");
  expect(await succeed(start(["produce", long, "--raw", ...on("raw")]))).toMatch(/1 file to raw, in [2-9] messages/);
  await kafka.publish("raw", [[null, readFileSync(RUN_FILE)]]);
  await succeed(consume("raw", store, "--until-idle"));
  await succeed(start(["ingest", long, RUN_FILE, "--store", reference]));
  expect(await withStore(store, contentsOf)).toEqual(await withStore(reference, contentsOf));
  const [{ sha256 }] = await queryStore(store, "FROM originals WHERE name LIKE '%long.csv'");
  expect(readFileSync(long).equals(await readOriginal(store, sha256))).toBe(true);
});

test("Arrow follows its own list of values and takes its vehicle from the key, and an event of 2099 is refused", async () => {
  const store = await lineStore();
  const { samples } = await readRecording(Buffer.from(runCsv()), "run.csv", { lineOf: () => undefined });
  const { schema, data } = toRecordBatch(samples);
  const brake = new Field("brake", new Uint8(), true, new Map([["values", '["emergency","service","released"]']]));
  const fields = [...schema.fields, brake];
  const children = [...data.children, makeData({ type: brake.type, data: new Uint8Array(samples.length).fill(3) })];
  const batch = new RecordBatch(
    new Schema(fields),
    makeData({ type: new Struct(fields), length: samples.length, children }),
  );
  const arrow = tableToIPC(new Table(batch), "stream");
  await kafka.publish("arrow", [
    ["100-031", arrow],
    ["100-032", arrow],
    ["100-033", { ...EVENTS[0], time: "2099-01-01T00:00:00Z" }],
  ]);
  expect(await succeed(consume("arrow", store, "--until-idle"))).toContain("more than a day in the future");
  expect(await queryStore(store, "SELECT DISTINCT vehicle, brake FROM samples ORDER BY 1")).toEqual([
    { vehicle: "100-031", brake: "released" },
    { vehicle: "100-032", brake: "released" },
  ]);
});
