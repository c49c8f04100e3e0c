import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { CompressionType, compressionRegistry, Table, tableFromArrays, tableToIPC } from "apache-arrow";
import lz4 from "lz4js";
import { describe, expect, test } from "vitest";
import { arrowTableOf } from "../../../ingest/table/arrow-ipc.ts";
import { toRecordBatch } from "../../../model/arrow.ts";
import { scratch } from "../../support/cli.ts";
import { channel, content, kinds, lines, read, workbook } from "../read-support.ts";

const HEADER = ["time", "pk", "speed", "driver", "brake", "event"];
const ROWS = [
  ["2024-03-25 11:00:00", 84.413, 120.5, "Ñ-17", "released", null],
  ["2024-03-25 11:00:01", 84.447, null, "Ñ-17", null, "L1"],
  ["2024-03-25 11:00:02", 84.481, 99, "Ñ-17", "service", null],
];
const EXPECTED = {
  time: ["2024-03-25T10:00:00Z", "2024-03-25T10:00:01Z", "2024-03-25T10:00:02Z"],
  pk: [84.413, 84.447, 84.481],
  speed: [120.5, null, 99],
  driver: ["Ñ-17", "Ñ-17", "Ñ-17"],
  brake: ["released", null, "service"],
  event: [null, "L1", null],
};
const joined = (separator, cell = (value) => value ?? "") =>
  lines(...[HEADER, ...ROWS].map((row) => row.map(cell).join(separator)));
const CSV = joined(",");
const OBJECTS = ROWS.map((row) =>
  Object.fromEntries(HEADER.flatMap((key, k) => (row[k] === null ? [] : [[key, row[k]]]))),
);
const typedRows = ROWS.map(([time, ...rest]) => [new Date(`${time}Z`), ...rest]);

async function parquet() {
  const folder = scratch({ "run.csv": CSV });
  const database = await DuckDBInstance.create();
  await (await database.connect()).run(`COPY (FROM '${join(folder, "run.csv")}') TO '${join(folder, "run.parquet")}'`);
  database.closeSync();
  return readFileSync(join(folder, "run.parquet"));
}

function packedArrow({ samples }, type, encode) {
  compressionRegistry.set(type, { encode });
  return tableToIPC(new Table(toRecordBatch(samples)), "file", type);
}

const FORMS = {
  CSV: () => CSV,
  "a byte-order mark and CRLF": () => `\ufeff${CSV.replaceAll("\n", "\r\n")}`,
  "old Mac line ends": () => CSV.replaceAll("\n", "\r"),
  "no last line end": () => CSV.trimEnd(),
  "zeros after a power cut": () => `${CSV}\0\0\0\0`,
  "Windows-1252": () => Buffer.from(CSV, "latin1"),
  "UTF-16 with tabs": () => Buffer.from(`\ufeff${joined("\t")}`, "utf16le"),
  "big-endian UTF-16 with no mark": () => Buffer.from(CSV, "utf16le").swap16(),
  "semicolons and decimal commas": () => joined(";").replaceAll(".", ","),
  "quoted decimal commas": () => joined(",", (value) => `"${String(value ?? "").replace(".", ",")}"`),
  "padded bars": () => joined(" | "),
  "a title that looks like a header": () => `sep=;\nFecha;25/03/2024;Velocidad;160\n\n${joined(";")}`,
  "empty cells left off the ends": () => CSV.replace(/,$/gm, ""),
  "Spanish headings and values": () =>
    lines(
      "FECHA;HORA;P.K.;Velocidad (km/h);Maquinista;Freno;Evento",
      "25/3/24;11:00:00;84+413;120,5;Ñ-17;Aflojado;",
      ";11:00:01;84+447;;Ñ-17;;l1",
      ";11:00:02;PK 84+481;99 km/h;Ñ-17;SERVICIO;",
    ),
  "a printout with empty cells": () =>
    lines(
      "Recorder playback      Page 1",
      "TIME                     PK   SPEED  DRIVER  BRAKE     EVENT",
      "-------------------  ------  ------  ------  --------  -----",
      "2024-03-25 11:00:00  84.413   120.5  Ñ-17    released",
      "2024-03-25 11:00:01  84.447          Ñ-17              L1",
      "\fTIME                     PK   SPEED  DRIVER  BRAKE     EVENT",
      "2024-03-25 11:00:02  84.481      99  Ñ-17    service",
    ),
  "one row per variable": () =>
    lines(
      "HORA;VARIABLE;VALOR",
      ...OBJECTS.flatMap(({ time, ...rest }) => Object.entries(rest).map((pair) => [time, ...pair].join(";"))),
    ),
  "JSON Lines": () => lines(...OBJECTS.map((row) => JSON.stringify(row))),
  "a JSON document": () => JSON.stringify({ unit: "x", rows: OBJECTS }, null, 1),
  gzip: () => gzipSync(CSV),
  "a workbook's second sheet": () =>
    workbook({ Notes: [["speed"], ["fine"]], Data: [["Title"], [], HEADER, ...typedRows] }),
  "500 rows of titles": () => "Title\n".repeat(500) + CSV,
  "a workbook with 500 rows of titles": () => workbook({ Data: [...Array(500).fill(["Title"]), HEADER, ...typedRows] }),
  "a header of two lines, on each page": () => {
    const header = ["Fecha y|Punto|Velocidad|Maquinista|Freno|Evento", "hora|kilométrico|real|||"];
    const [, first, ...rest] = joined("|").trim().split("\n");
    return lines("Informe|Unidad 7", ...header, first, "Informe|Unidad 7", ...header, ...rest);
  },
  "a workbook with a header of two lines": () =>
    workbook({
      Data: [["time", "Punto", "Train", "driver", "brake", "event"], [null, "kilométrico", "speed"], ...typedRows],
    }),
  "Arrow packed with LZ4": async () => packedArrow(await read(CSV), CompressionType.LZ4_FRAME, lz4.compress),
  Parquet: parquet,
  "Arrow with plain columns": () =>
    tableToIPC(tableFromArrays(Object.fromEntries(HEADER.map((key, k) => [key, ROWS.map((row) => row[k])]))), "file"),
  "Arrow in Baliza's schema": async () => tableToIPC(new Table(toRecordBatch((await read(CSV)).samples)), "stream"),
};

