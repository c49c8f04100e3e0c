import { BAS, LOGGING, testRule } from "../tester.ts";

const l1 = (second) => ({ run: { event: { 30: "L1", [second]: "acknowledge" } } });
testRule(
  "asfa-acknowledge",
  { rulebook: "nec-1997", run: { ...BAS, ...LOGGING } },
  {
    valid: {
      "an L4 on analogue ASFA": { rulebook: "rcf", run: { asfa_selector: 1, event: { 30: "L4" } } },
      "under ETCS": { rulebook: "rcf", run: { regime: undefined, protection: "ERTMS_L2", event: { 30: "L1" } } },
      "after 2.9 s": l1(32.9),
      "after 3 s": l1(33),
      "under BCA": { run: { regime: "BCA", event: { 30: "L1" } } },
      "an L2 on a train of type 160": { rulebook: "rcf", train: { type: 160 }, run: { event: { 30: "L2" } } },
      "3 s from the second of a pair": {
        rulebook: "rcf",
        run: { event: { 30: "L10", 30.5: "L11", 33.5: "acknowledge" } },
      },
    },
    invalid: {
      "the button is not logged, but ASFA brakes as the time runs out": {
        run: { traits: {}, event: { 30: "L1" }, brake: { 0: "released", 33: "emergency" }, brake_origin: "asfa" },
        finds: { second: 30 },
      },
      "the balise of a speed restriction, printed L1+L8": { run: { event: { 30: "L1+L8" } }, finds: { second: 30 } },
      "after 3.1 s": { ...l1(33.1), finds: { limit: 3, observed: 3.1, second: 30, responsible: "driver" } },
      never: { run: { event: { 30: "L1", 60: "L1", 61: "acknowledge" } }, finds: { observed: null } },
      "an L2 on a train of type 200": {
        rulebook: "rcf",
        train: { type: 200 },
        run: { event: { 30: "L2" } },
        finds: { limit: 3 },
      },
      "with no regime it may have been under BCA": {
        run: { regime: undefined, event: { 30: "L1" } },
        finds: { kind: "advisory" },
      },
    },
    lacks: {
      "an excerpt that lists only some presses": {
        run: {
          event: { 30: "L1", 31: "acknowledge", 70: "L1" },
          keep: (second) => [0, 12, 30, 31, 48, 70, 81, 97, 120].includes(second),
        },
        asks: /not known to log/,
      },
      "the button is not logged": { run: { traits: {}, event: { 30: "L1", 60: "L1" } }, asks: /not known to log/ },
      "the button is not logged, and the brake is the driver's": {
        run: { traits: {}, event: { 30: "L1" }, brake: { 0: "released", 33: "emergency" }, brake_origin: "driver" },
        asks: /not known to log/,
      },
      "on the next row of a recorder that samples every 5 s": {
        run: { event: { 30: "L1", 35: "acknowledge" }, keep: (second) => second % 5 === 0 },
        asks: /samples too seldom/,
      },
      "no balises": { asks: /balises/ },
      "the recording ends first": { run: { event: { 118: "L1" } }, asks: /ends or breaks off/ },
      "the deadline runs into a gap": {
        run: { event: { 30: "L1" }, keep: (second) => second < 32 || second > 100 },
        asks: /ends or breaks off/,
      },
      "the seconds are lost": { run: { event: { 30: "L1" }, traits: { timeStepS: 60 } }, asks: /seconds/ },
    },
  },
);
