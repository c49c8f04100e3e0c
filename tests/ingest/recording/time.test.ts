import { describe, expect, test } from "vitest";
import { localText } from "../../../model/time-zone.ts";
import { channel, kinds, LINE, lines, read } from "../read-support.ts";

const at = (times, heading = "time") => lines(`${heading};speed`, ...times.map((time) => `${time};80`));
const timesOf = async (...given) => channel(await read(...given), "time");

test.each([
  "2024-03-25T14:05:09Z",
  "2024-03-25T15:05:09+01:00",
  "2024-03-25T09:35:09-04:30",
  "2024-03-25 15:05:09+01",
  "2024-03-25 15:05:09.000000 +0100",
  "2024-03-25 14:05:09 UTC",
  "2024/03/25 15:05:09",
  "25/03/2024 15:05:09",
  "25.03.24 15.05.09",
  "3/25/2024 3:05:09 PM",
  "25-mar-2024 3:05:09 p. m.",
  "lunes, 25 de marzo de 2024 15:05:09",
  "March 25, 2024 15:05:09",
  "15:05:09- 03/25/2024",
  "20240325T140509Z",
  "20240325150509",
  "1711375509",
  "1711375509000",
])("%s is one instant", async (text) => {
  expect(await timesOf(at([text]))).toEqual(["2024-03-25T14:05:09Z"]);
});

test("fractions of a second are kept to the millisecond", async () => {
  const times = await timesOf(at([".4Z", ".25Z", ",125Z", ".0996Z"].map((end) => `2024-03-25T10:00:00${end}`)));
  expect(times.map((time) => time.slice(20))).toEqual(["400Z", "250Z", "125Z", "100Z"]);
});

test.each([
  "2024-02-30 10:00:00",
  "2024-03-25 25:00:00",
  "2024-03-25 10:61:00",
  "31/31/2024 10:00:00",
  "00:21.0",
  "45376.5",
])("%s is no time", async (text) => {
  await expect(read(at([text]))).rejects.toThrow(/line 2: .* is not a time/);
});

test("a count is a time once its unit is given", async () => {
  const counted = (unit, constants) => ({ columns: { time: { column: "time", unit } }, constants });
  expect(await timesOf(at(["45376.5"]), counted("excel"))).toEqual(["2024-03-25T11:00:00Z"]);
  expect(await timesOf(at(["1.5"]), counted("s", { date: "2024-03-25 11:00" }))).toEqual(["2024-03-25T10:00:01.500Z"]);
});

describe("day and month", () => {
  const doubtful = at(["03/04/2024 12:00:00"]);
  const [april, march] = ["2024-04-03T10:00:00Z", "2024-03-04T11:00:00Z"];

  test("are refused when nothing settles them", async () => {
    await expect(read(doubtful)).rejects.toThrow(/line 2: "03\/04\/2024 12:00:00" is ambiguous.*date_order/);
  });

  test("are settled by the profile, the line or Spanish headings", async () => {
    expect(await timesOf(doubtful, { date_order: "mdy" })).toEqual([march]);
    expect(await timesOf(doubtful, {}, { lineOf: () => ({ ...LINE, date_order: "dmy" }) })).toEqual([april]);
    expect(await timesOf(at(["3/4/24 12:00:00"], "Fecha"))).toEqual([april]);
  });

  test("are settled by another row, or by passing midnight", async () => {
    expect((await timesOf(at(["03/04/2024 12:00:00", "03/14/2024 12:00:00"], "Fecha")))[0]).toBe(march);
    expect((await timesOf(at(["03/04/2024 23:59:59", "03/05/2024 00:00:00"])))[1]).toBe("2024-03-04T23:00:00Z");
  });

  test("must agree with one another and with the profile", async () => {
    await expect(read(at(["25/03/2024 12:00:00", "03/26/2024 12:00:00"]))).rejects.toThrow(/line 3: .* month first/);
    await expect(read(at(["25/03/2024 12:00:00"]), { date_order: "mdy" })).rejects.toThrow(/date_order: dmy/);
  });
});