test.each(Object.entries(FORMS))("%s gives the same samples, with no note", async (_, make) => {
  const recording = await read(await make());
  expect(content(recording)).toEqual(EXPECTED);
  expect(recording.quality).toEqual([]);
});

test("a quoted cell may hold the separator, quotes and line ends, and a stray quote swallows nothing", async () => {
  const recording = await read(
    lines(
      'time,"speed\n(mph)",event',
      '2024-03-25T10:00:00Z,10,"a, ""b""\nc"',
      '2024-03-25T10:00:01Z,10,"open',
      '2024-03-25T10:00:02Z,10,"x"',
    ),
  );
  expect(channel(recording, "event")).toEqual(['a, "b"\nc', '"open', "x"]);
  expect(channel(recording, "row")).toEqual([3, 5, 6]);
  expect(channel(recording, "speed")[0]).toBe(16.09344);
});

describe("a printout whose headings do not stand over its columns", () => {
  const printout = lines(
    "      TIME          MILES SPEED BP HORN A HORN B",
    "14:53:28- 12/22/2015   73.95     10 73 0 1",
    "Power-up on Recorder.   14:53:29- 12/22/2015",
    "14:53:30- 12/22/2015   73.96     11 7  0 1",
  );
  const header = ["TIME", "MILES", "SPEED", "BP"];

  test("is refused until its columns are named, and then until its speed has a unit", async () => {
    await expect(read(printout)).rejects.toThrow(/line 1: .* do not line up .* header: \[TIME, MILES/);
    await expect(read(printout, { header })).rejects.toThrow(/speed has no unit, and another column is in mi/);
  });

  test("is read by the profile's names", async () => {
    const columns = { speed: { column: "SPEED", unit: "mph" }, brake_pipe: { column: "BP", unit: "psi" } };
    const recording = await read(printout, { header, columns });
    expect(content(recording)).toMatchObject({ speed: [16.09344, 17.702784], brake_pipe: [5.132408, 0.492149] });
    expect(channel(recording, "time")[0]).toBe("2015-12-22T13:53:28Z");
    expect(recording.account).toMatchObject({ rows: 4, used: 2 });
  });
});

test("a header under 501 rows of titles is not looked for", async () => {
  await expect(read("Title\n".repeat(501) + CSV)).rejects.toThrow(/header .* in its first 501 rows/);
});

describe("compressed Arrow", () => {
  const long = () => read(lines("time,speed", ...Array.from({ length: 3000 }, (_, k) => `${1711360800 + k},80`)));
  const isZeros = (bytes) => bytes.length >= 64 && bytes.every((byte) => byte === 0);
  /** Node 20 cannot write zstd, but a frame of one stored block, or of one byte repeated, is easily made. */
  function zstd(bytes) {
    const frame = Buffer.from("28b52ffda000000000000000", "hex");
    frame.writeUInt32LE(bytes.length, 5);
    frame.writeUIntLE((bytes.length << 3) | (isZeros(bytes) ? 3 : 1), 9, 3);
    return Buffer.concat([frame, isZeros(bytes) ? Buffer.of(0) : bytes]);
  }

  test.each([
    [CompressionType.LZ4_FRAME, lz4.compress],
    [CompressionType.ZSTD, zstd],
  ])("of kind %i has more rows than its packed bytes could hold", async (type, encode) => {
    const recording = await long();
    recording.samples.speed.fill(0);
    const packed = packedArrow(recording, type, encode);
    expect(packed.length).toBeLessThan(3000 * 16);
    expect(content(await read(packed))).toEqual(content(recording));
  });

  test("is refused before it is unpacked beyond the limit", async () => {
    const packed = packedArrow(await long(), CompressionType.LZ4_FRAME, lz4.compress);
    expect(() => arrowTableOf(packed, 2 ** 14)).toThrow(/over the limit/);
  });
});

describe("a printout", () => {
  const rows = [
    "10:00:00 0     0",
    "10:00:01 108   30   OVER SPEED 2",
    "10:00:02 107   60 HORN",
    "10:00:03 9     90",
    "10:00:04 8     92",
  ];
  const day = { constants: { date: "2025-03-25" } };

  test.each([
    [" TIME SPEED DISTANCE REMARKS", {}],
    [" TIME SPEED DISTANCE REMARKS", { header: ["TIME", "SPEED", "DISTANCE"] }],
    [" TIME SPEED DISTANCE", {}],
    ["TIME     SPEED DIST", {}],
  ])("keeps the rows that end in a remark, under %j with %j", async (header, profile) => {
    const recording = await read(lines(header, ...rows), { ...day, ...profile });
    expect(content(recording)).toMatchObject({ speed: [0, 108, 107, 9, 8], odometer: [0, 30, 60, 90, 92] });
  });

  test("does not let a remark hide a missing cell", async () => {
    const recording = await read(lines(" TIME SPEED DISTANCE", ...rows, "10:00:05 95 STOP"), day);
    expect(recording.account.setAside).toMatchObject([{ from: 7, lost: true }]);
  });

  test("takes its units from the line under the header", async () => {
    const recording = await read(lines("TIME       SPEED", "           (mph)", "10:00:00     100"), day);
    expect([channel(recording, "speed"), recording.quality]).toEqual([[160.9344], []]);
  });
});

test("a file with no header is read by the profile's names", async () => {
  const recording = await read(joined(";").replace(/.*\n/, ""), { header: HEADER });
  expect(content(recording)).toEqual(EXPECTED);
});

test("two sheets that could be the recording need a choice", async () => {
  const book = await workbook({ Ida: [HEADER, ...typedRows], Vuelta: [HEADER, typedRows[0]] });
  await expect(read(book)).rejects.toThrow(/"Ida", "Vuelta" could each be the table/);
  expect((await read(book, { sheet: "vuelta" })).samples.length).toBe(1);
  await expect(read(book, { sheet: "Datos" })).rejects.toThrow(/no sheet "Datos".*"Ida", "Vuelta"/);
});

test("a workbook's dates and times of day in two columns come back to the second", async () => {
  const seconds = Array.from({ length: 300 }, (_, k) => k * 7);
  const rows = seconds.map((s) => [new Date("2024-03-25"), new Date(Date.UTC(1899, 11, 30, 11, 0, s)), 80]);
  const { samples } = await read(await workbook({ Datos: [["Fecha", "Hora", "Velocidad"], ...rows] }));
  expect([...samples.time]).toEqual(seconds.map((s) => Date.UTC(2024, 2, 25, 10, 0, s)));
});

test("a damaged line of JSON Lines is set aside, with a note", async () => {
  const recording = await read(FORMS["JSON Lines"]().slice(0, -9));
  expect(recording.account).toMatchObject({ rows: 3, used: 2, setAside: [{ from: 3, to: 3 }] });
  expect(kinds(recording)).toEqual(["rows-set-aside"]);
});

test("variables take their units and the profile's names, vehicle by vehicle", async () => {
  const table = lines(
    "time,vehicle,variable,value,unit",
    "2024-03-25T10:00:00Z,A,V1,10,m/s",
    "2024-03-25T10:00:00Z,B,V1,20,m/s",
    "2024-03-25T10:00:00Z,A,event,L1,",
    "2024-03-25T10:00:00Z,A,event,ack,",
  );
  const recording = await read(table, { columns: { speed: "V1" } });
  expect(content(recording)).toMatchObject({
    vehicle: ["A", "B", "A"],
    speed: [36, 72, null],
    event: ["L1", null, "acknowledge"],
  });
  expect(recording.account).toMatchObject({ rows: 4, used: 4 });
});

test.each([
  ["", /empty/],
  ["time,speed\n", /no rows below the header/],
  ["%PDF-1.7", /PDF/],
  ["<html><table>", /XML or HTML/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old \.xls/],
  [Buffer.alloc(200, "\x01\x02ab"), /neither text nor/],
  ["PK\x03\x04 and no more", /workbook is damaged/],
  ["PAR1 and no more", /Parquet file is damaged/],
  [gzipSync(CSV).subarray(0, 40), /gzip file is damaged/],
  ['{"rows": [{"time": 1}', /JSON is damaged/],
])("refusal %# names its cause", async (bytes, message) => {
  await expect(read(bytes)).rejects.toThrow(message);
});
