import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../../model/channels.ts";
import { channel, content, kinds, lines, read } from "../read-support.ts";

const second = (k) => new Date(Date.UTC(2024, 2, 25, 10, 0, k)).toISOString();
/** Rows a second apart, with the given cells after the time. */
const table = (headings, ...rows) => lines(`time;${headings}`, ...rows.map((row, k) => `${second(k)};${row}`));

test("every channel is read under its own name", async () => {
  const cells = {
    ...Object.fromEntries(NUMBER_NAMES.map((name) => [name, 7])),
    ...Object.fromEntries(CODE_NAMES.map((name) => [name, CODE_CHANNELS[name].at(-1)])),
    ...Object.fromEntries(TEXT_NAMES.map((name) => [name, "x"])),
  };
  const recording = await read(table(Object.keys(cells).join(";"), Object.values(cells).join(";")));
  expect(content(recording)).toMatchObject(
    Object.fromEntries(Object.entries(cells).map(([name, cell]) => [name, [cell]])),
  );
});

test("any number is read exactly as JavaScript reads it", async () => {
  const numbers = fc.sample(fc.tuple(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.nat(14)), {
    seed: 1,
    numRuns: 2000,
  });
  const texts = numbers.map(([value, places]) => value.toFixed(places));
  const { samples } = await read(table("lat", ...texts));
  expect([...samples.lat]).toEqual(texts.map(Number));
});

describe("units", () => {
  test.each([
    ["Speed [mph]", "speed", 160.9344],
    ["vel_m_s", "speed", 360],
    ["Velocidad en cm/s", "speed", 3.6],
    ["speedKmh", "speed", 100],
    ["pk (m)", "pk", 0.1],
    ["Miles", "odometer", 160934.4],
    ["TFA (bar)", "brake_pipe", 101.971621],
    ["main_reservoir_kPa", "main_reservoir", 1.019716],
  ])("100 under %s", async (heading, name, value) => {
    expect(channel(await read(table(heading, 100)), name)).toEqual([value]);
  });

  test("may be in a row under the header", async () => {
    expect(channel(await read(lines("time;speed", ";(mph)", `${second(0)};100`)), "speed")).toEqual([160.9344]);
  });

  test("leave half the recorded step as slack", async () => {
    expect((await read(table("speed_mph", 50, 50.5))).traits.slack.speed).toBeCloseTo(0.0804672, 9);
    expect((await read(table("speed", 50))).traits.slack).toBeUndefined();
  });

  test("that do not fit are refused", async () => {
    await expect(read(table("v", 5), { columns: { speed: { column: "v", unit: "psi" } } })).rejects.toThrow(
      /not a unit of speed.*mph/,
    );
    await expect(read(table("speed", "50 mph"))).rejects.toThrow(/"50 mph" is not a number of km\/h/);
  });
});

describe("a mark before three digits", () => {
  test.each([
    ["odometer", ["999,5", "1.002", "1.030,5"], [999.5, 1002, 1030.5]],
    ["odometer", ["0.500", "1.002"], [0.5, 1.002]],
    ["pk", ["84,413", "1.002"], [84.413, 1.002]],
    ["pk", ["999.97", "1,000", "1,000.03"], [999.97, 1000, 1000.03]],
  ])("is settled by the other cells: %s %j", async (name, cells, values) => {
    expect(channel(await read(table(name, ...cells)), name)).toEqual(values);
  });

  test("is refused where nothing settles it, until the profile does", async () => {
    await expect(read(table("odometer", 980, "1.002"))).rejects.toThrow(/line 3.*ambiguous.*decimal/);
    expect(channel(await read(table("odometer", 980, "1.002"), { decimal: "," }), "odometer")).toEqual([980, 1002]);
  });
});

