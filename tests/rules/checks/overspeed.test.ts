import { expect } from "vitest";
import { FLAG } from "../../../model/channels.ts";
import { at, BAS, order, testRule } from "../tester.ts";

const ltv = (more) => ({ ltvs: [{ pk_from: 10.2, pk_to: 10.4, speed: 36, ...more }] });
const byLetter = { line: { speeds: [{ from: 0, to: 100, limit: 160, by_type: { A: 180 } }] } };
const rcf = (kmh, seconds) => ({
  rulebook: "rcf",
  run: { asfa: "on", speed: { 0: 160, 9: 160, 10: kmh, [10 + seconds]: kmh, [11 + seconds]: 160 } },
});

/** Fifteen rises to `kmh` of 16 s each, with touches of 160 between them. */
const sawtooth = (kmh) =>
  Object.fromEntries(
    Array.from({ length: 15 }, (_, n) => [
      [20 * n, 160],
      [20 * n + 1, kmh],
      [20 * n + 17, kmh],
      [20 * n + 18, 160],
    ]).flat(),
  );
const saying = (text) => ({ sentence: { en: expect.stringContaining(text) } });
const unofficial = { from: 0, to: 100, limit: 30, unofficial: true, source: "OpenStreetMap" };

testRule(
  "overspeed",
  { line: { speeds: [{ from: 0, to: 100, limit: 160 }] } },
  {
    valid: {
      "a cab limit left over from ETCS": {
        rulebook: "rcf",
        run: { protection: { 0: "ERTMS_L1", 50: "ASFA" }, cab_limit: 40, speed: { 0: 36, 50: 36, 120: 90 } },
      },
      "a cab limit left over after the end of BCA": {
        run: { event: { 50: "bca_end" }, cab_limit: 40, speed: { 0: 36, 50: 36, 120: 90 } },
      },
      "NEC with only a cab limit to show BCA": {
        rulebook: "nec-1997",
        run: { cab_limit: 160, speed: 150 },
        verdict: "compliant",
      },
      "just under the limit": { run: { speed: 159.99 }, verdict: "compliant" },
      "at the limit": { run: { speed: 160 }, verdict: "compliant" },
      "over only by the rounding of a converted unit": { run: { speed: 160.5, traits: { slack: { speed: 0.8 } } } },
      "speeding up as the tail clears an LTV": {
        ...ltv({ pk_to: 10.5 }),
        train: { length: 100 },
        run: { speed: { 0: 36, 60: 36, 70: 60 } },
      },
      "speeding up as the head leaves a head-only LTV": {
        ...ltv({ pk_to: 10.5, head_only: true }),
        train: { length: 100 },
        run: { speed: { 0: 36, 50: 36, 70: 60 } },
      },
      "an LTV that ends as the train enters": ltv({ speed: 20, valid_to: at(20) }),
      "an LTV on another track": { ...ltv({ speed: 20, track: "2" }), run: { track: "1" } },
      "an LTV on another line": ltv({ speed: 20, line: "901" }),
      "a limit for the other direction": {
        line: {
          speeds: [
            { from: 0, to: 100, limit: 160 },
            { from: 0, to: 100, limit: 20, direction: "decreasing" },
          ],
        },
      },
      "a higher limit for its type letter": { ...byLetter, train: { type_letter: "A" }, run: { speed: 180 } },
      "one suspect sample": {
        run: { speed: { 0: 80, 49: 80, 50: 250, 51: 80, 120: 80 }, flags: { 50: FLAG.suspectSpeed, 51: 0 } },
        verdict: "compliant",
      },
      "slowing for an order that has just arrived": {
        orders: [order("speed", 20, { speed: 60 })],
        run: { speed: { 0: 120, 25: 120, 55: 58, 120: 58 } },
      },
      "bounds that are within the tolerance at worst": {
        rulebook: "rcf",
        run: { asfa: "on", speed: 158, speed_low: { 50: 155, 60: undefined }, speed_high: { 50: 164, 60: undefined } },
        verdict: "compliant",
      },
      "a short gap in which no train could reach the limit": {
        run: { keep: (second) => second <= 30 || second >= 45, flags: { 45: FLAG.unseen, 46: 0 } },
        verdict: "compliant",
      },
      "a silence of 60 s": { run: { keep: (second) => second <= 30 || second >= 90 } },
      "a long silence from a recorder that logs on change": {
        run: { keep: (second) => second % 120 === 0, traits: { onChange: true } },
      },
      "a long silence at rest": { run: { speed: 0, keep: (second) => second % 120 === 0 } },
      "ending on the table's last kilometre": {
        line: { speeds: [{ from: 10, to: 11.2, limit: 40 }] },
        verdict: "compliant",
      },
      "a cab limit left over from BCA": {
        rulebook: "nec-1997",
        run: { ...BAS, regime: { 0: "BCA", 50: "BAS" }, cab_limit: 40, speed: { 0: 36, 50: 36, 120: 90 } },
      },
    },
    invalid: {
      "an LTV at a single point": { ...ltv({ speed: 30, pk_from: 10.205, pk_to: 10.205 }), finds: { inferred: true } },
      "cruising at the limit is one finding": {
        run: { speed: sawtooth(161) },
        finds: { observed: 161, details: { times: 15, seconds: 240 } },
      },
      "RCF: tolerated excesses are told as one, with their total time": {
        rulebook: "rcf",
        run: { asfa: "on", speed: sawtooth(164) },
        finds: { kind: "advisory", ...saying("15 times, for 240 s in all") },
        verdict: "compliant",
      },
      "an unofficial limit": {
        line: { speeds: [unofficial] },
        finds: { kind: "advisory", limit_source: "OpenStreetMap", ...saying("unofficial source, OpenStreetMap") },
        verdict: "incomplete",
      },
      "an official limit above an unofficial one": {
        line: { speeds: [unofficial, { from: 0, to: 100, limit: 35 }] },
        finds: { limit: 35 },
      },
      "an LTV with a code": {
        ...ltv({ speed: 30, code: "000012345" }),
        finds: { limit_source: "A", details: { ltv_code: "000012345" }, ...saying("LTV 000012345 allowed") },
      },
      "an LTV that starts with the train too near to brake": {
        ...ltv({ speed: 30, valid_from: at(15) }),
        finds: { kind: "advisory", ...saying("too near to brake") },
      },
      "an LTV that starts well ahead of the train": {
        ...ltv({ speed: 30, pk_from: 10.8, pk_to: 11, valid_from: at(15) }),
        finds: { limit: 30 },
      },
      "an order that is ignored, from when the train could have braked": {
        orders: [order("speed", 20, { speed: 60 })],
        run: { speed: 120 },
        finds: { cause: "order", second: 64 },
      },
      "the least speed accuses": {
        run: { speed: 175, speed_low: 165, speed_high: 175 },
        finds: { observed: 165, ...saying("no less than 165") },
      },
      "a derived speed of format 1, beyond its error": {
        run: { speed: 170, flags: FLAG.derivedSpeed, traits: { slack: { speed: 3 } } },
        finds: { observed: 167, details: { derived_speed: true } },
      },
      "a short limit within a suspect position, which the speeds bridge": {
        ...ltv({ speed: 30 }),
        run: { flags: { 10: FLAG.suspectPosition, 60: 0 } },
        finds: { limit: 30 },
      },
      "a gap whose distance proves an excess": {
        run: {
          speed: { 0: 150, 30: 150, 50: 200, 90: 200, 110: 150, 120: 150 },
          keep: (second) => second <= 30 || second >= 110,
        },
        finds: { inferred: true, observed: 178 },
      },
      "a limit between two samples that the train had time to slow for": {
        ...ltv({ speed: 30, pk_from: 10.3, pk_to: 10.4 }),
        run: { speed: { 0: 50, 15: 50, 21: 30, 38: 30, 45: 50, 120: 50 }, keep: (second) => second % 60 === 0 },
        finds: { kind: "advisory", inferred: true },
      },
      "just over the limit": {
        run: { speed: 160.01 },
        finds: { cause: "line", limit: 160, observed: 160.01, severity: "low", regulator_code: "2.2.1.1" },
        verdict: "violations",
      },
      "two episodes, each by its peak": {
        run: { speed: { 0: 150, 20: 170, 40: 150, 60: 180, 80: 150 } },
        finds: [
          { second: 11, observed: 170, severity: "high" },
          { observed: 180, severity: "critical" },
        ],
      },
      "a suspect row does not break an episode": {
        run: { speed: 170, flags: { 50: FLAG.suspectSpeed, 51: 0 } },
        finds: { second: 0 },
      },
      "a gap does": {
        run: { speed: 170, keep: (second) => second < 20 || second > 100 },
        finds: [{ second: 0 }, { second: 101 }],
      },
      "from the head's entry to the tail's exit": {
        ...ltv({ speed: 30 }),
        train: { length: 100 },
        finds: { cause: "ltv", limit_source: "A", pk_start: 10.2, pk_end: 10.49 },
      },
      "too fast all through an LTV is not told as a matter of the tail": {
        ...ltv({ speed: 30 }),
        run: { speed: { 0: 36, 120: 48 } },
        train: { length: 100 },
        finds: { sentence: { en: expect.not.stringContaining("tail") } },
      },
      "an LTV that starts with the train inside": {
        ...ltv({ speed: 30, valid_from: at(30) }),
        finds: { kind: "advisory", second: 30 },
      },
      "the lower of two LTVs tells the finding": {
        ltvs: [
          { pk_from: 10.1, pk_to: 10.6, speed: 30 },
          { id: "B", pk_from: 10.4, pk_to: 10.3, speed: 20 },
        ],
        finds: { limit: 20, limit_source: "B", pk_start: 10.1 },
      },
      "an LTV between two samples": {
        ...ltv({ speed: 30 }),
        run: { speed: { 0: 36, 60: 40 }, keep: (second) => second % 60 === 0 },
        finds: { inferred: true, observed: 36 },
      },
      "an LTV with a condition": {
        ...ltv({ speed: 30, condition: "freight only" }),
        finds: { kind: "advisory", regulator_code: null, ...saying("“freight only”") },
        verdict: "incomplete",
      },
      "an LTV on one track, with the train's unknown": {
        ...ltv({ speed: 30, track: "2" }),
        finds: { kind: "advisory" },
        verdict: "incomplete",
      },
      "the track from the line's default": {
        ...ltv({ speed: 30, track: "2" }),
        line: { default_track: { increasing: "2", decreasing: "1" } },
        finds: { limit: 30 },
      },
      "an excess that depends on the position": {
        ...ltv({ speed: 40, pk_from: 10.5, pk_to: 12 }),
        run: { speed: { 0: 50, 33: 50, 34: 36, 120: 36 }, pk_error: 60 },
        finds: { kind: "advisory" },
      },
      "an LTV shorter than the position's error, crossed wholly too fast": {
        ...ltv({ speed: 30, pk_from: 10.5, pk_to: 10.55 }),
        run: { pk_error: 60 },
        finds: { inferred: true, limit: 30 },
      },
      "an unknown type letter": { ...byLetter, run: { speed: 170 }, finds: { kind: "advisory", limit: 160 } },
      "the tail is behind the head after a change of direction": {
        ...ltv({ speed: 40, pk_from: 10.45, pk_to: 10.6 }),
        train: { length: 100 },
        run: { speed: { 0: 36, 50: 36, 51: 0, 70: 0, 71: 36, 78: 36, 79: 50, 120: 50 }, way: { 0: 1, 60: -1 } },
        finds: { second: 79, limit: 40 },
      },
      "the train's slowest vehicle": {
        train: { type: 120, vehicles: [{ kind: "wagon", max_speed: 100 }] },
        run: { speed: 101 },
        finds: { cause: "train", limit: 100 },
      },
      "the cab's limit": { run: { speed: 100, cab_limit: { 0: 120, 60: 90 } }, finds: { cause: "cab", second: 60 } },
      "RCF: 5 over for 20 s": { ...rcf(165, 20), finds: { kind: "advisory" }, verdict: "compliant" },
      "RCF: 5 over for 21 s": { ...rcf(165, 21), finds: { article: "RCF 1.5.1.10, 2.1.4.4" } },
      "RCF: just over 5 for 2 s": { ...rcf(165.01, 2), finds: { observed: 165.01 } },
    },
    lacks: {
      "no position": { run: { pk: undefined }, asks: /position/, verdict: "incomplete" },
      "a suspect position": {
        ...ltv({ speed: 20 }),
        run: { flags: FLAG.suspectPosition },
        asks: /position/,
        verdict: "incomplete",
      },
      "every speed suspect": {
        run: { speed: 300, seconds: 20, flags: FLAG.suspectSpeed },
        asks: /no reliable speed/,
        verdict: "incomplete",
      },
      "beyond the speed table": { run: { from: 99.5 }, asks: /speed table/, verdict: "incomplete" },
      "a silence of 61 s, with an LTV in it": {
        ...ltv({ speed: 20 }),
        run: { keep: (second) => second <= 10 || second >= 71 },
        asks: /60 s/,
        verdict: "incomplete",
      },
      "a derived speed within its error of the limit": {
        run: { speed: 162, flags: FLAG.derivedSpeed, traits: { slack: { speed: 3 } } },
        asks: /derived/,
        verdict: "incomplete",
      },
      "bounds on both sides of the limit": {
        run: { speed: 150, speed_low: 150, speed_high: 161 },
        asks: /bounds/,
        verdict: "incomplete",
      },
      "a short gap with an LTV in it": {
        ...ltv({ speed: 40, pk_from: 10.35, pk_to: 10.4 }),
        run: { keep: (second) => second <= 30 || second >= 45, flags: { 45: FLAG.unseen, 46: 0 } },
        asks: /missing rows/,
        verdict: "incomplete",
      },
      "an order under another setting of the clock": {
        orders: [order("speed", 7000, { speed: 30, until: at(9000) })],
        run: { traits: { clockShiftsS: [7200] } },
        asks: /clock/,
        verdict: "incomplete",
      },
      "speeds in the wrong unit": {
        run: { quality: [{ kind: "speed-mismatch", message: "" }] },
        asks: /units/,
        verdict: "incomplete",
      },
      "BCA with no cab limit": {
        rulebook: "nec-1997",
        run: { regime: "BCA" },
        asks: /cab_limit/,
        verdict: "incomplete",
      },
      "NEC above 80 with no regime": {
        rulebook: "nec-1997",
        run: { speed: 81 },
        asks: /Above 80 km.h.*regime/,
        verdict: "incomplete",
      },
      "NEC at 80 with no regime lacks only a braking table": {
        rulebook: "nec-1997",
        run: { speed: 80 },
        asks: /braking_table/,
        verdict: "compliant",
      },
      "BAS above 140 with no ASFA state": {
        rulebook: "nec-1997",
        run: { ...BAS, asfa: undefined, speed: 141 },
        asks: /Above 140 km.h.*ASFA/,
        verdict: "incomplete",
      },
      "NAV above 60 in twilight": {
        rulebook: "nav-5-2-0-1",
        run: { speed: 70, propelling: 0, start: Date.parse("2024-05-14T19:38:00Z") },
        asks: /twilight/,
        verdict: "incomplete",
      },
    },
  },
);
