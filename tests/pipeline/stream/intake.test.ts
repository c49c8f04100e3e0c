// The worker's logic against a real store, with the test in the broker's place so that it can choose every order.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { simulateNetwork } from "../../../fixtures/network/demo-days.ts";
import { seeded } from "../../../fixtures/random.ts";
import { encodePart } from "../../../ingest/kafka/arrow-message.ts";
import { messagesOf } from "../../../ingest/kafka/parts.ts";
import { readRecording } from "../../../ingest/read.ts";
import { sha256 } from "../../../model/digest.ts";
import { createLog } from "../../../model/log.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { settle } from "../../../pipeline/ingest/settle.ts";
import { Intake } from "../../../pipeline/stream/intake.ts";
import { checkStreamFiles } from "../../../pipeline/stream/integrity.ts";
import { expireLedgers, Ledger } from "../../../pipeline/stream/ledgers.ts";
import { applyResults } from "../../../pipeline/stream/owner/apply.ts";
import { rereadStreamed } from "../../../pipeline/stream/reread.ts";
import { decodeResult, encodeResult } from "../../../pipeline/stream/result.ts";
import { SharedFolder } from "../../../pipeline/stream/shared-folder.ts";
import { readStreamStatus } from "../../../pipeline/stream/status.ts";
import { readOriginal } from "../../../store/originals.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";
import { contentsOf, eventsOf } from "./contents.ts";

const IDLE_MS = 300_000;
const WORKER = { id: "w", topic: "t", partitions: [0], lag: 0, messages: 0, rows: 0, dead_letters: 0 };

async function newStream({ memoryBytes = 2 ** 30, profile = undefined, library = undefined } = {}) {
  const store = await newStore(library);
  const shared = new SharedFolder(store.folder);
  await shared.keep("reference", { library: await readLibrary(store), profile });
  const intake = new Intake(shared, "t", { idleMs: IDLE_MS, memoryBytes }, createLog({ write() {} }));
  const topic = [];
  let position = 0;
  const stream = {
    store,
    shared,
    intake,
    nowMs: 0,
    committed: 0,
    results: [],
    deadLetters: [],
    send(...values) {
      for (const value of values) {
        const bytes = Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value));
        topic.push({ partition: 0, offset: topic.length, timestamp: 1, key: "100-001", value: bytes });
      }
    },
    /** Reads, waits, reviews and flushes. `crash` names the step after which the worker dies. */
    async step({ waitMs = 1500, all = false, live = true, crash = "", most = Infinity } = {}) {
      for (; position < topic.length && most-- > 0; position++) intake.accept([topic[position]], stream.nowMs);
      stream.nowMs += waitMs;
      await intake.work(stream.nowMs, { last: all, isLive: () => live });
      const outbox = intake.take();
      const now = new Date().toISOString();
      const result = {
        ...(await outbox.write(shared)),
        worker: { ...WORKER, started_at: now, seen_at: now },
      };
      if (crash === "files") return stream.restart(stream.committed);
      stream.results.push(result);
      stream.deadLetters.push(...outbox.deadLetters);
      await applyResults(store, [result], IDLE_MS);
      if (crash === "result") return stream.restart(stream.committed);
      await intake.confirm(outbox);
      if (crash === "ledgers") return stream.restart(stream.committed);
      stream.committed = intake.storedTo(new Map([[0, position]])).get(0);
    },
    restart(offset) {
      intake.forget();
      position = offset;
    },
    async finish() {
      await stream.step({ all: true });
      await settle(store);
      expect(stream.committed).toBe(topic.length);
      expect((await readStreamStatus(store)).open_runs).toEqual([]);
    },
    runs: () => store.rows("SELECT train, samples, verdict FROM runs ORDER BY start"),
  };
  return stream;
}

async function ingested(csv, options, ingestOptions) {
  const store = await newStore();
  await ingestTexts(store, [csv], ingestOptions);
  return contentsOf(store, options);
}

const speeding = (second) => Math.min(100 + 2 * second, 175);
const journey = (more = {}) => runCsv({ vehicle: "100-001", train: "2100", speed: speeding, ...more });
const once = (value) => (second) => (second === 0 ? value : "");

