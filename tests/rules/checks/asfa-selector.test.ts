import { BAS, starting, testRule } from "../tester.ts";

const set = (type, asfa_selector) => ({ train: { type }, run: { asfa_selector } });
testRule(
  "asfa-selector",
  { rulebook: "nec-1997", run: BAS },
  {
    valid: {
      "type 110 on 1": set(110, 1),
      "type 100 on 2": set(100, 2),
      "type 80 on 2": set(80, 2),
      "type 70 on 3": set(70, 3),
      "wrong only while at rest": { train: { type: 70 }, run: { speed: starting(36), asfa_selector: { 0: 1, 20: 3 } } },
      "digital, type 110 on 120": { rulebook: "rcf", train: { type: 110 }, run: { asfa_type: 120 } },
    },
    invalid: {
      "type 100 on 1": { ...set(100, 1), finds: { limit: 2, observed: 1 } },
      "type 70 on 2": { ...set(70, 2), finds: { limit: 3 } },
      "stricter than needed, and perhaps held to a lower type": {
        train: { type: 160 },
        run: { asfa_selector: 2, speed: 109.9 },
        finds: { kind: "advisory" },
      },
      "stricter than needed, at the speed of a higher type": {
        train: { type: 160 },
        run: { asfa_selector: 2, speed: 110 },
        finds: { limit: 1, observed: 2 },
      },
      "on 3, at the speed of a type 80": {
        train: { type: 100 },
        run: { asfa_selector: 3, speed: 80 },
        finds: { limit: 2, observed: 3 },
      },
      "digital, type 120 on 140": {
        rulebook: "rcf",
        train: { type: 120 },
        run: { asfa_type: 140 },
        finds: { limit: 120, observed: 140 },
      },
    },
    lacks: {
      "no selector": { train: { type: 100 }, asks: /asfa_selector/ },
      "no type": { run: { asfa_selector: 1 }, asks: /type/ },
    },
  },
);
