import { expect, test } from "vitest";
import { recogniseFile } from "../../../ingest/import/recognise.ts";
import { at, collection, curve, eastOf, feature, filesOf, imported, onCurve } from "./support.ts";

const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");
const latLon = ([lon, lat]) => [lat, lon];
const TRACK = csv("lat,lon", curve(0, 20).map(latLon));
const posts = (...pairs) =>
  csv(
    "pk,lat,lon",
    pairs.map(([pk, eastKm]) => [pk, ...latLon(onCurve(eastKm))]),
  );

test("a track takes its kilometres from a few known points, whichever way it was drawn", async () => {
  const files = {
    "track.csv": TRACK,
    "posts.csv": posts([118, 2], [110, 10], [103, 17]),
    "v.csv": "from,to,limit\n100,119,120\n",
  };
  const [line] = await imported(files, { id: "7" });
  expect([100.5, 110, 119.5].map((pk) => eastOf(line, pk))).toEqual([19.5, 10, 0.5].map((km) => expect.closeTo(km, 1)));
  expect(line.geometry.length).toBeLessThan(60);
  expect(line.rulebook).toBe("rcf");
  expect(line.remarks).toMatch(/No limit from km 119 to 120/);
});

test("a mistyped kilometre is left out, and lengths that disagree are told", async () => {
  const files = { "track.csv": TRACK, "posts.csv": posts([0, 0], [4, 4], [18, 8], [12, 12], [16.4, 16], [20.4, 20]) };
  const [line] = await imported(files, { id: "7" });
  expect(eastOf(line, 8)).toBeCloseTo(8, 1);
  expect(line.remarks).toMatch(
    /km 18 is out of step.*From km 12 to 16.4 the kilometres make 4400 m and the drawing 40\d\d m/s,
  );
});

test("limits by kilometre are never laid on a track whose kilometres are not known", async () => {
  const files = { "track.csv": TRACK, "v.csv": "from,to,limit\n0,20,120\n" };
  await expect(imported(files, { id: "7" })).rejects.toThrow(/needs two known kilometres/);
  expect((await imported({ "track.csv": TRACK }, { id: "7" }))[0].remarks).toMatch(/counted from 0/);
});

test("a recorded journey gives the track, without its stop, its wild fixes and its way back", async () => {
  const stop = Array.from({ length: 30 }, (_, k) => onCurve(8 + 0.004 * Math.sin(k), 0.004 * Math.cos(k)));
  const fixes = [
    ...curve(0, 8),
    ...stop,
    [0, 0],
    ...curve(8.1, 12),
    at(14, 3),
    at(14.1, 3),
    ...curve(12.3, 20),
    ...curve(19.9, 15),
  ];
  const run = csv(
    "time,speed,lat,lon",
    fixes.map((fix, k) => [new Date(k * 4000).toISOString(), 90, ...latLon(fix)]),
  );
  const [line] = await imported({ "run.csv": run, "posts.csv": posts([1, 1], [19, 19]) }, { id: "7" });
  expect([line.geometry[0].pk, line.geometry.at(-1).pk, eastOf(line, 13)]).toEqual(
    [0, 20, 13].map((km) => expect.closeTo(km, 1)),
  );
  expect(line.remarks).not.toMatch(/the drawing/);
});

test("GPX and KML give the track, and their waypoints its kilometres and stations", async () => {
  const marks = [
    ["PK 50", onCurve(0)],
    ["60+000", onCurve(10)],
    ["Medio", onCurve(5, 0.03)],
  ];
  const point = (tag, [lon, lat], inner = "") => `<${tag} lat="${lat}" lon="${lon}">${inner}</${tag}>`;
  const gpx = `<gpx>${marks.map(([name, it]) => point("wpt", it, `<name>${name}</name>`)).join("")}
    <trk><trkseg>${curve(0, 10)
      .map((it) => point("trkpt", it))
      .join("")}</trkseg></trk></gpx>`;
  const kml = `<kml><Document>${marks.map(([name, it]) => `<Placemark><name>${name}</name><Point><coordinates>${it}</coordinates></Point></Placemark>`).join("")}
    <Placemark><name>Vía</name><LineString><coordinates>${curve(10, 0).join(" ")}</coordinates></LineString></Placemark></Document></kml>`;
  for (const files of [{ "a.gpx": gpx }, { "a.kml": kml }]) {
    const [line] = await imported(files, { id: "7" });
    expect(line.stations).toEqual([{ name: "Medio", pk: expect.closeTo(55, 1) }]);
  }
});

