import { CompressionType, compressionRegistry, tableFromArrays, tableToIPC } from "apache-arrow";
import fc from "fast-check";
import lz4 from "lz4js";
import { expect, test } from "vitest";
import { importNetwork } from "../../ingest/import/network.ts";
import { inspectRecording } from "../../ingest/inspect/inspect.ts";
import { parseLine, parseLtvs, parseOrders, parseProfile, parseRoster } from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import { lineOf, lines, read } from "./read-support.ts";

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);
const rows = (make) => Array.from({ length: 8 }, (_, k) => make(k));
const PIECES = [
  ...'",;\t|\n\r :+-./*#{}[]&!\0é',
  ...[
    "\r\n",
    '""',
    "\ufeff",
    "999999999999",
    "1e99",
    "1.234",
    "__proto__",
    "constructor",
    "time",
    "speed",
    "(mph)",
    "24:00",
    "02:30",
  ],
];

const edit = fc.record({
  at: fc.nat(1000),
  cut: fc.oneof(fc.constant(0), fc.nat(3), fc.nat(80)),
  paste: fc.oneof(
    fc.constantFrom("", ...PIECES).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  ),
  times: fc.constantFrom(1, 1, 1, 1, 2, 300),
});

function damaged(text, edits) {
  let bytes = Buffer.from(text);
  for (const { at, cut, paste, times } of edits) {
    const place = at % (bytes.length + 1);
    bytes = Buffer.concat([bytes.subarray(0, place), ...Array(times).fill(paste), bytes.subarray(place + cut)]);
  }
  return bytes;
}

const recording = (profile) => async (bytes) => {
  const { samples, account } = await read(bytes, profile);
  expect(account.used + account.setAside.reduce((sum, { from, to }) => sum + to - from + 1, 0)).toBe(account.rows);
  expect(samples.length).toBeGreaterThan(0);
  expect(samples.length).toBeLessThanOrEqual(bytes.length);
  expect(samples.time.every(Number.isSafeInteger)).toBe(true);
  for (const [name, column] of Object.entries(samples)) {
    if (name !== "length") expect((column.codes ?? column).length).toBe(samples.length);
    if (column instanceof Float64Array) expect(column.includes(Number.POSITIVE_INFINITY)).toBe(false);
  }
};
const list = (parse) => (bytes) => parse(bytes, "list", { lineOf });

