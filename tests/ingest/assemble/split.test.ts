import { describe, expect, test } from "vitest";
import { InputError } from "../../../model/errors.ts";
import {
  accounted,
  assemble,
  cells,
  changed,
  drive,
  kinds,
  knots,
  later,
  onlyRun,
  recording,
  runsOf,
  START,
  said,
  steady,
} from "./support.ts";

const trip = drive(knots("0:150 40:170 80:150 120:150"));
const shortHop = (more) => drive(knots("0:0 30:60 60:0"), more);
const lengths = (runs) => runs.map(({ samples }) => samples.length);

describe("whose rows", () => {
  test("a clean file is one run, with nothing to say and its columns shared", () => {
    const file = recording(steady(72));
    const { runs, accounts } = assemble([file]);
    expect(runs).toMatchObject([{ quality: [], sources: ["run.csv"], vehicle: null }]);
    expect(runs[0].samples.speed.buffer).toBe(file.samples.speed.buffer);
    expect(accounts).toEqual([file.account]);
  });

  test("interleaved vehicles are separate runs, each as if it had its own file", () => {
    const [a, b] = [steady(100, 60, { vehicle: "A" }), steady(80, 60, { vehicle: "B", pk: 40 })];
    expect(runsOf(a.flatMap((row, i) => [row, b[i]])).map(({ id }) => id)).toEqual([onlyRun(a).id, onlyRun(b).id]);
  });

  test("the run column wins over the train number", () => {
    const rows = changed(steady(100, 60, { run: "R1", train: "1" }), 30, 60, () => ({ train: "2" }));
    expect(onlyRun(rows)).toMatchObject({ name: "R1", train: "1" });
    expect(lengths(runsOf(rows.map(({ run, ...row }) => row)))).toEqual([30, 31]);
  });

  test("an empty train cell is its own vehicle's train, not that of the row above", () => {
    const rows = steady(100, 9).flatMap((row) =>
      ["A", "B"].map((vehicle) => ({ ...row, vehicle, train: row.t === 1 ? `T${vehicle}` : "" })),
    );
    expect(runsOf(rows).map(({ vehicle, train, samples }) => [vehicle, train, samples.length])).toEqual([
      ["A", "TA", 10],
      ["B", "TB", 10],
    ]);
  });

  test("an empty vehicle cell follows the row's train", () => {
    const rows = steady(100, 9).flatMap((row) =>
      ["1", "2"].map((train) => ({ ...row, train, vehicle: row.t ? "" : `V${train}` })),
    );
    expect(runsOf(rows).map(({ vehicle, samples }) => [vehicle, samples.length])).toEqual([
      ["V1", 10],
      ["V2", 10],
    ]);
  });

  test("a log written on change and listed newest first names each train below its rows", () => {
    const rows = steady(100, 9).map((row) => ({ ...row, train: { 0: "1", 4: "2" }[row.t] }));
    expect(runsOf(rows.toReversed()).map(({ id }) => id)).toEqual(runsOf(rows).map(({ id }) => id));
  });

  test("a change of line does not end a run", () => {
    const rows = steady(100, 60).map((row) => ({ ...row, line: { 5: "010", 40: "020" }[row.t] }));
    expect(runsOf(rows).map(({ line, samples }) => [line, samples.length])).toEqual([["010", 61]]);
  });

  test("with no speed and no position the file is refused", () => {
    expect(() => runsOf([{ t: 0, driver: "D-017" }])).toThrow(InputError);
    expect(() => runsOf([{ t: 0, driver: "D-017" }])).toThrow(/run.csv.*speed/);
  });
});