const adif = (codtramo, line, pki, pkd, points, deporigen, depdestino) =>
  feature("MultiLineString", [points.slice(5), points.slice(0, 6)], {
    codtramo,
    cod_linea: line,
    pki,
    pkd,
    deporigen,
    depdestino,
    v_desde: 65,
    v_hasta: 0,
  });
const SECTIONS = collection(
  adif("011000010", "100-NORTE-SUR", 0, 10, curve(10, 0), "10000", "10001"),
  adif("011000020", "100-NORTE-SUR", 20, 10, curve(10, 20), "B1002", "10001"),
  adif("011000030", "100-NORTE-SUR", 21.5, 30, curve(20, 28.5), "B1002", "10003"),
  adif("011000040", "100-NORTE-SUR", 2, 6, curve(40, 44), "10004", "10005"),
  adif(
    "011660010",
    "166-BIF. NORTE-VALLE",
    0,
    1.6,
    [...curve(20, 20.6, 0).map(([x, y], k) => [x, y + k / 3000])],
    "B1002",
    "16601",
  ),
  adif("011020010", "102-PARALELA", 0, 5, curve(0, 5, 0.02), "10200", "10201"),
);

test("Adif's sections become lines with their breaks, junctions and stations, and no invented limit", async () => {
  const points = collection(
    ...[
      [2.5, 2.3],
      [7, 7],
    ].map(([pk, km]) => feature("Point", onCurve(km), { codtramo: "011000010", pk })),
  );
  const stops = csv("stop_id,stop_name,stop_lat,stop_lon", [
    [10001, "Medina", ...latLon(onCurve(10))],
    [10009, "Apeadero", ...latLon(onCurve(15))],
  ]);
  const [main, parallel, branch] = await imported({
    "tramos.geojson": SECTIONS,
    "pk.geojson": points,
    "stops.txt": stops,
  });
  expect(main).toMatchObject({
    id: "100",
    name: "NORTE-SUR",
    rulebook: "rcf",
    speeds: [],
    kilometre_breaks: [{ from: 20, to: 21.5 }],
  });
  expect([2.5, 15, 25].map((pk) => eastOf(main, pk))).toEqual([2.3, 15, 23.5].map((km) => expect.closeTo(km, 1)));
  expect(main.stations.map(({ name }) => name)).toEqual(["10000", "Medina", "Apeadero", "10003"]);
  expect(main.remarks).toMatch(/from km 2 to 6 overlaps.*no speed limits yet/s);
  expect([branch.junctions, parallel.junctions]).toEqual([[{ pk: 0, line: "100", line_pk: 20 }], undefined]);
  expect(branch.remarks).toMatch(/kilometres make 1600 m and the drawing 6\d\d m/);
});

test("any GeoJSON with line, kilometres and limit is read, with its gaps and overlaps", async () => {
  const abroad = (points) => points.map(([lon, lat]) => [lon + 8, lat + 6]);
  const part = (code_ligne, pkd, pkf, v_max, points) =>
    feature("LineString", abroad(points), { code_ligne, pkd, pkf, v_max });
  const file = collection(
    part("830000", 5, 9, null, curve(5, 9)),
    part("830000", 0, 5, 140, curve(0, 5)),
    part("830000", 9, 12, 160, curve(9, 12)),
    part("830000", 11, 12, 100, curve(11, 12)),
    part("677000", 40, 43, 100, [onCurve(7), at(8, 1), at(9, 2)]),
  );
  const [branch, main] = await imported({ "vitesses.geojson": file });
  expect(main.speeds[0]).toEqual({ from: 0, to: 5, limit: 140, source: "vitesses.geojson" });
  expect(main.remarks).toMatch(/rulebook is generic.*No limit from km 5 to 9.*overlap from km 11 to 12, 160 and 100/s);
  expect(branch.junctions).toEqual([{ pk: 40, line: "830000", line_pk: expect.closeTo(7, 1) }]);
  await expect(imported({ "v.geojson": file }, { single: true })).rejects.toMatchObject({
    question: { setting: ["line"] },
  });
});

test("coordinates in metres are refused with the remedy", async () => {
  const file = collection(
    feature(
      "LineString",
      [
        [440000, 4470000],
        [441000, 4470000],
      ],
      { line: "1", from: 0, to: 1, limit: 80 },
    ),
  );
  await expect(imported({ "utm.geojson": file })).rejects.toThrow(/item 1: .*EPSG:4326/);
});

