import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readTracks } from "../../../ingest/table/tracks.ts";
import { channel, content, kinds, lines, read } from "../read-support.ts";

const POINTS = [
  { time: "2025-03-25T10:00:00Z", lat: 40.5, lon: -3.7 },
  { time: "2025-03-25T10:00:01Z", lat: 40.51, lon: -3.75 },
];
const each = (write, between = "") => POINTS.map(write).join(between);
const kml = (body) => `<?xml version="1.0"?>\n<kml xmlns:gx="x"><Document>${body}</Document></kml>`;
const mark = ({ time, lat, lon }) =>
  `<Placemark><TimeStamp><when>${time}</when></TimeStamp><Point><coordinates>${lon},${lat},0</coordinates></Point></Placemark>`;
const GX_TRACK = kml(
  `${mark(POINTS[0])}<Placemark><gx:Track>${each(({ time }) => `<when>${time}</when>`)}${each(({ lat, lon }) => `<gx:coord>${lon} ${lat} 600</gx:coord>`)}</gx:Track></Placemark>`,
);
const gpx = (more = "") =>
  `<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata><wpt lat="1" lon="1"/><trk><name>Ida</name><trkseg>${each(({ time, lat, lon }) => `<trkpt lat="${lat}" lon="${lon}"><time>${time}</time>${more}</trkpt>`)}</trkseg></trk></gpx>`;
const geoJson = (features) => JSON.stringify({ type: "FeatureCollection", features }, null, 1);
const feature = (type, coordinates, properties) => ({ type: "Feature", geometry: { type, coordinates }, properties });
const LINE = POINTS.map(({ lat, lon }) => [lon, lat]);

test.each(
  Object.entries({
    GPX: gpx(),
    "GPX in UTF-16": Buffer.from(`\ufeff${gpx()}`, "utf16le"),
    "a KML track": GX_TRACK,
    "KML points": kml(each(mark)),
    KMZ: zipSync({ "files/icon.png": new Uint8Array(9), "doc.kml": Buffer.from(GX_TRACK) }),
    "GeoJSON points": geoJson(POINTS.map(({ time, lat, lon }) => feature("Point", [lon, lat], { time }))),
    "GeoJSON with numbers as text and a member of its own": geoJson(
      POINTS.map(({ time, lat, lon }) => ({ ...feature("Point", [`${lon}`, `${lat}`], { time }), layer: "a" })),
    ),
    "a GeoJSON line with times": geoJson([feature("LineString", LINE, { coordTimes: POINTS.map(({ time }) => time) })]),
  }),
)("%s gives its times and positions", async (_, file) => {
  const recording = await read(file);
  expect(content(recording)).toEqual({ time: POINTS.map(({ time }) => time), lat: [40.5, 40.51], lon: [-3.7, -3.75] });
  expect(recording.quality).toEqual([]);
});

test("GPX gives its speed in metres a second, and the quality of its fixes", async () => {
  const file = gpx("<fix>3d</fix><hdop>2</hdop><extensions><g:Ext><g:speed>10</g:speed></g:Ext></extensions>");
  expect(content(await read(file))).toMatchObject({
    speed: [36, 36],
    fix_error: [10, 10],
    fix_quality: ["satellite", "satellite"],
  });
});

test("two tracks in a file are two runs", async () => {
  const file = gpx().replace(/<trk>.*<\/trk>/, (track) => track + track.replace("Ida", "Vuelta"));
  expect(channel(await read(file), "run")).toEqual(["Ida", "Ida", "Vuelta", "Vuelta"]);
});

test("a drawn path is no recording, and gives its points for a line", async () => {
  const drawn = kml(
    `<Placemark><LineString><coordinates>\n${LINE.join("\n")}\n</coordinates></LineString></Placemark>`,
  );
  await expect(read(drawn)).rejects.toThrow(/no track with a time/);
  for (const file of [drawn, geoJson([feature("MultiLineString", [LINE], {})])]) {
    const [{ points }] = await readTracks(Buffer.from(file), "path");
    expect(points.map(({ lon, lat }) => [Number(lon), Number(lat)])).toEqual(LINE);
  }
  expect(await readTracks(Buffer.from("lat,lon\n1,2\n"), "path")).toBeUndefined();
});

test.each([
  [gpx().slice(0, -30), /line 1: the XML is damaged/],
  [`<!DOCTYPE gpx [<!ENTITY a "b">]>${gpx("<name>&a;</name>")}`, /XML is damaged \(undefined entity/],
  [GX_TRACK.replace(/<gx:coord>.*?<\/gx:coord>/, "").replace(mark(POINTS[0]), ""), /no track with a time/],
])("damaged track %# is refused", async (file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});

describe("NMEA", () => {
  const sentence = (body) =>
    `$${body}*${[...body]
      .reduce((sum, letter) => sum ^ letter.charCodeAt(0), 0)
      .toString(16)
      .padStart(2, "0")}`;
  const rmc = (clock, day = "250325", status = "A") =>
    sentence(`GNRMC,${clock},${status},4030.000,N,00342.000,W,50.0,0.0,${day},,`);
  const gga = (clock, quality = 1) => sentence(`GPGGA,${clock},4030.000,N,00342.000,W,${quality},08,1.4,600,M,,M,,`);

  test("the sentences of one time make a row, and the day turns at midnight", async () => {
    const file = lines(
      "0.0,N*3F",
      sentence("GPRMC,,V,,,,,,,,,"),
      gga("235959.00", 6),
      sentence("GPGSV,1,1,01,05,40,083,46"),
      gga("000000.00", 4),
      rmc("000000.00", "260325"),
      rmc("000001.00", "260325", "V"),
    );
    expect(content(await read(file.replaceAll("\n", "\r\n")))).toEqual({
      time: ["2025-03-25T23:59:59Z", "2025-03-26T00:00:00Z", "2025-03-26T00:00:01Z"],
      lat: [40.5, 40.5, null],
      lon: [-3.7, -3.7, null],
      speed: [null, 92.6, null],
      fix_quality: ["estimated", "precise", "none"],
      fix_error: [7, 7, null],
    });
  });

  test("a sentence with a wrong or missing checksum is lost, and never read", async () => {
    const file = lines(
      rmc("100000"),
      rmc("100001").replace("50.0", "90.0"),
      rmc("100002"),
      rmc("100003"),
      rmc("100004").slice(0, -3),
    );
    const recording = await read(file);
    expect(channel(recording, "speed")).toEqual([92.6, 92.6, 92.6]);
    expect(recording.account.setAside).toMatchObject(
      [2, 5].map((from) => ({ from, reason: "damaged record", lost: true })),
    );
    expect(kinds(recording)).toEqual(["rows-set-aside"]);
  });

  test("with no date it asks for the day, and its clock stays UTC", async () => {
    const file = lines(gga("100000"), sentence("GPVTG,0,T,,M,10.0,N,18.5,K"));
    await expect(read(file)).rejects.toThrow(/has no date/);
    expect(content(await read(file, { constants: { date: "2025-03-25" } }))).toMatchObject({
      time: [POINTS[0].time],
      speed: [18.52],
    });
  });
});