/** Five runs of one vehicle, which log their states only when these change. */
function workingDay() {
  const legs = [
    ["06:00", { train: once("2100"), driver: once("D-017"), regime: once("BA"), line: once("900") }],
    ["06:01:30", { train: once("2101"), pk: 13 }],
    ["07:30", { speed: (second) => Math.min(3 * second, 3 * (60 - second)) }],
    ["08:30", { pk: 10.75, speed: (second) => 3 * second, regime: (second) => (second === 9 ? "BT" : "") }],
    ["20:00", { train: once("2100") }],
  ];
  const texts = legs.map(([clock, more]) => {
    const start = new Date(`2024-03-12T${clock}Z`).toISOString();
    return journey({ seconds: 60, start, train: "", driver: "", regime: "", line: "", ...more });
  });
  return texts.map((text, index) => (index ? text.slice(text.indexOf("\n") + 1) : text)).join("");
}

async function partsOf(csv, stepMs, profile) {
  const recording = await readRecording(Buffer.from(csv), "run-0.csv", { profile, lineOf: () => undefined });
  return messagesOf(recording, stepMs).flatMap((series) => [...series].map(({ value }) => value));
}

/** Sends the values shuffled in bursts, with repeats, to a worker that idles and dies at random. */
async function mistreat(stream, values, seed) {
  const random = seeded(seed);
  const below = (bound) => Math.floor(random.between(0, bound));
  const bursts = [];
  for (const rest = [...values]; rest.length > 0; ) bursts.push(rest.splice(0, 1 + below(values.length / 5)));
  bursts.push(bursts[below(bursts.length)]);
  while (bursts.length > 0) {
    const [burst] = bursts.splice(below(2) ? 0 : below(bursts.length), 1);
    stream.send(...(below(4) ? burst : burst.toReversed()));
    const crash = ["files", "result", "ledgers"][below(9)];
    await stream.step({
      waitMs: below(2) ? IDLE_MS : 1500,
      live: below(4) > 0,
      crash,
      most: below(3) ? Infinity : below(values.length),
    });
  }
  await stream.finish();
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "events in any order, with repeats and crashes, equal the file (seed %i)",
  async (seed) => {
    const csv = workingDay();
    const expected = await ingested(csv, { withRows: false });
    expect(expected.runs.length).toBeGreaterThan(3);
    expect(expected.findings.length).toBeGreaterThan(0);
    const stream = await newStream();
    await mistreat(stream, eventsOf(csv), seed);
    expect(await contentsOf(stream.store, { withRows: false })).toEqual(expected);
  },
);

test.each([1, 2, 3])("parts in any order, with repeats and crashes, equal the file (seed %i)", async (seed) => {
  const stream = await newStream();
  await mistreat(stream, await partsOf(workingDay(), 10_000), seed);
  expect(await contentsOf(stream.store)).toEqual(await ingested(workingDay()));
});

test("a file of two vehicles, newest first, in other units and with a profile's settings, equals its ingest", async () => {
  const [header, ...first] = journey({ speed: 104 }).trim().split("\n");
  const second = journey({ vehicle: "100-002", train: "2200", speed: 60 }).trim().split("\n").slice(1);
  const csv = [header, ...first.flatMap((line, i) => [line, second[i]]).reverse()].join("\n");
  const profile = { clock_offset: 90, on_change: true, columns: { speed: { column: "speed", unit: "mph" } } };
  const expected = await ingested(csv, {}, { profile });
  expect(expected.runs).toHaveLength(2);
  for (const stepMs of [undefined, 7000]) {
    const stream = await newStream();
    stream.send(...(await partsOf(csv, stepMs, profile)));
    await stream.step();
    expect(await contentsOf(stream.store)).toEqual(expected);
    expect(JSON.parse((await stream.store.rows("FROM run_records"))[0].traits)).toMatchObject({
      onChange: true,
      slack: {},
    });
  }
});

test("a day of events with only speed and a counter is placed on the network as its file is, although it is stored in parts", async () => {
  const { recordings, ...library } = simulateNetwork({ seed: 3, from: "2024-03-12", days: 1, duties: 1 });
  const [stream, store, csv] = [await newStream({ library }), await newStore(library), recordings[0].csv()];
  await ingestTexts(store, [csv]);
  for (const events = eventsOf(csv), size = Math.ceil(events.length / 3); events.length > 0; ) {
    stream.send(...events.splice(0, size));
    await stream.step({ waitMs: IDLE_MS });
  }
  await stream.finish();
  const expected = await contentsOf(store, { withRows: false });
  expect(expected.runs.map(({ train }) => train).sort()).toEqual(["24100", "24101", "24102", "24103"]);
  expect(await contentsOf(stream.store, { withRows: false })).toEqual(expected);
});

