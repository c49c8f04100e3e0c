import { describe, expect, test } from "vitest";
import { FLAG } from "../../../model/channels.ts";
import { accounted, assemble, cells, flagged, kinds, START } from "../assemble/support.ts";
import { asfaJourney, clsFile, read, twinText } from "./support.ts";

const records = asfaJourney();
const file = clsFile(records);
const MADRID = { timezone: "Europe/Madrid" };
const runOf = (bytes, profile) => assemble([read(bytes, profile)]).runs[0];
const recordAt = (k) => 40 + 30 * k;

describe("the .CLS register", () => {
  test("gives speeds, distance, states and events", () => {
    const run = runOf(file, { route: { from: 10, direction: "increasing" }, constants: { vehicle: "449-001" } });
    expect(cells(run, "event").filter(Boolean).slice(0, 6)).toEqual([
      "L1",
      "acknowledge",
      "alarm",
      "alarm_acknowledge",
      "acknowledge",
      "override",
    ]);
    expect(run.samples.time[4]).toBe(START + 342_250);
    const last = (name) => cells(run, name).at(-1);
    expect(["asfa", "asfa_type", "asfa_mode", "brake", "asfa_vc", "pk"].map(last)).toEqual([
      "off",
      160,
      "CONV",
      "emergency",
      null,
      18.46,
    ]);
    expect(run.vehicle).toBe("449-001");
    // Five minutes at a steady speed leave no record, and no gap.
    expect(kinds(run)).toEqual(["located"]);
  });

  test("a record spelt out byte by byte reads as the layout says", () => {
    const record = Buffer.from(
      "badc" + "01000000" + "f0ff" + "a027f065" + "fa00" + "0a000000" + "07000000" + "3c00" + "5000" + "5300" + "f605",
      "hex",
    );
    const { samples } = read(Buffer.concat([clsFile([]), record]));
    expect([
      samples.time[0],
      samples.odometer[0],
      samples.speed[0],
      samples.asfa_if[0],
      samples.event.values[1],
    ]).toEqual([START + 250, 10, 60, 83, "L7"]);
  });

  test("the profile says how balises are numbered", () => {
    const balises = clsFile([0, 8, 9, 10].map((value, t) => ({ t, code: 0xfff0, value })));
    expect(cells(read(balises), "event")).toEqual([null, "L8", "L9", "L10"]);
    expect(kinds(read(balises))).toEqual(["balise-numbering"]);
    expect(cells(read(balises, { balise_numbering: "from_zero" }), "event")).toEqual(["L1", "L9", null, "L10"]);
  });

  test.each([
    ["a flipped bit", Buffer.from(file.map((byte, i) => (i === recordAt(5) + 22 ? byte ^ 64 : byte)))],
    ["seven bytes lost", Buffer.concat([file.subarray(0, recordAt(5) + 9), file.subarray(recordAt(5) + 16)])],
  ])("%s costs one record, and the balise before it is in doubt", (_, damaged) => {
    const recording = read(damaged);
    expect(recording.account).toEqual({
      rows: 14,
      used: 13,
      duplicates: 0,
      setAside: [{ from: 6, to: 6, reason: "damaged record", reason_es: "registro dañado", lost: true }],
    });
    expect(flagged(recording, FLAG.suspectTime)).toEqual([4, 5]);
    expect(cells(recording, "odometer").at(-1)).toBe(8460);
    expect(kinds(recording)).toEqual(["lost-records"]);
  });

  test("a damaged header, a cut end and unwritten memory lose no whole record", () => {
    expect(read(file.subarray(11))).toMatchObject({
      account: { rows: 14, used: 14 },
      quality: [{ kind: "damaged-header" }],
    });
    expect(read(file.subarray(0, -4)).account.setAside).toEqual([
      { from: 14, to: 14, reason: "last record cut short", reason_es: "último registro cortado", lost: true },
    ]);
    expect(read(Buffer.concat([file, Buffer.alloc(999, 0xff)])).account).toMatchObject({ rows: 14, used: 14 });
  });

  test("two downloads joined add no distance", () => {
    const twice = Buffer.concat([clsFile(records.slice(0, 9)), file]);
    expect(read(twice).account).toMatchObject({ rows: 23, duplicates: 9 });
    expect(runOf(twice).id).toBe(runOf(file).id);
  });

  test("a register with no records is refused", () => {
    expect(() => read(clsFile([]))).toThrow(/no records/);
  });
});

describe("the CSV twin", () => {
  const text = twinText(records);

  test.each([
    ["UTF-8", Buffer.from(text)],
    ["Windows-1252 under a title", Buffer.from(`Registro\r\n${text}`, "latin1")],
    ["UTF-16 with tabs", Buffer.from(`\ufeff${text.replaceAll(";", "\t")}`, "utf16le")],
  ])("in %s is the same run", (_, bytes) => {
    expect(runOf(bytes, MADRID).id).toBe(runOf(file).id);
  });

  test("needs a time zone, and takes the line's", () => {
    expect(() => read(Buffer.from(text))).toThrow(/timezone/);
    expect(read(Buffer.from(text), {}, MADRID).samples.time[0]).toBe(START);
  });

  test("runs through the hour that the clocks repeat", () => {
    const first = (Date.parse("2024-10-27T00:30:00Z") - START) / 1000;
    const night = Array.from({ length: 7 }, (_, k) => ({ t: first + 600 * k }));
    expect(read(Buffer.from(twinText(night)), MADRID).samples.time).toEqual(read(clsFile(night)).samples.time);
  });

  test("a damaged line is set aside by its number, and an unknown variable is named", () => {
    const recording = read(Buffer.from(text.replace("11:05:44", "1?:05").replace("Apagado", "Otra")), MADRID);
    expect(recording.account.setAside).toEqual([
      { from: 8, to: 8, reason: "damaged record", reason_es: "registro dañado", lost: true },
    ]);
    expect(accounted(recording.account)).toBe(14);
    expect(recording.quality.find(({ kind }) => kind === "unknown-variable").message).toMatch('"Otra"');
  });

  test("sorted newest first it is refused, since its distances would be misread", () => {
    const [header, ...lines] = text.trim().split("\r\n");
    expect(() => read(Buffer.from([header, ...lines.reverse()].join("\n")), MADRID)).toThrow(/Sort it by NP/);
  });
});

test("other files are left to the other readers", () => {
  const csv = "time,speed\n2024-03-12T10:00:00Z,80\n";
  expect(
    [Buffer.from(csv), Buffer.from(csv, "utf16le"), Buffer.alloc(0), Buffer.alloc(500)].map((bytes) => read(bytes)),
  ).toEqual(Array(4).fill(undefined));
});
