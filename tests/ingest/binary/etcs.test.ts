import { expect, test } from "vitest";
import { accounted, assemble, cells, kinds, lineWith, START } from "../assemble/support.ts";
import { etcsFile, etcsJourney, etcsMessage, permitted, read } from "./support.ts";

const runOf = (messages) => assemble([read(etcsFile(messages.map((message, t) => ({ t, ...message }))))]).runs[0];
const file = etcsFile(etcsJourney());

test("the header is 39 bytes, and gives time, speed, vehicle and driver", () => {
  expect(etcsMessage({ t: 0 })).toHaveLength(39);
  const run = runOf([{ t: 0.35 }, { speed: 3 }]);
  expect([run.samples.time[0], cells(run, "speed"), run.vehicle, run.driver]).toEqual([
    START + 350,
    [0, 3],
    "ETCS-4012",
    "D-017",
  ]);
});

test("the permitted speed holds until the display has none", () => {
  const run = runOf([{}, permitted(160), {}, permitted(160, 2), permitted(1023), {}, permitted(30)]);
  expect(cells(run, "cab_limit")).toEqual([null, 160, 160, 160, null, null, 30]);
  expect(cells(run, "event")[3]).toBe("etcs_overspeed");
});

test("the stronger of the two brake commands is the demand", () => {
  const command = (id, on) => ({ id, body: [[1, on]] });
  const run = runOf([{}, command(4, 1), command(3, 1), command(4, 0), command(3, 0)]);
  expect(cells(run, "brake")).toEqual(["released", "service", "emergency", "emergency", "released"]);
});

test("train data, train number, controller, override and an authority passed", () => {
  const run = runOf([
    {
      id: 2,
      body: [
        [7, 60],
        [4, 0],
        [15, 4],
        [12, 200],
        [12, 0],
        [2, 0],
        [5, 8],
        [1, 0],
        [8, 135],
        [32, 0],
      ],
    },
    { id: 49, body: [[32, 0x02100fff]] },
    { id: 39, body: [[2, 1]] },
    { id: 11, body: [[8, 14]] },
    { id: 23, body: [[31, 1 << 11]] },
    { id: 23, body: [[31, (1 << 11) | 8]] },
    { id: 255, body: [[32, 7]] },
  ]);
  expect(
    ["bca_max_speed", "bca_length", "bca_brake_percentage", "reverser"].map((name) => cells(run, name).at(-1)),
  ).toEqual([300, 200, 135, "reverse"]);
  expect([run.train, run.samples.length, cells(run, "event").filter(Boolean)]).toEqual([
    "02100",
    7,
    ["override", "bca_stop_passed"],
  ]);
});

test("outside levels 1 and 2 the protection is unknown, not none", () => {
  const run = runOf([{}, { level: 2, mode: 1 }, { level: 1, mode: 13 }, { level: 1, mode: 13 }, { mode: 3 }]);
  expect(cells(run, "protection")).toEqual(["ERTMS_L2", "ERTMS_L1", null, null, "ERTMS_L2"]);
  expect(cells(run, "movement")).toEqual(["normal", "on_sight", "normal", "normal", "shunting"]);
});

test.each([1, -1])("the line's balise groups place the run, in direction %i", (direction) => {
  const line = lineWith({
    balises: [1, 2, 4].map((group) => ({ id: `352-${group}`, pk: 20 + (direction * (group - 1)) / 2 })),
  });
  const messages = etcsJourney().map((message, k) => (k > 7 ? { ...message, solr: 77 } : message));
  const [run] = assemble([read(etcsFile(messages))], line).runs;
  expect(cells(run, "pk")).toEqual(messages.map((_, k) => (20_000 + direction * (30 + 100 * k)) / 1000));
  expect(Math.max(...run.samples.pk_error)).toBeLessThan(50);
});

test.each([
  ["a wrong length", Buffer.from(file.map((byte, i) => (i === 391 ? 9 : byte)))],
  ["a wrong unit", Buffer.from(file.map((byte, i) => (i === 390 + 35 ? byte ^ 16 : byte)))],
  ["its last byte lost", Buffer.concat([file.subarray(0, 428), file.subarray(429)])],
  ["noise", Buffer.concat([file.subarray(0, 395), Buffer.alloc(50, 0xa7), file.subarray(429)])],
])("a message with %s is skipped, and reading resumes", (_, damaged) => {
  const recording = read(damaged);
  expect(recording.account).toMatchObject({ rows: 25, used: 24, setAside: [{ from: 11, to: 11 }] });
  expect(kinds(recording)).toEqual(["lost-records"]);
  expect(cells(recording, "odometer").at(-1)).toBe(2400);
});

test("after a lost message the permitted speed is unknown", () => {
  const parts = [{ t: 0, ...permitted(80) }, { t: 1 }, { t: 2, ...permitted(160) }, { t: 3 }, { t: 4 }].map(
    etcsMessage,
  );
  parts[2].fill(0, 0, 8);
  expect(cells(assemble([read(Buffer.concat(parts))]).runs[0], "cab_limit")).toEqual([80, 80, null, null]);
});

test("a dump may start inside a message, and a message with no date is set aside", () => {
  expect(read(file.subarray(17)).account).toMatchObject({ rows: 25, used: 24 });
  const { account } = read(etcsFile([{ t: 0, year: 127 }, { t: 5 }]));
  expect([account.setAside[0].reason, accounted(account)]).toEqual(["the on-board clock was not set", 2]);
});

test("an older baseline is refused by name", () => {
  expect(() => read(etcsFile(etcsJourney().map((message) => ({ ...message, baseline3: true }))))).toThrow(
    /not of SUBSET-027 v4/,
  );
});

test("Trip and Staff Responsible are kept as modes, and are not taken for normal running", () => {
  const run = runOf([{}, { mode: 7 }, { mode: 8 }, { mode: 2 }, {}]);
  expect(cells(run, "etcs_mode")).toEqual(["FS", "TR", "PT", "SR", "FS"]);
  expect(cells(run, "movement")).toEqual(["normal", null, null, null, "normal"]);
});

test("every status that a message raises is an event", () => {
  const status = (...bits) => ({ id: 23, body: [[31, bits.reduce((sum, bit) => sum + 2 ** (bit - 1), 0)]] });
  expect(cells(runOf([status(16), status(16, 13, 27), status(14)]), "event")).toEqual([
    "bca_stop_passed",
    "etcs_trackside_error+etcs_odometer_impaired",
    "etcs_distance_exceeded",
  ]);
});

test("the target and release speeds, the cab, the traction and the set speed", () => {
  const supervision = [
    [2, 2],
    [3, 1],
    [10, 5],
    [10, 1023],
    [10, 0],
    [15, 40],
    [10, 15],
    [4, 0],
  ];
  const run = runOf([
    { id: 20, body: supervision },
    { id: 38, body: [[3, 0b011]] },
    { id: 40, body: [[1, 1]] },
    { id: 46, body: [[10, 120]] },
  ]);
  const last = ["cab_limit", "cab_target", "cab_release", "cab", "traction", "preset_speed"].map((name) =>
    cells(run, name).at(-1),
  );
  expect(last).toEqual([5, 0, 15, "2", 1, 120]);
});
