import { BAS, order, testRule } from "../tester.ts";

testRule(
  "asfa-disconnected",
  { rulebook: "nec-1997", run: { ...BAS, asfa: { 0: "on", 60: "off" } }, orders: [] },
  {
    valid: {
      "by order": { orders: [order("asfa_off", 60)] },
      "while shunting": { run: { movement: "shunting" } },
      "at rest": { run: { speed: 0 } },
      "after an alarm": { run: { event: { 50: "alarm" } } },
      "under degraded BT": { rulebook: "rcf", run: { regime: "BT_DEGRADED" } },
    },
    invalid: {
      "with no order": { finds: { second: 60 } },
      "a second before the order": { orders: [order("asfa_off", 61)], finds: { second: 60 } },
      "on another train's order": { run: { train: "1" }, orders: [order("asfa_off", 0, { train: "2" })], finds: {} },
      "on yesterday's order": { orders: [order("asfa_off", -86_400)], finds: {} },
    },
    lacks: {
      "no ASFA state": { run: { asfa: undefined }, asks: /asfa/ },
      "no orders supplied": { orders: undefined, asks: /--orders/ },
    },
  },
);