test("OpenStreetMap's ways, in any order and with both tracks, give one course with unofficial limits", async () => {
  const nodes = [];
  const way = (id, points, tags) => ({
    type: "way",
    id,
    nodes: points.map(
      ([lon, lat]) =>
        (
          nodes.find((it) => it.lon === lon && it.lat === lat) ??
          nodes[nodes.push({ type: "node", id: nodes.length + 1, lon, lat }) - 1]
        ).id,
    ),
    tags: { railway: "rail", ...tags },
  });
  const ways = [
    way(3, curve(10.3, 15), { maxspeed: "50 mph", tunnel: "yes" }),
    way(2, curve(10, 5), { "maxspeed:forward": "100", "maxspeed:backward": "120" }),
    way(1, curve(0, 5), { maxspeed: "160" }),
    way(4, [onCurve(0), ...curve(0.1, 4.9, 0.005), onCurve(5)], { maxspeed: "160" }),
    way(5, [onCurve(5), at(5.5, 0.4), at(6, 1)], { service: "siding", maxspeed: "30" }),
  ];
  const post = (km, position) => ({
    type: "node",
    id: 900 + km,
    lon: onCurve(km)[0],
    lat: onCurve(km)[1],
    tags: { railway: "milestone", "railway:position": position },
  });
  const relation = {
    type: "relation",
    id: 1,
    tags: { route: "railway", ref: "640" },
    members: ways.map(({ id }) => ({ type: "way", ref: id })),
  };
  const elements = [...nodes, post(1, "31.0"), post(14, "44,0"), ...ways, relation];
  const tags = (it) =>
    Object.entries(it.tags ?? {})
      .map(([k, v]) => `<tag k="${k}" v="${v}"/>`)
      .join("");
  const inner = (it) =>
    [
      ...(it.nodes ?? []).map((ref) => `<nd ref="${ref}"/>`),
      ...(it.members ?? []).map(({ ref }) => `<member type="way" ref="${ref}"/>`),
    ].join("");
  const xml = `<osm>${elements.map((it) => `<${it.type} id="${it.id}"${it.lat ? ` lat="${it.lat}" lon="${it.lon}"` : ""}>${inner(it)}${tags(it)}</${it.type}>`).join("")}</osm>`;
  for (const files of [{ "overpass.json": { elements } }, { "map.osm": xml }]) {
    const [line] = await imported(files);
    expect(
      line.speeds.map(({ from, to, limit, direction }) => [Math.round(from), Math.round(to), limit, direction]),
    ).toEqual([
      [30, 35, 160, undefined],
      [35, 40, 120, "increasing"],
      [35, 40, 100, "decreasing"],
      [40, 45, 80, undefined],
    ]);
    expect(line).toMatchObject({ id: "640", tunnels: [{ to: expect.closeTo(45, 1) }] });
    expect(line.speeds[3]).toMatchObject({ unofficial: true, source: "OpenStreetMap, way 3" });
    expect(line.remarks).toMatch(/hole of 30\d m/);
  }
});

test.each([
  ["track", "a.csv", TRACK],
  ["kilometre_points", "a.csv", posts([1, 1])],
  ["stations", "a.csv", "Estación;PK\nMora;89+545\n"],
  ["speeds", "a.csv", "PK desde;PK hasta;Vmax\n0;5;80\n"],
  ["speeds", "a.csv", "pk,dependencia,vmax,hora\n0,Norte,80,\n"],
  ["ltvs", "a.csv", "CODLINEA,PKINI,PKFIN,RESTRICCIONVELOCIDAD,VIAS\n010,1,2,30,A\n"],
  ["orders", "a.csv", "time,kind,train,pk_from,pk_to,speed\n"],
  ["roster", "a.csv", "driver,line,last_driven\n"],
  ["timetable", "a.csv", "Tren;Estación;Llegada;Salida\n1;Mora;;10:00\n"],
  ["aspects", "a.csv", "Fecha;Hora;Señal;Indicación\n"],
  ["recording", "a.csv", "time,speed,pk,train,driver\n2024-03-12T10:00:00Z,0,1,2,3\n"],
  ["sections", "a.json", SECTIONS],
  ["line", "a.yaml", "# Norte\nid: 7\nspeeds: []\n"],
  ["train", "a.json", { number: 1, type: 160 }],
  ["profile", "a.yaml", "timezone: UTC\ncolumns: { time: T }\n"],
  [undefined, "a.csv", "A,B\n1,2\n"],
  [undefined, "a.csv", "Fecha,Km,V1,Tipo\n2024-03-12 10:00:00,1,80,2100\n"],
  [undefined, "a.pdf", "%PDF-1.4"],
])("a file of %s is recognised by its content", async (kind, name, content) => {
  const [{ bytes }] = filesOf({ [name]: content });
  expect(await recogniseFile(bytes, name)).toBe(kind);
});
