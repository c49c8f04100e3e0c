import fc from "fast-check";
import { expect, test } from "vitest";
import { columnsOf, EventColumns } from "../../../ingest/kafka/events/columns.ts";
import { decodeEvents } from "../../../ingest/kafka/events/decode.ts";
import { Entry } from "../../../ingest/kafka/events/entry.ts";
import { inOrder, linesOf } from "../../../ingest/kafka/events/events.ts";
import { FIRST_TEXT } from "../../../ingest/kafka/events/fields.ts";
import { parseEvents } from "../../../ingest/kafka/events/parse.ts";
import { scanEvent } from "../../../ingest/kafka/events/scan.ts";
import { CHANNEL_NAMES } from "../../../model/channels.ts";

const TIME = "2024-03-12T10:00:00Z";
const LATEST_MS = Date.parse("2030-01-01");

function plain({
  vehicle,
  timeMs,
  row,
  onChange,
  end,
  cells,
  channels,
  numbers,
  texts,
  bytes,
  from,
  to,
  closing = "",
}) {
  if (Number.isNaN(timeMs)) return { vehicle, timeMs, end };
  const values = Array.from({ length: cells }, (_, i) => [
    CHANNEL_NAMES[channels[i]],
    channels[i] < FIRST_TEXT ? numbers[i] : texts[i],
  ]);
  const said = JSON.stringify(JSON.parse(bytes.toString("utf8", from, to) + closing));
  return { vehicle, timeMs, row: row + 0, onChange, end, values: Object.fromEntries(values), said };
}

function decode(value, key = "100-012") {
  const entries = [];
  const bytes = Buffer.isBuffer(value) ? value : Buffer.from(typeof value === "string" ? value : JSON.stringify(value));
  decodeEvents(bytes, key ? Buffer.from(key) : undefined, LATEST_MS, (entry) => entries.push(plain(entry)));
  return entries;
}

test("an event takes its vehicle from the key, and spells values as files do", () => {
  const [{ vehicle, ...event }] = decode({
    time: "2024-03-12 11:00:00+01:00",
    pk: "84+413",
    train: 2100,
    asfa: true,
    speed: null,
  });
  expect([vehicle, event.timeMs]).toEqual(["100-012", Date.parse(TIME)]);
  expect(event.values).toEqual({ pk: 84.413, train: "2100", asfa: 1, vehicle: "100-012" });
});

test("an object, a list and JSON Lines say the same", () => {
  const events = [{ time: Date.parse(TIME), speed: 1 }, { end: true }];
  expect(decode(events.map((event) => JSON.stringify(event)).join("\r\n"))).toEqual(decode(events));
  expect(events.flatMap((event) => decode(event))).toEqual(decode(events));
  expect(decode(events)[1]).toEqual(expect.objectContaining({ vehicle: "100-012", end: true, timeMs: Number.NaN }));
});

test.each([
  [{ speed: 1 }, "time is missing"],
  [{ time: "2024-03-12T10:00:00", speed: 1 }, "with an offset"],
  [{ time: "2024-02-30T10:00:00Z", speed: 1 }, "time is"],
  [{ time: 1_710_237_600, speed: 1 }, "milliseconds"],
  [{ time: TIME, speed: true }, "Give a number"],
  [{ time: TIME, regime: "XYZ" }, "Give one of: BCA"],
  [{ time: TIME, driver: {} }, "Give text"],
  [{ time: TIME, velocidad: 80 }, "no field is a channel"],
  [{ time: TIME, speed: 1, row: -1 }, "row is -1"],
  [{ time: TIME, speed: 1, version: 2 }, "Upgrade Baliza"],
  [[{ time: TIME, speed: 1 }, 7], "event 2"],
  [{ time: "2099-01-01T00:00:00Z", speed: 1 }, "in the future"],
  ["", "empty"],
  ['{"time":', "neither Arrow nor JSON"],
])("%j is refused", (value, reason) => {
  expect(() => decode(value)).toThrow(reason);
});

test("an event needs a vehicle", () => {
  expect(() => decode({ time: TIME, speed: 1 }, "")).toThrow("no vehicle");
});