test("an open run shows provisional findings, holds its offset, and closes on its end marker", async () => {
  const stream = await newStream();
  const events = eventsOf(journey());
  stream.send(...events.slice(0, 60));
  await stream.step();
  const [open] = (await readStreamStatus(stream.store)).open_runs;
  expect(open).toMatchObject({ vehicle: "100-001", samples: 60, speed: 175, verdict: "violations" });
  expect([await stream.runs(), stream.committed]).toEqual([[], 0]);

  stream.send(...events.slice(60), { end: true });
  await stream.step({ waitMs: 0 });
  expect(await stream.runs()).toEqual([{ train: "2100", samples: 121, verdict: "violations" }]);
  expect(await stream.store.rows("SELECT id FROM findings")).toContainEqual({ id: open.findings[0].id });
  expect([(await readStreamStatus(stream.store)).open_runs, stream.committed]).toEqual([[], 122]);
});

test("a run closes after idling, and once its vehicle has gone on to another", async () => {
  const stream = await newStream();
  stream.send(...eventsOf(journey()), ...eventsOf(journey({ train: "2101", start: "2024-03-12T10:05:00Z" })));
  await stream.step({ waitMs: 31_000 });
  expect([(await stream.runs()).length, stream.committed]).toEqual([1, 121]);
  await stream.step({ waitMs: IDLE_MS });
  expect([(await stream.runs()).length, stream.committed]).toEqual([2, 242]);
});

test("a late event finds a run that closed before a restart, and its raw rows are the evidence", async () => {
  const stream = await newStream();
  const events = eventsOf(journey());
  const [late] = events.splice(50, 1);
  stream.send(...events, ...eventsOf(journey({ start: "2024-04-20T10:00:00Z" })), { end: true });
  await stream.step();
  stream.restart(stream.committed);
  stream.send({ ...late, note: "resent" });
  await stream.step({ waitMs: 2500 });
  expect((await stream.runs()).map(({ samples }) => samples)).toEqual([121, 121]);
  const records = await stream.store.rows(
    "SELECT current, originals FROM run_records WHERE start < '2024-04-01' ORDER BY samples",
  );
  expect(records.map(({ current }) => current)).toEqual([false, true]);
  const lines = (await readOriginal(stream.store.folder, records[1].originals[0])).toString().split("\n");
  expect(JSON.parse(lines[50])).toEqual({ ...late, note: "resent" });
  expect(await stream.store.rows("SELECT DISTINCT row FROM samples WHERE seq = 50")).toEqual([{ row: 51 }]);
});

test("a replay of the messages, or of the results, writes nothing in the chain of custody", async () => {
  const stream = await newStream();
  for (const values of [eventsOf(journey()), await partsOf(journey({ vehicle: "100-002" }), 30_000)]) {
    for (const half of [values.slice(0, 2), values.slice(2)]) {
      stream.send(...half);
      await stream.step({ waitMs: IDLE_MS });
    }
  }
  const state = async () => [await stream.store.rows("FROM custody_log"), await contentsOf(stream.store)];
  const before = await state();
  expect(await stream.store.rows("FROM run_records")).toHaveLength(4);
  for (const result of stream.results) {
    await applyResults(stream.store, [result], IDLE_MS);
    expect(await state()).toEqual(before);
  }
  stream.restart(0);
  for (let step = 0; step < 5; step++) await stream.step({ waitMs: IDLE_MS, most: 31 });
  expect(await state()).toEqual(before);
});

test("with its ledgers lost, a late event never takes the place of the whole run", async () => {
  const stream = await newStream();
  const events = eventsOf(journey());
  const [late] = events.splice(50, 1);
  stream.send(...events);
  await stream.finish();
  rmSync(stream.shared.path("ledgers"), { recursive: true });
  stream.send(late);
  await stream.finish();
  expect((await stream.runs()).map(({ samples }) => samples)).toEqual([120, 1]);
});

