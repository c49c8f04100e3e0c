import { expect, test } from "vitest";
import { pairEvents, sameEvent } from "../../../pipeline/judging/same-event.ts";

const at = (second) => new Date(Date.parse("2024-03-12T10:00:00Z") + second * 1000).toISOString();
const event = (id, from, to, more = {}) => ({
  id,
  rule: "overspeed",
  cause: "ltv",
  limit_source: "L-1",
  start: at(from),
  end: at(to),
  ...more,
});
const pairs = (...given) => pairEvents(...given).map(([a, b]) => `${a.id}>${b.id}`);

test.each([
  ["its start moves", [event("a", 40, 60)], [event("b", 10, 60)], ["a>b"]],
  ["it becomes two", [event("a", 0, 100)], [event("a", 0, 40), event("b", 60, 100)], ["a>a", "a>b"]],
  ["two become one", [event("a", 0, 40), event("b", 60, 100)], [event("c", 1, 100)], ["a>c", "b>c"]],
  ["an instant moves by a sampling step", [event("a", 10, 10)], [event("b", 15, 15), event("c", 13, 13)], ["a>c"]],
  ["another follows it at once", [event("a", 0, 60)], [event("a", 0, 60), event("b", 60, 90)], ["a>a"]],
  ["another comes a minute later", [event("a", 0, 20)], [event("b", 80, 90)], []],
  ["another LTV sets the limit", [event("a", 0, 20)], [event("b", 1, 20, { limit_source: "L-2" })], []],
  ["another cause", [event("a", 0, 20)], [event("b", 1, 20, { cause: "line", limit_source: null })], []],
  ["it is given a cause", [event("a", 0, 20, { cause: null })], [event("b", 0, 20)], ["a>b"]],
  [
    "one with a cause joins it",
    [event("a", 0, 20, { cause: null })],
    [event("a", 0, 20, { cause: null }), event("b", 0, 20)],
    ["a>a"],
  ],
  ["another rule", [event("a", 0, 20)], [event("b", 1, 20, { rule: "doors" })], []],
  [
    "neighbours that overlap keep their ids",
    [event("a", 0, 4), event("b", 1, 5)],
    [event("a", 0, 4), event("b", 1, 5), event("c", 50, 54)],
    ["a>a", "b>b"],
  ],
])("%s", (_, before, after, expected) => {
  expect(pairs(before, after)).toEqual(expected);
});

test("a clock that was moved by an hour is allowed for", () => {
  const [before, after] = [[event("a", 0, 20)], [event("b", 3600, 3620)]];
  expect([pairs(before, after), pairs(before, after, 3_600_000)]).toEqual([[], ["a>b"]]);
});

test("two findings alone are one event when they coincide", () => {
  expect([event("b", 30, 70), event("b", 70, 90)].map((it) => sameEvent(event("a", 40, 60), it))).toEqual([
    true,
    false,
  ]);
});