const VALUES = {
  time: [
    `"${TIME}"`,
    '"2024-02-29 23:59:59.98765+01:00"',
    '"2024-03-12T10:00:00.5-0330"',
    '"2024-03-12T24:00:00Z"',
    '"2023-02-29T10:00:00Z"',
    "1710237600000.4",
    "5",
  ],
  speed: [
    "97",
    "0.1",
    "-0",
    "120.35",
    "1e2",
    "0.30000000000000004",
    "123456789012345678",
    '"97,5"',
    "null",
    '""',
    "true",
    "007",
    "1.",
  ],
  pk: ["84.413", '"84+413"', "-1.5"],
  train: ["2100", "2100.0", "0", '" 2.100 "', '"Ñ-1"', '"a\\"b"', "{}"],
  vehicle: ['"100-001"', '""', "0", "7", "null", '" "'],
  brake: ['"service"', '"Urgencia"', '"soft"', "1"],
  asfa: ["true", "0", '"on"'],
  event: ['"L3"', '"baliza l1"', '"día"'],
  row: ["3", "0", "null", "-1", "1.5", '"3"'],
  end: ["true", "false", '"true"'],
  on_change: ["true", "false", "1"],
  version: ["1", "2", "null"],
  note: ['"x"', "[1]", "nul", "1.25"],
};
const field = (name) =>
  fc
    .oneof({ weight: 3, arbitrary: fc.constant(VALUES[name][0]) }, fc.constantFrom(...VALUES[name]))
    .map((value) => [name, value]);
const objects = fc
  .tuple(
    field("time"),
    field("speed"),
    fc.array(fc.constantFrom(...Object.keys(VALUES)).chain(field), { maxLength: 4 }),
    fc.constantFrom("", "", " ", "\n"),
  )
  .map(
    ([time, speed, more, gap]) =>
      `{${[time, ...more, speed].map(([name, value]) => `"${name}":${gap}${value}`).join(`,${gap}`)}}`,
  );
const messages = fc
  .tuple(
    fc.array(objects, { minLength: 1, maxLength: 3 }),
    fc.constantFrom("\n", "\r\n", " ", ","),
    fc.option(fc.tuple(fc.nat(), fc.nat(255)), { freq: 2 }),
  )
  .map(([list, between, damage]) => {
    const bytes = Buffer.from(between === "," ? `[${list}]` : list.join(between));
    if (damage) bytes[damage[0] % bytes.length] = damage[1];
    return bytes;
  });

test("the scan of the bytes and JSON.parse agree on every message, sound or not", () => {
  const outcome = (read) => {
    try {
      return read();
    } catch (error) {
      return error.message;
    }
  };
  let scanned = 0;
  const agree = (bytes, key) => {
    const parsed = outcome(() => {
      const entries = [];
      parseEvents(bytes, key, LATEST_MS, (entry) => entries.push(plain(entry)));
      return entries;
    });
    expect(outcome(() => decode(bytes, key))).toEqual(parsed);
    if (outcome(() => scanEvent(bytes, 0, Buffer.from("k"), new Entry())) > 0) scanned++;
  };
  fc.assert(fc.property(messages, fc.constantFrom("100-012", "", "Ñ"), agree), { seed: 18, numRuns: 6000 });
  expect(scanned).toBeGreaterThan(500);
});

test("events go into columns and back to their lines, in order and without repeats however they are spaced", () => {
  const lines = [
    '{"time":"2024-03-12T10:00:01Z","speed":2,"brake":"service"}',
    `{"time":"${TIME}","speed":1}`,
    `{ "speed": 1, "time": "${TIME}" }`,
    `{"time":"${TIME}","speed":1,"note":"another"}`,
  ];
  const columns = new EventColumns(1, 1);
  decodeEvents(Buffer.from(lines.join("\n")), Buffer.from("v"), LATEST_MS, (entry) => columns.add(entry, {}, 0));
  const events = inOrder(columns.view());
  expect([[...events.samples.speed], [...events.samples.brake]]).toEqual([
    [1, 1, 2],
    [0, 0, 2],
  ]);
  expect(linesOf(events).toString()).toBe([1, 3, 0].map((i) => lines[i].replace(/}$/, ',"vehicle":"v"}\n')).join(""));
  expect(columnsOf(linesOf(events)).view().samples).toEqual(events.samples);
});