test("past its memory a worker stores open runs early, and the end is the same", async () => {
  const stream = await newStream({ memoryBytes: 20_000 });
  stream.send(...eventsOf(journey()));
  for (let step = 0; step < 5; step++) {
    await stream.step({ most: 25 });
    expect(stream.intake.bytes).toBeLessThanOrEqual(20_000);
  }
  await stream.finish();
  expect(await contentsOf(stream.store, { withRows: false })).toEqual(await ingested(journey(), { withRows: false }));
});

test("rows that make no run, and a reused recording id, are dead letters", async () => {
  const stream = await newStream();
  const part = (number, time) =>
    encodePart({ header: { recording: "r", part: number }, samples: { length: 1, time: Float64Array.of(time) } });
  stream.send({ time: "2024-03-12T10:00:00Z", brake: "service" }, part(0, 1e12), part(0, 1.1e12));
  stream.send(encodePart({ header: {}, samples: { length: 1, time: Float64Array.of(1e12) } }));
  await stream.finish();
  expect(
    stream.deadLetters.map(({ offset, reason }) => [offset, reason.en.match(/no speed|does not fit/)?.[0]]).sort(),
  ).toEqual([
    [0, "no speed"],
    [1, "no speed"],
    [2, "does not fit"],
    [3, "no speed"],
  ]);
  expect(await stream.runs()).toEqual([]);
});

test("a file that never comes whole is a dead letter, although a later message was refused before it", async () => {
  const stream = await newStream();
  const headers = [{ file: "day.csv" }, { part: "0" }, { parts: "2" }, { sha256: sha256("another") }];
  stream.intake.accept([{ partition: 0, offset: 0, timestamp: 1, value: Buffer.from("time,speed\n"), headers }], 0);
  stream.send({ end: true }, { speed: 1 });
  await stream.step();
  expect(stream.committed).toBe(0);
  await stream.step({ waitMs: IDLE_MS });
  expect(stream.deadLetters.map(({ reason }) => reason.en.match(/time is missing|not whole/)[0])).toEqual([
    "time is missing",
    "not whole",
  ]);
});

const period = (to, driver = "D-0") => ({
  from: to,
  to,
  rows: 1,
  runs: [],
  original: "gone",
  tail: { values: { driver } },
});
const ledgerPath = (shared, name) => shared.path("ledgers", sha256(name).slice(0, 2), `${sha256(name)}.json`);

test("of two workers that write one ledger at once, one wins and the other gets its value", async () => {
  const { shared } = await newStream();
  const ledgers = [1, 2].map((to) =>
    Object.assign(new Ledger(shared, "vehicle", "vehicle 1"), { value: [period(to)] }),
  );
  expect((await Promise.all(ledgers.map((ledger) => ledger.save()))).sort()).toEqual([false, true]);
  expect(ledgers[0].value).toEqual(ledgers[1].value);
});

test("retention and a worker that write one ledger at once lose nothing and keep nothing expired", async () => {
  const { shared } = await newStream();
  const ledger = new Ledger(shared, "vehicle", "vehicle 1");
  for (let to = 1; to <= 20; to++) {
    ledger.value = [...(ledger.value ?? []), period(to, `D-${to}`)];
    const [saved] = await Promise.all([sleep(to % 7).then(() => ledger.save()), expireLedgers(shared, to)]);
    expect([saved, readFileSync(ledgerPath(shared, "vehicle 1"), "utf8").match(/D-\d+/g)]).toEqual([true, [`D-${to}`]]);
  }
});

test("retention reaches every ledger while workers take and drop their locks", async () => {
  const { shared } = await newStream();
  const busy = Array.from({ length: 20 }, (_, i) => new Ledger(shared, "refused", `refused ${i}`));
  let writing = true;
  const writers = busy.map(async (ledger) => {
    while (writing) await ledger.save();
  });
  const left = [];
  for (let to = 1; to <= 10; to++) {
    await Object.assign(new Ledger(shared, "vehicle", "vehicle 1"), { value: [period(to)] }).save();
    await expireLedgers(shared, to + 1);
    if (existsSync(ledgerPath(shared, "vehicle 1"))) left.push(to);
  }
  writing = false;
  await Promise.all(writers);
  expect(left).toEqual([]);
});

