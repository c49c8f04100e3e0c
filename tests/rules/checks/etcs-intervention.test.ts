import { order, testRule } from "../tester.ts";

const tripped = (event?) => ({
  speed: { 0: 72, 30: 72, 50: 0, 100: 0, 110: 20 },
  etcs_mode: { 0: "FS", 30: "TR", 60: "PT", 90: "SR" },
  event: event && { 30: event },
});
const resumed = [order("resume", 80)];

testRule(
  "etcs-intervention",
  { rulebook: "rcf", run: { protection: "ERTMS_L2", etcs_mode: "FS" }, orders: [] },
  {
    valid: {
      "full supervision": {},
      "a trip at the end of the authority is another rule's": { run: tripped("bca_stop_passed") },
    },
    invalid: {
      "a brake for the speed": {
        run: { event: { 30: "etcs_intervention" } },
        finds: { kind: "advisory", responsible: "driver", observed: 36 },
      },
      "a trip by an emergency stop": {
        run: tripped("etcs_emergency_stop"),
        orders: resumed,
        finds: { kind: "advisory", responsible: "infrastructure" },
      },
      "moving again with no order": { run: tripped(), finds: { cause: "restart", responsible: "driver" } },
    },
    lacks: {
      "no mode": { run: { etcs_mode: undefined }, asks: /etcs_mode/ },
    },
  },
);