describe("order and duplicates", () => {
  test.each([
    ["newest first", trip.toReversed(), 0],
    ["every row twice", trip.flatMap((row) => [row, row]), 121],
    ["the whole file twice", [...trip, ...trip], 121],
    ["two downloads that overlap", [...trip.slice(0, 80), ...trip.slice(50)], 30],
    ["a late batch", [...trip.slice(0, 40), ...trip.slice(70), ...trip.slice(40, 70)], 0],
    ["the second half first", [...trip.slice(60), ...trip.slice(0, 60)], 0],
    ["shuffled", trip.map((_, i) => trip[(i * 37) % 121]), 0],
  ])("%s is the same run", (_, rows, duplicates) => {
    const { runs, accounts } = assemble([recording(rows)]);
    expect(runs.map(({ id, quality }) => [id, quality])).toEqual([[onlyRun(trip).id, []]]);
    expect(accounts[0]).toMatchObject({ used: 121, duplicates });
  });

  test("rows that share a time are kept in file order", () => {
    const rows = [{ t: 0, speed: 50 }, ...[52, 51, 53].map((speed) => ({ t: 1, speed })), { t: 2, speed: 54 }];
    expect(cells(onlyRun(rows), "speed")).toEqual([50, 52, 51, 53, 54]);
    expect(cells(onlyRun(rows.toReversed()), "speed")).toEqual([50, 52, 51, 53, 54]);
  });

  test("a brake applied, released and applied within one tick ends applied", () => {
    const rows = ["service", "released", "service"].map((brake) => ({ t: 0, speed: 50, brake }));
    expect(cells(onlyRun([...rows, { t: 1, speed: 49 }]), "brake").at(-1)).toBe("service");
  });

  test("with the seconds lost, identical rows are samples, unless one line came twice", () => {
    const file = recording(Array(40).fill({ t: 0, speed: 30 }), { traits: { timeStepS: 60 } });
    expect(assemble([file]).accounts[0].duplicates).toBe(0);
    file.samples.row[5] = file.samples.row[4];
    expect(assemble([file]).accounts[0].duplicates).toBe(1);
  });
});

describe("silences", () => {
  const arrival = shortHop().at(-1).pk;

  test("a long rest splits with nothing to say, and the profile sets how long", () => {
    const rows = [...shortHop(), ...later(shortHop({ pk: arrival }), 3600)];
    expect(runsOf(rows).map(kinds)).toEqual([[], []]);
    expect(kinds(onlyRun(rows, { settings: { idle_gap: 7200 } }))).toEqual([]);
  });

  test("200 s missing at speed is one run with a gap", () => {
    const run = onlyRun(steady(100, 400).filter(({ t }) => t < 100 || t > 300));
    expect(run.quality).toEqual([
      {
        kind: "gap",
        message: "Nothing was recorded for 202 s while the train moved 5.6 km.",
        message_es: "No se registró nada durante 202 s, mientras el tren recorría 5,6 km.",
        start: "2024-03-12T10:01:39.000Z",
        end: "2024-03-12T10:05:01.000Z",
      },
    ]);
  });

  test("a train that moved during a long silence is never two clean runs", () => {
    expect(runsOf([...shortHop(), ...later(shortHop({ pk: 60 }), 3600)]).map(kinds)).toEqual([["gap"]]);
    expect(runsOf([...shortHop(), ...later(shortHop({ pk: 60 }), 86_400)]).map(kinds)).toEqual([["gap"], ["gap"]]);
  });

  test("on change, an hour at a steady speed is no gap", () => {
    expect(kinds(onlyRun(steady(80, 7200, { every: 3600 }), { traits: { onChange: true } }))).toEqual([]);
  });
});

