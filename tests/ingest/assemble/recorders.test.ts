import { expect, test } from "vitest";
import { describeRecorder } from "../../../ingest/assemble/recorders.ts";
import { missedDeadlines } from "../../../rules/journey/events.ts";
import { Journey } from "../../../rules/journey/journey.ts";
import { resolveRulebook } from "../../../rules/rulebooks/resolve.ts";
import { later, lineWith, onlyRun, runsOf, steady } from "./support.ts";

const withEvents = (rows, events) =>
  [
    ...rows.map((row) => ({ ...row, event: events[row.t] })),
    ...Object.entries(events).flatMap(([t, event]) =>
      rows.some((row) => row.t === Number(t)) ? [] : { t: Number(t), event },
    ),
  ].sort((a, b) => a.t - b.t);

test.each([
  ["a row every 5 s", steady(80, 300, { every: 5 }), {}, { steady: true, stepS: 5, eventStepS: 5, stampErrorS: 0 }],
  [
    "events on rows of their own",
    withEvents(steady(80, 300, { every: 5 }), { 12: "L1", 14: "acknowledge" }),
    {},
    { stepS: 5, eventStepS: 1 },
  ],
  [
    "stamps that jitter",
    steady(80).map((row) => ({ ...row, t: row.t + 0.1 * (row.t % 3) })),
    {},
    { steady: true, stampErrorS: 0.3 },
  ],
  [
    "a timeline of chosen moments",
    steady(80).filter(({ t }) => [0, 9, 46, 55, 109, 110].includes(t)),
    {},
    { steady: false, eventStepS: 1 },
  ],
  [
    "what the profile states",
    steady(80),
    { sampling_step: 2, stamp_error: 0.5, logs: ["override"] },
    { stepS: 2, stampErrorS: 0.5, logs: ["override"] },
  ],
])("the traits of %s", (_, rows, settings, traits) => {
  expect(onlyRun(rows, { settings }).traits).toMatchObject(traits);
});

test("an event in one run shows that its vehicle's recorder logs it, and no other's", () => {
  const trip = (vehicle, train, events) => withEvents(steady(80, 20, { vehicle, train }), events);
  const runs = runsOf([
    ...trip("A", "1", {}),
    ...later(trip("A", "2", { 5: "acknowledge" }), 100),
    ...later(trip("B", "3", {}), 200),
  ]);
  expect(runs.map(({ traits }) => traits.logs)).toEqual([["acknowledge"], ["acknowledge"], undefined]);
});

test("what a recorder can tell reads as sentences", () => {
  expect(describeRecorder(onlyRun(steady(80, 300, { every: 5 }))).map(({ en }) => en)).toEqual([
    "It writes a row every 5 s.",
    "An instant is known to 5 s.",
    "It is not known to log any event, so the absence of one proves nothing.",
  ]);
});

test.each([
  ["4 s at a step of 1 s", 1, { 10: "L1", 14: "acknowledge" }, {}, [undefined]],
  ["4 s at a step of 2 s", 2, { 10: "L1", 14: "acknowledge" }, {}, ["within-step"]],
  ["6 s at a step of 2 s", 2, { 10: "L1", 16: "acknowledge" }, {}, [undefined]],
  ["4 s under stamps that may be off", 1, { 10: "L1", 14: "acknowledge" }, { stamp_error: 0.5 }, ["within-step"]],
  ["no answer from a recorder that shows none", 1, { 10: "L1" }, {}, ["not-logged"]],
  ["no answer from a recorder that logs it", 1, { 10: "L1" }, { logs: ["acknowledge"] }, [undefined]],
  ["no answer where a row was lost", 1, { 49: "L1" }, { logs: ["acknowledge"] }, ["cut-short"]],
])("a deadline of 3 s, missed by %s", (_, every, events, settings, unproven) => {
  const run = onlyRun(
    withEvents(steady(80, 120, { every }), events).filter(({ t }) => t !== 51),
    { settings },
  );
  const journey = new Journey(run, { line: lineWith({}) }, resolveRulebook("generic").assumptions);
  const deadline = { after: journey.events("L1"), answers: journey.events("acknowledge"), withinSeconds: 3 };
  const missed = missedDeadlines(journey, { ...deadline, logged: journey.logs("acknowledge") });
  expect(missed.map((one) => one.unproven)).toEqual(unproven);
});