test("a ledger states its kind, one of the first release is still read, and a damaged one is named and not believed", async () => {
  const { shared, store } = await newStream();
  const path = ledgerPath(shared, "vehicle 1");
  await shared.write(path, JSON.stringify([period(5)]));
  const ledger = new Ledger(shared, "vehicle", "vehicle 1");
  expect([ledger.value, await checkStreamFiles(store.folder)]).toEqual([[period(5)], []]);
  expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject({ kind: "vehicle", value: [period(5)] });
  expect(await Object.assign(ledger, { value: [period(5), period(6)] }).save()).toBe(true);
  const sound = readFileSync(path);
  for (let at = 0; at < sound.length; at++) {
    writeFileSync(path, sound.with(at, sound[at] ^ (1 << (at % 8))));
    expect([(await checkStreamFiles(store.folder)).length, new Ledger(shared, "vehicle", "vehicle 1").value]).toEqual([
      1,
      undefined,
    ]);
  }
});

test("every kind of streamed original is read again to the runs that were stored", async () => {
  const stream = await newStream();
  stream.send(...eventsOf(workingDay()), ...(await partsOf(journey({ vehicle: "100-002" }), 30_000)));
  stream.send(Buffer.from(journey({ vehicle: "100-003" })));
  await stream.finish();
  const readings = await stream.store.rows(
    "SELECT sha256, name, runs FROM readings JOIN originals ON sha256 = originals[1]",
  );
  expect(readings.length).toBeGreaterThan(5);
  for (const { runs, ...original } of readings) {
    const again = await rereadStreamed(stream.store.folder, original, stream.shared.judging().resolver);
    expect(again.map(({ run }) => run.id)).toEqual(runs);
  }
});

test("a long run that is packed to save memory still alerts at its next event, and ends as its file does", async () => {
  const stream = await newStream({ memoryBytes: 200_000 });
  const csv = journey({ seconds: 2000, speed: (second) => Math.min(190, 150 + 2 * Math.max(0, second - 1900)) });
  const events = eventsOf(csv);
  const alerts = () => stream.store.rows("SELECT state FROM alerts");
  for (let from = 0; from < 1900; from += 100) {
    stream.send(...events.slice(from, from + 100));
    await stream.step();
  }
  // With no time between the steps, no run is judged as a matter of routine.
  for (let second = 1900; second <= 1906; second++) {
    expect(await alerts()).toEqual([]);
    stream.send(events[second]);
    await stream.step({ waitMs: 0 });
  }
  expect([await alerts(), await stream.runs()]).toEqual([[{ state: "provisional" }], []]);
  stream.send(...events.slice(1907));
  await stream.finish();
  expect(await contentsOf(stream.store, { withRows: false })).toEqual(await ingested(csv, { withRows: false }));
});

test.each(["has gone quiet", "wakes as it is cleared"])(
  "retention takes a driver out of the ledger of a vehicle that %s",
  async (state) => {
    const stream = await newStream();
    const { shared, store } = stream;
    const ledgers = () =>
      readdirSync(shared.path("ledgers"), { recursive: true })
        .filter((name) => name.endsWith(".json"))
        .map((name) => shared.path("ledgers", name));
    const drivers = () => ledgers().flatMap((path) => readFileSync(path, "utf8").match(/D-[a-z]+/g));
    const send = (year, driver) =>
      stream.send(...eventsOf(journey({ start: `${year}-03-12T10:00:00Z`, train: String(year), driver })));
    send(2020, "D-old");
    send(2024, "D-kept");
    await stream.finish();
    expect(drivers()).toEqual(["D-old", "D-kept"]);

    send(2025, "D-new");
    if (state === "wakes as it is cleared") await stream.step();
    await setRetention(store, "test", 30);
    await applyRetention(store, "test", { now: new Date("2024-03-20") });
    expect(drivers()).toEqual(["D-kept"]);
    await stream.finish();
    expect(drivers()).toEqual(["D-kept", "D-new"]);
  },
);

test("a result too large for a message goes through the shared folder", async () => {
  const { shared } = await newStream();
  const random = seeded(1);
  const result = { covers: Array.from({ length: 200_000 }, () => random.between(0, 1)) };
  const message = await encodeResult(result, shared);
  expect(message.length).toBeLessThan(100);
  expect(await decodeResult(message, shared)).toEqual(result);
});