describe("clocks", () => {
  test.each([
    ["reset to 1990", (Date.parse("1990-01-01") - START) / 1000],
    ["set back half a minute", -30],
    ["set an hour ahead", 3600],
    ["leaping weeks", 21 * 86_400],
  ])("a clock %s gives a note and a split", (_, seconds) => {
    const runs = runsOf(changed(trip, 70, 120, ({ t }) => ({ t: t + seconds })));
    expect(lengths(runs)).toEqual([70, 51]);
    expect(runs.map(kinds)).toEqual([["clock-jump"], ["clock-jump"]]);
  });

  test("two power-ups that both restart the clock are not shuffled together", () => {
    const second = drive(knots("0:0 30:90 60:0"), { pk: shortHop().at(-1).pk });
    expect(lengths(runsOf([...shortHop(), ...second]))).toEqual([61, 61]);
  });

  test("one row with a wild time is set aside by its line number", () => {
    const { runs, accounts } = assemble([recording(changed(trip, 50, 50, () => ({ t: -1e9 })))]);
    expect(lengths(runs)).toEqual([120]);
    expect(accounts[0].setAside).toMatchObject([{ from: 52, to: 52 }]);
    expect(accounted(accounts[0])).toBe(121);
  });

  test("a stated offset is applied and recorded", () => {
    const run = onlyRun(trip, { settings: { clock_offset: -90.5 } });
    expect(run.samples.time[0]).toBe(START - 90_500);
    expect(said(run, "clock-offset")).toMatch("-90.5 s");
  });
});

describe("states", () => {
  const run = (rows, more) =>
    onlyRun(
      rows.map((row, t) => ({ t, speed: 100, ...row })),
      more,
    );

  test("states hold and measurements do not", () => {
    const held = run([
      {},
      { regime: "BA", track: "1", asfa_type: 160, brake_pipe: 5, event: "L1" },
      { speed: undefined },
    ]);
    expect(["regime", "track", "asfa_type", "brake_pipe", "event", "speed"].map((name) => cells(held, name))).toEqual([
      [null, "BA", "BA"],
      [null, "1", "1"],
      [null, 160, 160],
      [null, 5, null],
      [null, "L1", null],
      [100, 100, null],
    ]);
  });

  test("on change, measurements hold too, and a position only while at rest", () => {
    const held = run(
      [{ speed: 0, pk: 1, brake_pipe: 5 }, { speed: 72 }, { speed: undefined }, { speed: undefined, pk: 1.04 }],
      { traits: { onChange: true } },
    );
    expect(cells(held, "speed")).toEqual([0, 72, 72, 72]);
    expect(cells(held, "brake_pipe")).toEqual([5, 5, 5, 5]);
    expect(cells(held, "pk")).toEqual([1, 1, 1.02, 1.04]);
  });

  test.each([
    [{ regime: "BAS" }],
    [{ event: "bca_end" }],
    [{ event: "bca_transmission_lost" }],
    [{ bca: "off" }],
    [{ event: "unknown:cab_limit" }],
  ])("a cab limit ends at %o", (end) => {
    const held = run([{ regime: "BCA", cab_limit: 270 }, {}, end, {}, { cab_limit: 80 }]);
    expect(cells(held, "cab_limit")).toEqual([270, 270, null, null, 80]);
  });

  test("a cab limit written just before its regime stays", () => {
    expect(cells(run([{ regime: "BAS" }, { cab_limit: 270 }, { regime: "BCA" }]), "cab_limit")).toEqual([
      null,
      270,
      270,
    ]);
  });

  test("the next day keeps the equipment's states, but neither the driver nor the cab limit", () => {
    const first = changed(shortHop({ vehicle: "A", train: "1" }), 0, 0, () => ({
      asfa: "off",
      driver: "D-017",
      cab_limit: 80,
    }));
    const [, next] = runsOf([...first, ...later(shortHop({ vehicle: "A", train: "2" }), 86_400)]);
    expect([cells(next, "asfa")[0], next.driver, cells(next, "cab_limit")[0]]).toEqual(["off", null, null]);
  });

  test("numbers are rounded to their channel's places", () => {
    expect(run([{ speed: 99.7793, pk: 1.234_56 }]).samples).toMatchObject({
      speed: Float64Array.of(99.78),
      pk: Float64Array.of(1.2346),
    });
  });
});
