import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { inspectRecording } from "../../../ingest/inspect/inspect.ts";
import { settingText, starterProfile } from "../../../ingest/inspect/starter-profile.ts";
import { signatureOf } from "../../../ingest/signature.ts";
import { profileSchema } from "../../../model/profile.ts";
import { answered } from "../../../model/question.ts";
import { channel, lineOf, lines, read, workbook } from "../read-support.ts";

/** Two minutes from rest up to 90 km/h and back. */
const JOURNEY = Array.from({ length: 121 }, (_, s) => {
  const left = Math.min(s, 120 - s);
  const half = (left * left * 1.5) / 7.2;
  const clock = new Date(Date.UTC(2025, 3, 3, 10, 0, s)).toISOString();
  return { iso: clock, clock: clock.slice(11, 19), s, kmh: left * 1.5, m: s <= 60 ? half : 1500 - half };
});
const table = (header, row) => lines(header, ...JOURNEY.map((point) => row(point).join(";")));
const inspect = (file, options = {}, name = "run.csv") =>
  inspectRecording(Buffer.from(file), name, { lineOf, ...options });
const brief = ({ questions }) => questions.map(({ setting, suggested }) => [setting.join("."), suggested]);
const topSpeed = async (file, profile) => Math.round(Math.max(...channel(await read(file, profile), "speed")));

test("a file with unknown headings gives its values, its likely roles and all that is missing at once", async () => {
  const file = table("N;Quando;Rapidez;Percurso", ({ s, clock, kmh, m }) => [s + 1, clock, kmh, m.toFixed(0)]);
  const inspection = await inspect(file, { lineOf: () => undefined, tracePoints: 20 }, "844_2025-04-03.csv");
  expect(inspection.columns.map(({ role, suggested_role }) => role ?? suggested_role)).toEqual([
    null,
    "time",
    "speed",
    "odometer",
  ]);
  expect(inspection.columns[2].examples).toEqual(["0", "1.5", "3"]);
  expect(brief(inspection).slice(0, 5)).toEqual([
    ["columns.time.column", "Quando"],
    ["columns.speed.column", "Rapidez"],
    ["constants.date", "2025-04-03"],
    ["timezone", "Europe/Madrid"],
    ["columns.odometer.column", "Percurso"],
  ]);
  expect(inspection.questions.map(({ required }) => required).slice(3, 5)).toEqual([true, false]);
  expect([inspection.runs, Math.max(...inspection.trace.speed)]).toEqual([[], 90]);
  expect(inspection.refusal_es).toMatch(/no se reconoció ninguna columna como la hora/);
});

const REFUSED = {
  "unknown dates and times": table("A;B;speed", ({ clock, kmh }) => ["25/03/2025", clock, kmh]),
  "the order of day and month": table("time;speed", ({ clock, kmh }) => [`03/04/2025 ${clock}`, kmh]),
  "a count of seconds": table("time;speed", ({ s, kmh }) => [s, kmh]),
  "a spreadsheet's days": table("Fecha;speed", ({ s, kmh }) => [(45750.4 + s / 86400).toFixed(9), kmh]),
  "the decimal mark": table("time;speed;distance", ({ iso, kmh, m }) => [
    iso,
    Math.round(kmh),
    Math.round(m).toLocaleString("de"),
  ]),
  "miles beside a bare speed": table("time;speed;miles", ({ iso, kmh, m }) => [iso, kmh / 1.609344, m / 1609.344]),
  "a counter in km": table("time;speed;distance", ({ iso, kmh, m }) => [iso, kmh, (m / 1000).toFixed(4)]),
  "a speed in m/s beside a counter": table("time;speed;distance", ({ iso, kmh, m }) => [iso, kmh / 3.6, m.toFixed(1)]),
  "a unit in the cells": table("time;speed", ({ iso, kmh }) => [iso, `${kmh / 1.609344} mph`]),
  "two speeds": table("time;Velocidad;GPS speed", ({ iso, kmh }) => [iso, kmh, kmh]),
  "unknown states": table("time;speed;brake", ({ iso, kmh, s }) => [iso, kmh, s < 60 ? "A0" : "B7"]),
  "the hour that was skipped": table("time;speed", ({ clock, kmh }) => [`2025-03-30 02${clock.slice(2)}`, kmh]),
};