describe("cells that cannot be read", () => {
  test("a measurement is left empty, with a note, and the row is kept", async () => {
    const recording = await read(table("pk;speed", "1;80", "2;#DIV/0!", "3;82"));
    expect(content(recording)).toMatchObject({ pk: [1, 2, 3], speed: [80, null, 82] });
    expect(recording.quality[0].message).toMatch(/1 cell .* "#DIV\/0!" on line 3/);
  });

  test("a state or a setting is refused, and never taken as unchanged", async () => {
    await expect(read(table("speed;brake", "1;released", "1;B7"))).rejects.toThrow(/line 3, column "brake": "B7"/);
    await expect(read(table("cab_limit", 200, 200, "2O0"))).rejects.toThrow(/line 4/);
    await expect(read(table("speed;propelling", "1;-1"))).rejects.toThrow(/"-1" is not a value/);
  });

  test("dashes on a display end its value, and an empty cell does not", async () => {
    const recording = await read(table("speed;cab_limit", "1;80", "1;", "1;---"));
    expect(channel(recording, "event")).toEqual([null, null, "unknown:cab_limit"]);
  });

  test("a dash in a state is noted", async () => {
    expect(kinds(await read(table("speed;brake", "1;released", "1;-")))).toEqual(["unreadable-cell"]);
  });

  test("a column that only has a usual heading is left out, with a note", async () => {
    const recording = await read(table("speed;freno", "1;3,5"));
    expect([recording.samples.brake, kinds(recording)]).toEqual([undefined, ["unreadable-column"]]);
  });
});

describe("finding the columns", () => {
  test("a limit of unknown kind is not the cab's, and a length is not a longitude", async () => {
    const recording = await read(table("speed;limit;Límite;speed_min;Longitud;brake (%)", "80;60;60;1;200;30"));
    expect(Object.keys(content(recording)).sort()).toEqual(["speed", "time"]);
  });

  test("two candidates need a choice", async () => {
    const both = table("Velocidad;GPS speed", "80;81");
    await expect(read(both)).rejects.toThrow(/both "Velocidad" and "GPS speed" could be the speed/);
    expect(channel(await read(both, { ignore: ["gps speed"] }), "speed")).toEqual([80]);
  });

  test("a missing one is refused with those that are there", async () => {
    await expect(read(table("speed", 1), { columns: { pk: "Km" } })).rejects.toThrow(/no column "Km".*"time", "speed"/);
    await expect(read(table("driver", "D-1"))).rejects.toThrow(/speed or a position/);
    await expect(read("when,speed\n1,2\n")).rejects.toThrow(/recognised as the time.*"when", "speed"/);
  });
});

describe("coordinates", () => {
  test.each([
    ["lat;lon", "4030.0000;-0042.0000"],
    ["lat;lon", "4030,000N;00042,000W"],
    ["lat;NS;lon;EW", "4030.000;N;00042.000;W"],
    ["latitud;longitud", "40° 30.0′ N;0º 42' O"],
    ["lat;lon", "N40 30 00;W0 42 0.0"],
    ["lat;lon", "40.5 N;0.7 W"],
    ["lat;lon", "40:30:00;-0:42:00"],
  ])("%s as %s", async (headings, cells) => {
    expect(content(await read(table(headings, cells)))).toMatchObject({ lat: [40.5], lon: [-0.7] });
  });

  test("one wild fix does not turn degrees into minutes", async () => {
    const recording = await read(table("lat;lon", "40.5;-3.7", "4030;-342", "40.6;-3.7"));
    expect([channel(recording, "lat"), kinds(recording)]).toEqual([[40.5, 4030, 40.6], []]);
  });

  test("whole numbers that are not minutes get a note, whose advice works", async () => {
    const file = table("lat;lon", "405000000;-37000000");
    expect((await read(file)).quality[0].message).toContain("scale: 0.0000001");
    const columns = { lat: { scale: 0.0000001 }, lon: { scale: 0.0000001 } };
    expect(content(await read(file, { columns }))).toMatchObject({ lat: [40.5], lon: [-3.7] });
  });
});

