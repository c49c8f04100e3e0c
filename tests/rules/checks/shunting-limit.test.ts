import { order, testRule } from "../tester.ts";

const zone = (to) => ({ line: { shunting_zones: [{ from: 9, to }] } });
testRule(
  "shunting-limit",
  { rulebook: "pto", run: { movement: "shunting" }, orders: [] },
  {
    valid: {
      "ending just inside": zone(11.21),
      "ending at the limit": zone(11.2),
      "by order": { ...zone(11), orders: [order("shunt_beyond")] },
    },
    invalid: {
      "ending just beyond": { ...zone(11.19), finds: { pk_start: 11.2 } },
    },
    lacks: {
      "no movement channel": { run: { movement: undefined }, asks: /movement/ },
      "no zone here": { asks: /shunting_zones/ },
    },
  },
);
