import { expect, test } from "vitest";
import { timetableOf } from "../../../fixtures/network/recorders.ts";
import { reversed } from "../../../fixtures/network/way.ts";
import { textColumn } from "../../../model/samples.ts";
import { START } from "../assemble/support.ts";
import { against, checked, counted, dayOn, lineOf, notes, violations } from "./support.ts";

const STATIONS = [0.5, 3.1, 8.4, 10.9, 17.2, 21.3, 23.5, 30.4, 33.9];
const line = lineOf("A", 120, [0, 34.5], STATIONS, { rulebook: "rcf", default_regime: "BA" });
const way = [[line, 0.5, 33.9]];
const { moments, calls } = dayOn([way, reversed(way), way]);
const timetable = timetableOf(calls);
const shifted = (minutes, prefix = "") =>
  timetable.services.map(({ train, calls }) => ({
    train: prefix + train,
    calls: calls.map((call) => ({
      ...call,
      arrivalS: call.arrivalS + 60 * minutes,
      departureS: call.departureS + 60 * minutes,
    })),
  }));
const trainsOf = (results) => results.map(({ run }) => run.train);
const withServices = (services, more = {}) =>
  checked(counted(moments), { lines: [line], timetables: [{ ...timetable, services, ...more }] });

test("a late day is split into its trains, among others that run every half hour, and each gets its booked stops", () => {
  const results = withServices([...shifted(-4), ...shifted(-34, "8"), ...shifted(26, "9")]);
  expect(trainsOf(results)).toEqual(["100", "101", "102"]);
  expect(results.reduce((rows, { run }) => rows + run.samples.length, 0)).toBe(counted(moments).length);
  expect(results[1].reference.train).toMatchObject({
    origin: "A33.9",
    length: 100,
    stops: STATIONS.toReversed().map((pk) => ({ station: `A${pk}` })),
  });
  expect(notes(results, "timetable")[0]).toMatch(/train 100\. It was seen at 9 of its 9 booked stops.*delay of 4 min/);
  expect(violations(results)).toEqual([]);
});

test("a booked stop that was left out is found", () => {
  const without = { ...line, stations: line.stations.filter(({ pk }) => pk !== 17.2) };
  const { moments } = dayOn([[[without, 0.5, 33.9]]]);
  const results = checked(counted(moments), { lines: [line], timetables: [{ ...timetable, services: shifted(-3) }] });
  expect(results[0].judgement.findings).toMatchObject([
    { rule: "mandatory-stop", limit_source: "A17.2", pk_start: expect.closeTo(16.6, 0) },
  ]);
});

test("two trains that fit alike give no number", () => {
  const results = withServices([...shifted(-4), ...shifted(-5, "9")]);
  expect(trainsOf(results)).toEqual([null, null, null]);
  expect(notes(results, "timetable")[0]).toMatch("100, 9100");
});

test("services that do not run that day, or at that hour, name nothing", () => {
  const calendars = [{ weekdays: [6, 7], also: [], except: [] }];
  expect(
    trainsOf(
      withServices(
        timetable.services.map((service) => ({ ...service, calendar: 0 })),
        { calendars },
      ),
    ),
  ).toEqual([null]);
  expect(trainsOf(withServices(shifted(300)))).toEqual([null]);
});

test("an empty train is not taken for the stopping train that was due", () => {
  const { moments } = dayOn([way], { leftOut: 1 });
  const pk = Float64Array.from(moments, ({ km }) => km);
  expect(trainsOf(checked({ ...counted(moments, 1, 1), pk }, { lines: [line], timetables: [timetable] }))).toEqual([
    null,
  ]);
});

test("a train that runs past midnight belongs to the day before", () => {
  const startMs = Date.parse("2024-03-12T22:50:00Z");
  const night = dayOn([way], { startMs });
  const { services, ...rest } = timetableOf(night.calls);
  const tuesdays = {
    ...rest,
    calendars: [{ weekdays: [2], also: [], except: [] }],
    services: [{ ...services[0], calendar: 0 }],
  };
  const late = night.moments.map((moment) => ({ ...moment, timeMs: moment.timeMs + 15 * 60_000 }));
  expect(trainsOf(checked(counted(late), { lines: [line], timetables: [tuesdays] }))).toEqual(["100"]);
});

test("it settles which of two lines a day was on", () => {
  const twin = lineOf("B", 60, [0, 34.5], STATIONS, { rulebook: "rcf" });
  const results = checked(counted(moments), { lines: [twin, line], timetables: [timetable] });
  expect(against(moments, results)).toEqual({ placed: 1, wrong: 0 });
});

test("a recorded train number places a run of three stops", () => {
  const short = dayOn([[[line, 3.1, 10.9]]], { startMs: START });
  const samples = counted(short.moments);
  const numbered = { ...samples, train: textColumn(Array(samples.length).fill("100")) };
  expect(against(short.moments, checked(numbered, { lines: [line] })).placed).toBe(0);
  const results = checked(numbered, { lines: [line], timetables: [timetableOf(short.calls)] });
  expect(against(short.moments, results)).toEqual({ placed: 1, wrong: 0 });
});