test.each([
  [
    "position_type",
    "fix_quality",
    ["NARROW_INT3", "SINGLE", "PROPAGATED", "NONE"],
    ["precise", "satellite", "estimated", "none"],
  ],
  ["GPS quality", "fix_quality", [4, 1, 6, 0], ["precise", "satellite", "estimated", "none"]],
  ["fixType", "fix_quality", [3, 1, 0], ["satellite", "estimated", "none"]],
  ["HDOP;accuracy", "fix_error", ["1;12"], [12]],
  ["HDOP", "fix_error", ["1,2"], [6]],
  ["BOCINA", "horn", [1, 0, "SÍ"], ["on", "off", "on"]],
  ["Cabina activa", "cab", ["A", "Cabina 2", 0], ["1", "2", "none"]],
  ["Tracción (%)", "traction", [80, 0], [80, 0]],
  ["Manipulador", "traction", ["T3", "deriva", "freno", "ID"], [3, 0, -1, 0]],
  ["Vel. prefijada", "preset_speed", [140], [140]],
  ["Presión cilindros de freno (kPa)", "brake_cylinder", ["196,1330"], [2]],
  ["Velocidad de liberación", "cab_release", [15], [15]],
  [
    "Baliza",
    "event",
    ["L1 - L7", "L7 y L8", "l1+l8", "L8/rebase", "L1 - obras"],
    ["L1+L7", "L7+L8", "L1+L8", "L8+override", "L1 - obras"],
  ],
])("%s is read as %s", async (heading, name, cells, values) => {
  expect(channel(await read(table(`speed;${heading}`, ...cells.map((cell) => `80;${cell}`))), name)).toEqual(values);
});

test("a profile says what a compound label means, without naming the column", async () => {
  const profile = { columns: { event: { values: { "L1 - L7": "L8+override" } } } };
  expect(channel(await read(table("speed;evento", "9;L1 - L7"), profile), "event")).toEqual(["L8+override"]);
});

test("a handle or a cab in a form of its own is left out, and refuses no file", async () => {
  const recording = await read(table("speed;traction;cab;cabina", "80;1;1;1", "80;serie;M7;2"));
  expect([Object.keys(content(recording)), kinds(recording)]).toEqual([
    ["speed", "time"],
    ["unreadable-column", "unreadable-column"],
  ]);
});

test("names lose what a spreadsheet did to them", async () => {
  const recording = await read(table("speed;line;track;train;aspect", "1;10;II;2100.0;Anuncio de parada"));
  expect(content(recording)).toMatchObject({
    line: ["010"],
    track: ["2"],
    train: ["2100"],
    aspect: ["anuncio_parada"],
  });
});

test("a profile gives constants, meanings and scales, and more for some files", async () => {
  const profile = {
    constants: { vehicle: "100-012", regime: "bca" },
    columns: {
      speed: { column: "V", scale: 0.1 },
      brake: { column: "B", values: { 0: "released", U: "emergency", x: "" } },
    },
    files: [{ match: "*_ASFA.c?v", clock_offset: 4, on_change: true, constants: { regime: "BAS" } }],
  };
  const file = table("V;B", "805;0", "800;u", "790;x");
  const plain = await read(file, profile);
  expect(content(plain)).toMatchObject({ speed: [80.5, 80, 79], brake: ["released", "emergency", null] });
  expect([channel(plain, "regime")[2], plain.settings]).toEqual(["BCA", {}]);
  const asfa = await read(file, profile, { name: "logs/7_asfa.csv" });
  expect([channel(asfa, "regime")[0], channel(asfa, "vehicle")[0]]).toEqual(["BAS", "100-012"]);
  expect([asfa.settings, asfa.traits]).toEqual([{ clock_offset: 4 }, { onChange: true }]);
});

