import { expect, test } from "vitest";
import { FLAG } from "../../../model/channels.ts";
import {
  accounted,
  assemble,
  cells,
  changed,
  drive,
  flagged,
  kinds,
  knots,
  later,
  onlyRun,
  recording,
  START,
  said,
  speedAt,
  steady,
} from "./support.ts";

const PROFILE = knots("0:0 60:100 150:100 190:60 260:60 340:140 500:140 580:0 600:0");
const tachograph = drive(PROFILE, { vehicle: "100-012" });

/** A log on change, as ASFA keeps it, with a clock that is `aheadS` fast. */
function asfaLog(aheadS, more = {}) {
  const rows = [{ t: 0, speed: 0, asfa: "on", brake: "released" }];
  for (let t = 0.25; t <= 600; t += 0.5) {
    const speed = Math.round(speedAt(PROFILE, t));
    const event = { 200.25: "L1", 202.25: "acknowledge" }[t];
    if (event || Math.abs(speed - rows.at(-1).speed) >= 2) rows.push({ t, speed, event });
  }
  return recording(later(rows, aheadS), {
    name: "asfa.cls",
    traits: { onChange: true, equipmentBrakeOnly: true },
    ...more,
  });
}

const secondOf = (run, event) => (run.samples.time[cells(run, "event").indexOf(event)] - START) / 1000;

test.each([0, 12.4, -247, 3600 + 83])("a clock %d s ahead is found from the speed traces, and recorded", (aheadS) => {
  const logs = [recording(tachograph), asfaLog(aheadS)];
  const { runs, accounts } = assemble(logs);
  expect(runs).toMatchObject([{ vehicle: "100-012", sources: ["run.csv", "asfa.cls"] }]);
  expect(Math.abs(secondOf(runs[0], "L1") - 200.25)).toBeLessThan(0.3);
  expect(secondOf(runs[0], "acknowledge") - secondOf(runs[0], "L1")).toBeCloseTo(2);
  expect(said(runs[0], "clock-offset")).toMatch(/s were added to the clock of asfa.cls .* estimated/);
  expect(runs[0].samples.length).toBe(accounts[0].used + accounts[1].used);
  expect(assemble(logs.toReversed()).runs[0].id).toBe(runs[0].id);
});

test("the second log's rows get the first's speed and place, and the first's get the second's states", () => {
  const [run] = assemble([recording(tachograph), asfaLog(30)]).runs;
  const row = cells(run, "event").indexOf("L1");
  expect([run.samples.source[row], run.samples.speed[row], cells(run, "asfa")[row + 1]]).toEqual([1, 60, "on"]);
  expect(run.samples.pk[row]).toBeCloseTo(tachograph[200].pk, 1);
  expect(flagged(run, FLAG.derivedSpeed)).toContain(row);
  expect(run.traits.onChange).toBeUndefined();
});

test("a stated offset is used as it is", () => {
  const [run] = assemble([recording(tachograph), asfaLog(30, { settings: { clock_offset: -29 } })]).runs;
  expect(secondOf(run, "L1")).toBe(201.25);
});

test("steady speeds settle no offset, and the note says so", () => {
  const events = recording(
    later(steady(100, 300), 0.5).map(({ pk, ...row }) => row),
    { name: "bca.csv" },
  );
  const { runs } = assemble([recording(steady(100, 300)), events]);
  expect(runs).toHaveLength(1);
  expect(said(runs[0], "clock-offset")).toMatch("state its clock_offset");
});

test("a log of events alone is merged on its own clock", () => {
  const { runs } = assemble([recording([{ t: 90.5, event: "L1" }], { name: "events.csv" }), recording(tachograph)]);
  expect(runs.map((run) => secondOf(run, "L1"))).toEqual([90.5]);
});

test("logs of different journeys stay apart", () => {
  const other = drive(knots("0:160 300:200 600:30"), { pk: 70 });
  const { runs } = assemble([recording(tachograph), recording(other, { name: "other.csv" })]);
  expect(runs.map(kinds)).toEqual([[], ["not-merged"]]);
  const coupled = tachograph.map((row) => ({ ...row, vehicle: "100-013" }));
  expect(assemble([recording(tachograph), recording(coupled)]).runs).toHaveLength(2);
});

test("two journeys in files of one kind are never merged, however alike", () => {
  const faster = changed(tachograph, 400, 410, () => ({ speed: 143 }));
  expect(assemble([recording(tachograph), recording(faster)]).runs.map(kinds)).toEqual([[], ["not-merged"]]);
  expect(assemble([recording(tachograph), recording(later(tachograph, 3600))]).runs.map(kinds)).toEqual([[], []]);
});

test("where two logs disagree on the speed, its bounds take in both", () => {
  const other = changed(tachograph, 400, 439, () => ({ speed: 154 })).map(({ t, speed }) => ({ t, speed }));
  const [run] = assemble([recording(tachograph), recording(other, { name: "bca.csv" })]).runs;
  expect(said(run, "logs-disagree")).toBe("The speed is 140 km/h in run.csv and 154 in bca.csv.");
  const row = run.samples.time.indexOf(START + 420_000);
  expect([run.samples.speed_low[row], run.samples.speed_high[row]]).toEqual([140, 154]);
});

test("two downloads that overlap count their shared rows once", () => {
  const { runs, accounts } = assemble([recording(tachograph.slice(0, 400)), recording(tachograph.slice(350))]);
  expect(runs.map((run) => cells(run, "pk"))).toEqual([cells(onlyRun(tachograph), "pk")]);
  expect(accounts[1]).toMatchObject({ used: 201, duplicates: 50 });
  expect(accounted(accounts[1])).toBe(251);
});

test("a log that knows no train numbers is shared between the runs that it spans", () => {
  const twoTrains = tachograph.map((row) => ({ ...row, train: row.t < 170 ? "1" : "2" }));
  const { runs } = assemble([recording(twoTrains), asfaLog(30)]);
  expect(runs.map((run) => [run.train, run.sources.length, cells(run, "event").includes("L1")])).toEqual([
    ["1", 2, false],
    ["2", 2, true],
  ]);
});

test("a balise in both logs is one balise", () => {
  const [run] = assemble([recording(changed(tachograph, 200, 200, () => ({ event: "L1" }))), asfaLog(30)]).runs;
  expect(cells(run, "event").filter(Boolean)).toEqual(["L1", "acknowledge"]);
});

test("ASFA's released brake does not speak for the driver's beside a brake pipe", () => {
  const [run] = assemble([recording(tachograph.map((row) => ({ ...row, brake_pipe: 4.2 }))), asfaLog(0)]).runs;
  expect(cells(run, "brake")).not.toContain("released");
});
