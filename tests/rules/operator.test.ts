import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { rulebookFileSchema } from "../../model/rulebook.ts";
import { validate } from "../../model/validate.ts";
import { describeRulebook } from "../../rules/catalogue.ts";
import { BAS, judged, testRule } from "./tester.ts";

const described = (file) =>
  describeRulebook(validate(rulebookFileSchema, { id: "ours", extends: "rcf", ...file }, "ours.yaml"), "ours.yaml");
const own = (kernel) => ({
  rulebook: { extends: "generic", new_rules: [{ id: "own", title: "Our rule", article: "SGS 4", ...kernel }] },
});
const rulesFound = (given) => judged(given).findings.map(({ rule, kind }) => `${rule} ${kind}`);

test("a file changes one figure and keeps the rest, sets a tolerance and switches a rule off", () => {
  const rules = {
    overspeed: { tolerance_kmh: 2, limits: { bas_with_asfa: { kmh: 180 }, bas_other_track: "off" } },
    doors: "off",
  };
  const rulebook = { extends: "nec-1997", rules };
  expect(rulesFound({ rulebook, run: { ...BAS, speed: 182, doors: "open" } })).toEqual(["overspeed advisory"]);
  expect(rulesFound({ rulebook, run: { ...BAS, speed: 183 } })).toEqual(["overspeed violation"]);
  expect(rulesFound({ rulebook, run: { ...BAS, speed: 150, asfa: "off" } })).toEqual(["overspeed violation"]);
  expect(rulesFound({ rulebook, run: { ...BAS, speed: 150, track: "2" } })).toEqual([]);
});

test("a file takes in a rule that its base lacks", () => {
  const { findings } = judged({
    rulebook: { extends: "generic", rules: { doors: { article: "SGS 9" } } },
    run: { doors: "open" },
  });
  expect(findings).toMatchObject([{ rule: "doors", article: "SGS 9", rulebook: "ours" }]);
});

test("the version changes with any change to the file, and only then", () => {
  const files = [{}, { title: "Ours" }, { rules: { doors: "off" } }, { rules: { overspeed: { tolerance_kmh: 4 } } }];
  expect(new Set(files.map((file) => described(file).version)).size).toBe(4);
  expect(described({ rules: { doors: "off" } }).version).toBe(described(files[2]).version);
});

test.each([
  [{ extends: "rgc" }, /ours.yaml, extends: there is no rulebook "rgc"/],
  [{ id: "rcf" }, /built-in/],
  [{ rules: { dors: "off" } }, /rules.dors: there is no rule/],
  [{ rules: { overspeed: "off" } }, /leave it on/],
  [{ rules: { overspeed: { tolerence_kmh: 3 } } }, /rules.overspeed: unknown setting "tolerence_kmh"/],
  [{ rules: { overspeed: { limits: { asfa: { kmh: "process.exit()" } } } } }, /limits.asfa.kmh.*Give a number/],
  [{ rules: { "brake-pipe-drop": { low_kmh: 10 } } }, /give its article and figures/],
  [{ new_rules: [{ id: "doors", title: "T", article: "A", ceiling: { kmh: 10 } }] }, /already a rule/],
  [{ new_rules: [{ id: "own", title: "T", article: "A" }] }, /exactly one of/],
  [
    { new_rules: [{ id: "own", title: "T", article: "A", when: { doors: "ajar" }, ceiling: { kmh: 10 } }] },
    /closed, open/,
  ],
])("%j is refused, with the place and the remedy", (file, message) => {
  expect(() => described(file)).toThrow(message);
});

test("every example in the manual is a sound rulebook", () => {
  const examples = [...readFileSync("docs/rulebooks.md", "utf8").matchAll(/```yaml\n(.*?)```/gs)];
  expect(examples.length).toBeGreaterThan(2);
  for (const [, yaml] of examples) expect(described(parse(yaml)).rules.length).toBeGreaterThan(0);
});

const nearStop = own({ ceiling: { kmh: 40, before: "stop", within_m: 200 } });
const nearStation = own({ ceiling: { kmh: 30, before: "station", within_m: 200 } });
const reservoir = own({ episode: { channel: "main_reservoir", at_least: 8, for_seconds: 10 } });
const horn = own({ deadline: { after: ["L9"], expect: "horn", within_seconds: 5 } });
const crossing = own({ at_event: { events: ["L9"], after_seconds: 10, channel: "speed", at_most: 30 } });
const stopping = (kmh) => ({ speed: { 0: 100, 30: 100, 40: kmh, 70: kmh, 80: 0, 90: 0 } });

testRule(
  "own",
  {},
  {
    valid: {
      "at 40 when 200 m from a stop": { ...nearStop, run: stopping(40) },
      "in good visibility": {
        ...own({ when: { visibility: "poor" }, ceiling: { kmh: 30 } }),
        run: { visibility: "good" },
      },
      "low for 10 s": { ...reservoir, run: { main_reservoir: { 0: 9, 20: 7, 31: 9 } } },
      "answered in 5 s": { ...horn, run: { event: { 30: "L9", 35: "horn" } } },
      "at 30 after the crossing's balise": { ...crossing, run: { speed: 30, event: { 30: "L9" } } },
    },
    invalid: {
      "at 41 when 200 m from a stop": {
        ...nearStop,
        run: stopping(41),
        finds: { limit: 40, observed: 41, article: "SGS 4", second: 58 },
      },
      "on the approach to a station": {
        ...nearStation,
        line: { stations: [{ name: "Mora", pk: 11 }] },
        finds: { pk_start: 10.8, pk_end: 10.99 },
      },
      "in poor visibility": {
        ...own({ kind: "advisory", when: { visibility: "poor" }, ceiling: { kmh: 30 } }),
        run: { visibility: { 0: "good", 50: "poor" } },
        finds: { kind: "advisory", second: 50 },
      },
      "low for 11 s": {
        ...reservoir,
        run: { main_reservoir: { 0: 9, 20: 7, 32: 9 } },
        finds: { limit: 8, observed: 7 },
      },
      "answered in 6 s": { ...horn, run: { event: { 30: "L9", 36: "horn" } }, finds: { observed: 6 } },
      "at 31 after the crossing's balise": {
        ...crossing,
        run: { speed: 31, event: { 30: "L9" } },
        finds: { observed: 31 },
      },
    },
    lacks: {
      "no such channel": { ...reservoir, asks: /main_reservoir/ },
      "no such state": { ...own({ when: { visibility: "poor" }, ceiling: { kmh: 30 } }), asks: /visibility/ },
      "no stations": { ...nearStation, asks: /stations/ },
    },
  },
);
