import { order, testRule } from "../tester.ts";

const unequipped = (crew) => ({ train: { auxiliary: true, dead_man: false, crew } });
const far = { speed: 50, seconds: 4400, keep: (second) => second % 10 === 0 };

testRule(
  "auxiliary-stock",
  { rulebook: "rcf", orders: [], line: { speeds: [{ from: 0, to: 100, limit: 160 }] } },
  {
    valid: {
      "two in the cab": unequipped(2),
      "one in the cab, with all its equipment": { train: { auxiliary: true, crew: 1 }, run: { asfa: "on" } },
      "one in the cab, in its possession": { ...unequipped(1), orders: [order("possession")] },
      "61 km on a high-speed line": {
        ...unequipped(2),
        run: far,
        line: { speeds: [{ from: 0, to: 100, limit: 300 }] },
      },
    },
    invalid: {
      "one in the cab": { ...unequipped(1), finds: { cause: "crew", responsible: "operator" } },
      "61 km": { ...unequipped(2), run: far, finds: { cause: "distance", limit: 60, observed: 61.1 } },
    },
    lacks: {
      "no word of the crew": { ...unequipped(undefined), asks: /crew/ },
    },
  },
);
