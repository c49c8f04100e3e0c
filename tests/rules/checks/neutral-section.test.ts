import { testRule } from "../tester.ts";

const open = (from, to) => ({ run: { breaker: { 0: "closed", [from]: "open", [to]: "closed" } } });
testRule(
  "neutral-section",
  { rulebook: "nec-1997", line: { neutral_sections: [{ from: 10.4, to: 10.6 }] }, train: { length: 100 } },
  {
    valid: {
      "open a second more at each end": open(39, 61),
      "open exactly through it": open(40, 60),
      "PTO, until the tail is out": { ...open(40, 70), rulebook: "pto" },
    },
    invalid: {
      "opened a second late": { ...open(41, 60), finds: { pk_start: 10.4 } },
      "closed a second early": { ...open(40, 59), finds: { second: 59 } },
      "PTO, closed with the tail inside": { ...open(40, 69), rulebook: "pto", finds: { second: 69 } },
    },
    lacks: {
      "no breaker": { asks: /breaker/ },
      "no sample inside": { run: { breaker: "closed", keep: (second) => second % 35 === 0 }, asks: /breaks off/ },
    },
  },
);
