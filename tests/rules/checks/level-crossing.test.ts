import { testRule } from "../tester.ts";

const crossing = { line: { level_crossings: [{ id: "PN 11", pk: 11 }] } };

testRule(
  "level-crossing",
  { rulebook: "rcf", run: { event: { 10: "L9" }, seconds: 300 } },
  {
    valid: {
      "over it at 30": { ...crossing, run: { speed: { 0: 80, 10: 80, 50: 30, 300: 30 } } },
      "down to 25 somewhere, where the line does not list it": {
        run: { speed: { 0: 80, 10: 80, 60: 25, 100: 80, 300: 80 } },
      },
      "a protected one": { ...crossing, run: { speed: 120, event: { 10: "L4" } } },
    },
    invalid: {
      "over it at 31": { ...crossing, run: { speed: 31 }, finds: { limit: 30, observed: 31, limit_source: "PN 11" } },
      "never slowing": { run: { speed: 80 }, finds: { observed: 80 } },
      "never slowing, where the line has its crossings elsewhere": {
        line: { level_crossings: [{ pk: 30 }] },
        run: { speed: 80 },
        finds: { kind: "advisory" },
      },
    },
    lacks: {
      "the recording ends first": { run: { speed: 80, seconds: 40 }, asks: /ends/ },
    },
  },
);