describe("distance", () => {
  const rows = (distanceAt) => Array.from({ length: 40 }, (_, k) => `72;${distanceAt(k)}`);
  const last = (recording) => channel(recording, "odometer").at(-1);

  test("for each row becomes a total when its sum agrees with the speed", async () => {
    const recording = await read(table("speed;distance", ...rows(() => 20)));
    expect([last(recording), kinds(recording)]).toEqual([800, ["distance-per-row"]]);
  });

  test("that is a total stays as it is, also across a reset", async () => {
    const recording = await read(table("speed;distance", ...rows((k) => (k < 20 ? 9000 + k * 20 : k * 20))));
    expect([last(recording), kinds(recording)]).toEqual([780, []]);
  });

  test("is run once by a row that is there twice, and upwards when the newest row is first", async () => {
    const [header, ...body] = table("d", 1, 2, 3).trim().split("\n");
    const perRow = { columns: { odometer: { column: "d", per_row: true } } };
    expect(channel(await read(lines(header, ...body.flatMap((row) => [row, row])), perRow), "odometer")).toEqual([
      1, 1, 3, 3, 6, 6,
    ]);
    expect(channel(await read(lines(header, ...body.toReversed()), perRow), "odometer")).toEqual([6, 3, 1]);
  });

  test("in doubt is refused", async () => {
    await expect(read(table("speed;distance", ...rows((k) => (k * 0.02).toFixed(2))))).rejects.toThrow(/Give its unit/);
    await expect(read(table("x;distance", ...rows((k) => 20 + (k % 2))))).rejects.toThrow(/per_row/);
  });
});

describe("the account of rows", () => {
  const row = (k, rest = "1.5;150") => `${second(k)};${rest}`;
  const five = [0, 1, 2, 3, 4].map((k) => row(k));

  test("gives each row that is not used its line and reason", async () => {
    const odd = [";;", "Power-up", "TIME;pk;speed", "soon;1.5;150", row(5, "150"), row(6, "1;5;150"), "Total;9;900"];
    const recording = await read(`${lines("Unit 100-012", "time;pk;speed", ...five, ...odd)}${second(7).slice(0, 15)}`);
    expect(recording.account).toMatchObject({ rows: 14, used: 5, duplicates: 0 });
    expect(recording.account.setAside.map(({ from, reason }) => `${from} ${reason}`)).toEqual([
      "1 title above the header",
      "8 empty row",
      "9 text between the rows",
      "10 repeated header",
      "11 no readable time",
      "12 fewer cells than the header",
      "13 more cells than the header",
      "14 text between the rows",
      "15 last line cut short",
    ]);
    expect(recording.quality[0].message).toMatch(/^4 rows could not be read; the first is line 11/);
  });

  test("a last line cut inside its last cell is not a sudden stop", async () => {
    const upTo = (speed) => read(lines("time;pk;speed", ...five) + row(5, `1.5;${speed}`));
    expect((await upTo(15)).account.setAside).toEqual([
      { from: 7, to: 7, reason: "last line cut short", reason_es: "última línea cortada", lost: true },
    ]);
    expect((await upTo(99)).account.setAside).toEqual([]);
  });

  test("a second header with the columns moved is refused", async () => {
    await expect(read(lines("time;pk;speed", ...five, "time;speed;pk", row(5)))).rejects.toThrow(
      /line 7: a second header/,
    );
  });

  test("decimal commas between commas are refused", async () => {
    await expect(read(lines("time,speed", `${second(0)},80,5`))).rejects.toThrow(
      /3 cells and the header has 2.*decimal commas/,
    );
  });
});

test("a column headed ASFA is the balises when it holds them, and the switch when it does not", async () => {
  const file = (...cells) => lines("time,speed,ASFA", ...cells.map((cell, k) => `2024-03-12T10:00:0${k}Z,60,${cell}`));
  expect((await read(file("", "L1", "L7 y L8"))).samples.event.values).toEqual(["", "L1", "L7+L8"]);
  expect((await read(file("on", "", "off"))).samples.event).toBeUndefined();
});
