import { BAS, order, starting, testRule } from "../tester.ts";

testRule(
  "bca-switch",
  { rulebook: "nec-1997", run: BAS, orders: [] },
  {
    valid: {
      "on at the last second at rest": { run: { speed: starting(36), bca: { 0: "off", 30: "on" } } },
      "off by order": { run: { speed: starting(36), bca: { 0: "on", 20: "off" } }, orders: [order("bca_off")] },
    },
    invalid: {
      "off while moving, even by order": {
        run: { bca: { 0: "on", 60: "off" } },
        orders: [order("bca_off")],
        finds: { cause: "moving", observed: 36 },
      },
      "off while moving and running on is one finding": {
        run: { bca: { 0: "on", 60: "off" } },
        finds: { cause: "moving" },
      },
      "off with no order": {
        run: { speed: starting(36), bca: { 0: "on", 20: "off" } },
        finds: { cause: "off", second: 31 },
      },
    },
    lacks: {
      "no BCA state": { run: { regime: "BCA" }, asks: /bca/ },
    },
  },
);