describe.each(Object.entries(REFUSED))("%s", (_, file) => {
  test("is read rightly once its questions are answered, or their lines typed", async () => {
    await expect(read(file)).rejects.toThrow();
    const asked = (await inspect(file)).questions.filter(({ required }) => required);
    const answerTo = ({ suggested, options }) => suggested ?? options[0]?.value ?? "2025-04-03";
    expect(
      await topSpeed(
        file,
        asked.reduce((profile, it) => answered(profile, it, answerTo(it)), {}),
      ),
    ).toBe(90);
    for (const question of asked) {
      expect(profileSchema.safeParse(parse(settingText(question))).success).toBe(true);
      expect(question.text.es).not.toMatch(/\b(the|column)\b|_/);
    }
  });
});

test.each(["miles beside a bare speed", "a counter in km", "a speed in m/s beside a counter", "two speeds"])(
  "the profile that the refusal of %s prints reads the file",
  async (name) => {
    const { message } = await read(REFUSED[name]).catch((error) => error);
    expect(await topSpeed(REFUSED[name], parse(/as (columns: .*\})/.exec(message)[1]))).toBe(90);
  },
);

test("a column that names the locomotive is proposed, and one that counts the rows is not", async () => {
  const file = table("time;pk;cd_locomotiva;n", ({ iso, m, s }) => [iso, m / 1000, 3907, s * 60 + (s % 3)]);
  expect(brief(await inspect(file))).toEqual([["columns.vehicle.column", "cd_locomotiva"]]);
});

test("two sheets that fit are a question", async () => {
  const rows = [
    ["time", "speed"],
    [JOURNEY[0].iso, 5],
  ];
  const { questions, signature } = await inspect(await workbook({ Ida: rows, Vuelta: rows }));
  expect(questions[0]).toMatchObject({ about: "sheet", options: [{ value: "Ida" }, { value: "Vuelta" }] });
  expect(signature).toBe(await signatureOf(Buffer.from("time,speed\n"), "run.csv"));
});

describe("proposals from the values", () => {
  const withFixes = (speedOf) =>
    table("time;lat;lon;speed", ({ iso, kmh, m }) => [iso, 40 + m / 111_035, -3.7, speedOf(kmh)]);

  test.each([
    [1 / 3.6, "unit", "m/s"],
    [1 / 1.609344, "unit", "mph"],
    [1 / 1.852, "unit", "kn"],
    [1 / 0.036, "unit", "cm/s"],
    [10, "scale", 0.1],
  ])("speeds times %f", async (factor, key, value) => {
    const file = withFixes((kmh) => (kmh * factor).toFixed(2));
    const inspection = await inspect(file);
    expect(brief(inspection)).toEqual([[`columns.speed.${key}`, value]]);
    const edited = starterProfile(inspection).replace(/ {2}speed: .*\n.*\n {2}# speed/, "  speed");
    expect(await topSpeed(file, parse(edited))).toBe(90);
    expect(brief(await inspect(file, { profile: parse(edited) }))).toEqual([]);
  });

  test("say why", async () => {
    const { questions } = await inspect(withFixes((kmh) => kmh / 3.6));
    expect(questions[0].text.en).toBe('The fixes move 3.6 times the speeds. Is "speed" in m/s?');
  });

  test("are not made for a worn wheel", async () => {
    expect(brief(await inspect(withFixes((kmh) => kmh * 1.04)))).toEqual([]);
  });

  test("a run with no position is asked where it started", async () => {
    expect(brief(await inspect(table("time;speed", ({ iso, kmh }) => [iso, kmh])))).toEqual([["route", undefined]]);
  });

  test("uneven rows that each change the speed may be written on change", async () => {
    const rows = JOURNEY.filter(({ s }) => [0, 1, 2, 5].includes(s % 11)).map(
      ({ iso, s }, k) => `${iso};${71 + (k % 2) * 2};${s * 0.02}`,
    );
    expect(brief(await inspect(lines("time;speed;pk", ...rows)))).toEqual([["on_change", true]]);
  });
});

test("a signature follows the headings and their units, and nothing else", async () => {
  const of = (text) => signatureOf(Buffer.from(text), "run.csv");
  const plain = await of("Quando;Rapidez (mph)\n10:00:00;5\n");
  expect(plain).toBe("3a8561453b37e863");
  expect(await of("\ufeffUnidade 7\r\nRAPIDEZ [mph],quando\r\n9,11:00:00\r\n")).toBe(plain);
  expect(await of("Quando;Rapidez (km/h)\n10:00:00;5\n")).not.toBe(plain);
  expect([await of("10:00:00;5\n10:00:01;6\n"), await of(""), await of("\x01\x02\x03")]).toEqual([null, null, null]);
});
