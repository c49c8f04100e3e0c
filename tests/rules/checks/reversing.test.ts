import { BAS, order, testRule } from "../tester.ts";

const back = (metres) => ({
  run: {
    speed: { 0: 36, 20: 0, 40: 0, 41: 3.6, [41 + metres]: 3.6, [42 + metres]: 0 },
    way: { 0: 1, 30: -1 },
    reverser: { 0: "forward", 30: "reverse" },
  },
});
const turn = (stood) => ({
  speed: { 0: 36, 20: 0, [20 + stood]: 0, [21 + stood]: 36, [30 + stood]: 36 },
  way: { 0: 1, 25: -1 },
});
testRule(
  "reversing",
  { rulebook: "nec-1997", run: BAS, orders: [] },
  {
    valid: {
      "4 m": back(4),
      "5 m": back(5),
      "by order": { ...back(50), orders: [order("reverse")] },
      "in a possession": { run: { ...back(50).run, regime: "EVB" } },
      "a change of cab": { run: { ...turn(200), reverser: "forward" } },
    },
    invalid: {
      "6 m": { ...back(6), finds: { limit: 5, observed: 6, regulator_code: "2.2.1.2" } },
      "rolling back with the reverser forward": { run: { ...turn(10), reverser: "forward" }, finds: { observed: 90 } },
    },
    lacks: {
      "neither reverser nor position": { run: { pk: undefined }, asks: /reverser/ },
      "a turn after a long stop, with no reverser": { run: turn(200), asks: /reverser/ },
      "no orders supplied": { ...back(50), orders: undefined, asks: /--orders/ },
    },
  },
);
