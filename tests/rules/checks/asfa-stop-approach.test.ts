import { BAS, testRule } from "../tester.ts";

const l7 = (speed, asfa_selector?) => ({ run: { speed, asfa_selector, event: { 30: "L7" } } });
testRule(
  "asfa-stop-approach",
  { rulebook: "nec-1997", run: BAS },
  {
    valid: {
      "just under 60": l7(59.9),
      "at 60": l7(60),
      "at 50 with selector 2": l7(50, 2),
      "at 35 with selector 3": l7(35, 3),
      "the PTO ignores the selector": { ...l7(60, 3), rulebook: "pto" },
    },
    invalid: {
      "RCF, selector 3, just over 35": { ...l7(35.1, 3), rulebook: "rcf", finds: { limit: 35 } },
      "the signal before was clear": {
        run: { speed: 120, event: { 2: "L3", 10: "L3", 50: "L7" } },
        finds: { kind: "advisory", responsible: "undetermined" },
      },
      "a crossing's L3 after a warning": {
        run: { speed: 100, event: { 2: "L1", 10: "L1", 20: "L3", 50: "L7" } },
        finds: { responsible: "driver" },
      },
      "just over 60": { ...l7(60.1, 1), finds: { limit: 60, observed: 60.1 } },
      "just over 50 with selector 2": { ...l7(50.1, 2), finds: { limit: 50 } },
      "just over 35 with selector 3": { ...l7(35.1, 3), finds: { limit: 35 } },
      "RCF, type 100, just over 50": { ...l7(50.1), rulebook: "rcf", train: { type: 100 }, finds: { limit: 50 } },
    },
    lacks: {
      "no balises": { asks: /balises/ },
    },
  },
);
