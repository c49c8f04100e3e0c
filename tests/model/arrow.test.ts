import {
  RecordBatch,
  Table,
  TimestampMillisecond,
  tableFromArrays,
  tableFromIPC,
  tableToIPC,
  vectorFromArray,
} from "apache-arrow";
import { expect, test } from "vitest";
import { fromRecordBatch, SAMPLE_SCHEMA, toRecordBatch } from "../../model/arrow.ts";
import { CHANNEL_NAMES, CODE_CHANNELS } from "../../model/channels.ts";
import { digestSamples } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { sliceSamples } from "../../model/samples.ts";
import { START, samplesOf } from "../ingest/assemble/support.ts";
import { content, read } from "../ingest/read-support.ts";

const samples = samplesOf(
  Array.from({ length: 50 }, (_, t) => ({
    t: t === 49 ? -2e9 : t + 0.05,
    speed: t % 3 ? t : undefined,
    regime: t % 4 ? "BAS" : undefined,
    event: ["", "L1", "señal"][t % 3],
    driver: "",
  })),
);
const throughIpc = (batch) => tableFromIPC(tableToIPC(new Table(batch))).batches[0];

test("the schema has every channel, with its unit or its values", () => {
  const field = (name) => SAMPLE_SCHEMA.fields.find((one) => one.name === name);
  expect(SAMPLE_SCHEMA.names).toEqual(["time", ...CHANNEL_NAMES, "row", "source", "flags"]);
  expect(String(field("time").type)).toBe("Timestamp<MILLISECOND, UTC>");
  expect(field("speed").metadata.get("unit")).toBe("km/h");
  expect(JSON.parse(field("regime").metadata.get("values"))).toEqual(CODE_CHANNELS.regime);
});

test("another reader sees only the channels present, and real nulls", () => {
  const batch = throughIpc(toRecordBatch(samples));
  expect(batch.schema.names).toEqual(["time", "speed", "regime", "driver", "event", "row"]);
  expect(batch.get(0).toJSON()).toEqual({
    time: START + 50,
    speed: null,
    regime: null,
    driver: null,
    event: null,
    row: 2,
  });
  expect(batch.get(2).toJSON()).toMatchObject({ speed: 2, regime: 2, event: "señal" });
});

test.each([
  [0, 50],
  [3, 20],
  [13, 50],
  [9, 10],
  [7, 7],
])("rows %i to %i come back the same, sliced on either side", (from, to) => {
  const expected = digestSamples(sliceSamples(samples, from, to));
  const sliced = toRecordBatch(samples).slice(from, to);
  expect(digestSamples(fromRecordBatch(sliced))).toBe(expected);
  expect(digestSamples(fromRecordBatch(toRecordBatch(sliceSamples(samples, from, to))))).toBe(expected);
  expect(digestSamples(fromRecordBatch(throughIpc(toRecordBatch(samples)).slice(from, to)))).toBe(expected);
});

test("wrapping and unwrapping copy no column but the time, nulls or not", () => {
  const back = fromRecordBatch(toRecordBatch(samples));
  for (const name of ["speed", "regime", "row"]) expect(back[name].buffer).toBe(samples[name].buffer);
  expect(back.event.codes.buffer).toBe(samples.event.codes.buffer);
});

test("a slice carries only its own texts", () => {
  const { dictionary } = toRecordBatch(sliceSamples(samples, 0, 2)).getChild("event").data[0];
  expect([...dictionary]).toEqual(["", "L1"]);
});

test("another writer's list of values and its unit are honoured, as in a file", async () => {
  const columns = {
    time: times([START, START]),
    brake: column(Uint8Array.of(3, 1)),
    speed: column(Float64Array.of(10, 20)),
  };
  const batch = new RecordBatch(columns);
  const [, brake, speed] = batch.schema.fields;
  brake.metadata.set("values", '["emergency","service","released"]');
  speed.metadata.set("unit", "m/s");
  for (const recording of [{ samples: fromRecordBatch(batch) }, await read(tableToIPC(new Table(batch)))]) {
    expect(content(recording)).toMatchObject({ brake: ["released", "emergency"], speed: [36, 72] });
  }
  brake.metadata.set("values", '["emergency","service","loose"]');
  expect(() => fromRecordBatch(batch)).toThrow(/code 3 \(loose\)/);
});

const times = (values, zone = "UTC") => vectorFromArray(values, new TimestampMillisecond(zone)).data[0];
const column = (values) => tableFromArrays({ values }).getChild("values").data[0];

test.each([
  ["no time", { speed: column(Float64Array.of(1)) }, /no time column/],
  ["a null time", { time: times([null]) }, /no time/],
  ["a time with no zone", { time: times([START], null) }, /column time is/],
  ["speed as text", { time: times([START]), speed: column(["80"]) }, /column speed is/],
  ["a code past its list", { time: times([START]), brake: column(Uint8Array.of(9)) }, /brake has the code 9/],
])("%s is refused", (_, columns, message) => {
  expect(() => fromRecordBatch(new RecordBatch(columns))).toThrow(InputError);
  expect(() => fromRecordBatch(new RecordBatch(columns))).toThrow(message);
});
