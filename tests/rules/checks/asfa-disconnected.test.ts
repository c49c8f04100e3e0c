import { BAS, order, testRule } from "../tester.ts";

testRule(
  "asfa-disconnected",
  { rulebook: "nec-1997", run: { ...BAS, asfa: { 0: "on", 60: "off" } }, orders: [] },
  {
    valid: {
      "by order": { orders: [order("asfa_off", 60)] },
      "while shunting": { run: { movement: "shunting" } },
      "at rest": { run: { speed: 0 } },
      "to force the brake on": { run: { brake: { 0: "released", 55: "emergency" } } },
      "under degraded BT": { rulebook: "rcf", run: { regime: "BT_DEGRADED" } },
    },
    invalid: {
      "after an alarm": { run: { event: { 50: "alarm" } }, finds: { kind: "advisory", responsible: "equipment" } },
      "after a brake that nothing called for": {
        run: { brake: { 0: "released", 40: "emergency", 45: "released" }, brake_origin: "asfa" },
        finds: { kind: "advisory", cause: "failure" },
      },
      "after a brake for a balise": {
        run: { event: { 37: "L1" }, brake: { 0: "released", 40: "emergency", 45: "released" } },
        finds: { responsible: "driver" },
      },
      "after an alarm that had cleared": {
        run: { event: { 20: "alarm", 40: "L3" } },
        finds: { responsible: "driver" },
      },
      "with no order": { finds: { second: 60 } },
      "a second before the order": { orders: [order("asfa_off", 61)], finds: { second: 60 } },
      "on another train's order": { run: { train: "1" }, orders: [order("asfa_off", 0, { train: "2" })], finds: {} },
      "on yesterday's order": { orders: [order("asfa_off", -86_400)], finds: {} },
    },
    lacks: {
      "in a hauled unit": { run: { cab: "none" }, asks: /leading cab/ },
      "no ASFA state": { run: { asfa: undefined }, asks: /asfa/ },
      "no orders supplied": { orders: undefined, asks: /--orders/ },
    },
  },
);
