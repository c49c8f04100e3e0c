import { join } from "node:path";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { plainRunCsv } from "../../../fixtures/plain-run.ts";
import { seeded } from "../../../fixtures/random.ts";
import { decodePart, encodePart } from "../../../ingest/kafka/arrow-message.ts";
import { paced } from "../../../ingest/kafka/pace.ts";
import { messagesOf } from "../../../ingest/kafka/parts.ts";
import { readKafkaSettings, redactor } from "../../../ingest/kafka/settings.ts";
import { MAX_MESSAGE_BYTES } from "../../../ingest/kafka/topics.ts";
import { readRecording } from "../../../ingest/read.ts";
import { digestSamples } from "../../../model/digest.ts";
import { InputError } from "../../../model/errors.ts";
import { concatSamples } from "../../../model/samples.ts";
import { scratch } from "../../support/cli.ts";

const read = (csv) => readRecording(Buffer.from(csv), "run.csv", { lineOf: () => undefined });

test("a long recording is cut into messages that a broker takes, and comes back whole", async () => {
  const recording = await read(plainRunCsv({ rows: 40_000 }));
  const messages = [...messagesOf(recording)[0]];
  expect(Math.max(...messages.map(({ value }) => value.length))).toBeLessThanOrEqual(MAX_MESSAGE_BYTES);
  expect(new Set(messages.map(({ key }) => key))).toEqual(new Set(["100-001"]));
  const parts = messages.map(({ value }) => decodePart(value));
  expect(parts.length).toBeGreaterThan(2);
  expect(parts.map(({ header }) => [header.part, header.last])).toEqual(
    parts.map((_, i) => [i, i === parts.length - 1]),
  );
  expect(digestSamples(concatSamples(parts.map(({ samples }) => samples)))).toBe(digestSamples(recording.samples));
});

test("paced recordings come out on one clock", async () => {
  const starts = ["2024-03-12T06:00:05Z", "2024-03-12T06:00:00Z"];
  const recordings = await Promise.all(starts.map((start) => read(plainRunCsv({ rows: 10, start }))));
  const series = recordings.flatMap((recording) => messagesOf(recording, 1000));
  const times = [];
  for await (const { atMs } of paced(series, 1000, new AbortController().signal)) times.push(atMs);
  expect(times).toHaveLength(20);
  expect(times).toEqual(times.toSorted());
});

test("foreign, newer or damaged Arrow is refused with a reason", async () => {
  const { samples } = await read(plainRunCsv({ rows: 20 }));
  expect(() => decodePart(tableToIPC(tableFromArrays({ time: Float64Array.of(1) })))).toThrow("The column time");
  expect(() => decodePart(encodePart({ header: { version: 2 }, samples }))).toThrow("version 2");
  const random = seeded("damage");
  const whole = encodePart({ header: {}, samples });
  for (let round = 0; round < 500; round++) {
    const bytes = Buffer.from(whole.subarray(0, random.chance(0.2) ? random.whole(8, whole.length) : undefined));
    bytes[random.whole(0, bytes.length - 1)] = random.whole(0, 255);
    try {
      decodePart(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  }
});

test("Kafka settings take secrets from the environment, and no error or log shows one", () => {
  const settingsOf = (text) => readKafkaSettings(join(scratch({ k: text }), "k"), { WORD: "hunter2" });
  const settings = settingsOf(`# TLS\r\nsasl.username = depot\r\nsasl.password=\${WORD}\r\n`);
  expect(settings).toEqual({ "sasl.username": "depot", "sasl.password": "hunter2" });
  expect(redactor(settings)("depot gave hunter2")).toBe("depot gave [secret]");
  expect(() => settingsOf("sasl.password hunter2")).toThrow(/line 1: not a setting\. Write name=value\.$/);
  expect(() => settingsOf(`sasl.password=\${OTHER}`)).toThrow("no OTHER");
  expect(() => settingsOf("enable.auto.commit=true")).toThrow("Baliza sets enable.auto.commit itself");
});