describe("midnight", () => {
  const clocks = ["23:59:59", "00:00:00", "00:00:01"];
  const instants = ["2024-03-25T22:59:59Z", "2024-03-25T23:00:00Z", "2024-03-25T23:00:01Z"];
  const dated = { constants: { date: "2024-03-25" } };

  test("a time with no date asks for one", async () => {
    await expect(read(at(clocks))).rejects.toThrow(/has no date.*constants: \{ date/);
  });

  test("turns the day over, with either row first", async () => {
    expect(await timesOf(at(clocks), dated)).toEqual(instants);
    const longer = ["23:59:58", ...clocks].reverse();
    expect((await timesOf(at(longer), dated)).slice(0, 3)).toEqual(instants.toReversed());
  });

  test("a vehicle that joins after midnight is on the new day, and one in its own block is not", async () => {
    const table = (...rows) => lines("time,vehicle,speed", ...rows.map((row) => `${row},80`));
    const joins = table("23:59:58,A", "23:59:59,A", "00:00:00,A", "00:00:00,B", "00:00:01,A", "00:00:01,B");
    expect((await timesOf(joins, dated))[5]).toBe(instants[2]);
    const blocks = table("23:00:00,A", "23:00:01,A", "06:00:00,B", "06:00:01,B");
    expect((await timesOf(blocks, dated))[2]).toBe("2024-03-25T05:00:00Z");
  });

  test("a date column that does not turn over is corrected, with a note", async () => {
    const recording = await read(
      lines("fecha;hora;velocidad", ...["23:59:58", ...clocks].map((clock) => `25/03/2024;${clock};80`)),
    );
    expect(channel(recording, "time").slice(1)).toEqual(instants);
    expect(kinds(recording)).toEqual(["midnight"]);
  });
});

describe("the October clock change", () => {
  const run = (from, minutes) =>
    Array.from({ length: minutes * 2 }, (_, k) => Date.parse(`2024-10-27T${from}Z`) + k * 30_000);
  const table = (rows) =>
    lines("time,vehicle,speed", ...rows.map(([ms, vehicle]) => `${localText("Europe/Madrid", ms)},${vehicle},80`));
  const of = (vehicle, times) => times.map((ms) => [ms, vehicle]);
  const interleaved = [...of("A", run("00:20", 80)), ...of("B", run("01:30", 60))].sort(([a], [b]) => a - b);

  test.each([
    [
      "through both passes",
      of(
        "A",
        run("23:50", 200).map((ms) => ms - 86_400_000),
      ),
    ],
    ["within the two passes", of("A", run("00:20", 80))],
    [
      "ending in the first pass",
      of(
        "A",
        run("23:50", 30).map((ms) => ms - 86_400_000),
      ),
    ],
    ["starting in the second pass", of("A", run("01:30", 60))],
    ["newest row first", of("A", run("00:20", 80)).reverse()],
    ["interleaved vehicles", interleaved],
    ["interleaved vehicles, newest row first", interleaved.toReversed()],
  ])("is resolved by row order: %s", async (_, rows) => {
    const recording = await read(table(rows));
    expect([...recording.samples.time]).toEqual(rows.map(([ms]) => ms));
    expect(recording.quality).toEqual([]);
  });

  test("is noted where the rows cannot tell", async () => {
    expect(kinds(await read(table(of("A", run("01:10", 20)))))).toEqual(["repeated-hour"]);
  });
});

test("a time that the March change skipped shows that the zone is wrong", async () => {
  await expect(read(at(["2024-03-31 02:30:00"]))).rejects.toThrow(/skipped when the clocks went forward.*timezone/);
});

test("the zone is the heading's, else the profile's, else the line's, and is never guessed", async () => {
  const local = ["2024-07-01 12:00:00"];
  expect(await timesOf(at(local, "time (UTC)"), { timezone: "Asia/Kolkata" })).toEqual(["2024-07-01T12:00:00Z"]);
  expect(await timesOf(at(local), { timezone: "Asia/Kolkata" })).toEqual(["2024-07-01T06:30:00Z"]);
  expect(await timesOf(at(local))).toEqual(["2024-07-01T10:00:00Z"]);
  await expect(read(at(local), {}, { lineOf: () => undefined })).rejects.toThrow(/no time zone is known/);
});

test("lost seconds are a trait and a note, also when a spreadsheet wrote them back as zeros", async () => {
  for (const time of ["25/3/24 0:00", "2024-03-25 10:00:00"]) {
    const recording = await read(at(Array(20).fill(time)));
    expect([recording.traits.timeStepS, kinds(recording)]).toEqual([60, ["seconds-lost"]]);
  }
  expect((await read(at(["2024-03-25 10:00:00", "2024-03-25 10:01:00"]))).traits).toEqual({});
});

test("dates with no time of day are refused", async () => {
  await expect(read(at(["2024-03-25"]))).rejects.toThrow(/no time of day/);
});