const TARGETS = [
  [
    "CSV",
    recording(),
    lines("time,pk,speed,vehicle,brake", ...rows((k) => `2024-10-27T02:59:5${k}.5,1.0${k},80,"A",service`)),
  ],
  [
    "Spanish CSV",
    recording(),
    lines("Título", "Fecha;Hora;PK;Velocidad;Distancia", ...rows((k) => `3/4/24;23:59:5${k};1+00${k};80,5;1.00${k}`)),
  ],
  [
    "clocks",
    recording({ constants: { date: "2024-10-26" } }),
    lines("time,vehicle,distance", ...rows((k) => `${(20 + k) % 24}:30:00,${k % 2},7`)),
  ],
  [
    "a printout",
    recording(),
    lines("TIME                 SPEED  EVENT", ...rows((k) => `2024-03-25 10:00:0${k}     80  L1`)),
  ],
  [
    "variables",
    recording(),
    lines("time;variable;value", ...rows((k) => `171137550${k >> 1};${k % 2 ? "pk" : "speed"};8`)),
  ],
  [
    "JSON Lines",
    recording(),
    lines(...rows((k) => JSON.stringify({ time: 1711375500 + k, speed: 80, more: { a: [1] } }))),
  ],
  [
    "a header of two lines",
    recording(),
    lines("Date|Time|Inst|Lat|Lon|Fix", "||Kmph|||", ...rows((k) => `25/03/25|10:00:0${k}|80|4030.${k}N|00342.0W|3d`)),
  ],
  ["NMEA", recording(), lines(...rows((k) => `$GPRMC,10000${k},A,4030.000,N,00342.000,W,50.0,0.0,250325,,`))],
  [
    "GPX",
    recording(),
    `<gpx><trk>${rows((k) => `<trkpt lat="40.${k}" lon="3"><time>2025-03-25T10:00:0${k}Z</time></trkpt>`).join("")}</trk></gpx>`,
  ],
  [
    "KML",
    recording(),
    `<kml><Placemark><Track>${rows((k) => `<when>2025-03-25T10:00:0${k}Z</when><coord>3 40.${k}</coord>`).join("")}</Track></Placemark></kml>`,
  ],
  [
    "GeoJSON",
    recording(),
    JSON.stringify({
      features: rows((k) => ({
        geometry: { type: "Point", coordinates: [3, 40] },
        properties: { time: 1711375500 + k },
      })),
    }),
  ],
  [
    "unknown headings, inspected",
    (bytes) => inspectRecording(bytes, "run.csv", { lineOf, tracePoints: 4 }),
    lines("Quando;Veloc;distance;brake", ...rows((k) => `10:00:0${k};${k * 9};1.00${k};B${k % 2}`)),
  ],
  [
    "LTVs",
    list(parseLtvs),
    lines("id;pk_from;pk_to;speed;track;valid_to;observaciones", ...rows((k) => `${k};1+200;2,5;80*;II;25/03/2024;x`)),
  ],
  [
    "LTVs in JSON",
    list(parseLtvs),
    JSON.stringify({ date: "2024-03-25", rows: rows((k) => ({ kmIni: k, kmFin: 9, speed: "30" })) }, null, 1),
  ],
  ["orders", list(parseOrders), lines("fecha,hora,kind,until", ...rows((k) => `25/03/2024,10:0${k},reverse,11:00`))],
  ["a roster", list(parseRoster), lines("driver,last_driven", ...rows((k) => `D-${k},2024-03-25`))],
  [
    "a speed table",
    (bytes) => importNetwork([{ name: "table", bytes }], { id: "1", timezone: "UTC", limits: "end" }),
    lines("pk,vmax,name", ...rows((k) => `${k},80,S`)),
  ],
  [
    "a line",
    list(parseLine),
    lines("id: 010", "speeds:", ...rows((k) => `  - &a${k} { from: ${k}.0, to: 9+000, limit: 80 }`), "  - *a1"),
  ],
  [
    "a profile",
    list(parseProfile),
    JSON.stringify({ columns: { speed: { column: "V", values: { a: 1 } } }, files: [{ match: "*" }] }),
  ],
];

test.each(TARGETS)("damaged %s gives a whole result or a refusal, never a crash", async (_, parse, text) => {
  await parse(Buffer.from(text));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 5 }), async (edits) => {
    try {
      await parse(damaged(text, edits));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  await fc.assert(property, { seed: 20240325, numRuns: RUNS });
});

test.each([
  ["file", null],
  ["stream", null],
  ["stream", CompressionType.LZ4_FRAME],
])("an Arrow %s (compression %s) with any one byte damaged fills no heap", async (form, compression) => {
  compressionRegistry.set(CompressionType.LZ4_FRAME, { encode: lz4.compress });
  const length = compression === null ? 1 : 20;
  const columns = { time: Array(length).fill("2024-03-25T10:00:00Z"), speed: new Float64Array(length).fill(80) };
  const sound = tableToIPC(tableFromArrays(columns), form, compression);
  let refused = 0;
  for (let at = 0; at < sound.length; at++) {
    await read(sound.with(at, 0x7f)).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(100);
});

// Work that grew with the square of such a run would never end.
test.each([...'" ,1:(a\n{['])("a run of 300,000 of %j is got through wherever it falls", async (piece) => {
  const run = piece.repeat(300_000);
  const files = [
    run,
    `time,speed\n${run}\n`,
    `time,speed,event\n1711375500,1${run}x,a${run}b\n`,
    `time  speed\n10:00:00 1${run}x\n`,
    `a${run}b,time,speed\n`,
  ];
  for (const file of files) {
    const outcome = await read(file).catch((error) => error);
    expect(outcome instanceof InputError || outcome.samples.length === 1).toBe(true);
  }
});
