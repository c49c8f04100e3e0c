import { order, testRule } from "../tester.ts";

const loss = { 30: "bca_transmission_lost", 32: "release" };
const released = (speed) => ({ run: { speed, cab_target: 40, event: { ...loss, 60: "release" } } });
const restart = { run: { speed: { 0: 36, 32: 36, 60: 0, 100: 0, 110: 20 }, cab_target: 0, event: loss } };
const braked = (brake_percentage) => ({
  train: { brake_percentage },
  rulebook: { extends: "nec-1997", rules: { "bca-transmission-loss": { weak_brake_under_percentage: 100 } } },
});
testRule(
  "bca-transmission-loss",
  { rulebook: "nec-1997", run: { regime: "BCA" }, orders: [] },
  {
    valid: {
      "released just under 60": released(59.9),
      "released just under 80 with a strong brake": { ...released(79.9), ...braked(100) },
      "stopping, and moving again by order": { ...restart, orders: [order("resume", 80)] },
    },
    invalid: {
      "LZB under the RCF": { rulebook: "rcf", run: { cab_target: 0, event: loss }, finds: { cause: "ran-on" } },
      "released at 60 on a conventional line": {
        rulebook: "rcf",
        run: { speed: 60, cab_target: 30, event: loss },
        finds: { limit: 60 },
      },
      "released at 80": { ...released(80), finds: { limit: 80, observed: 80 } },
      "released just over 80": { ...released(80.1), finds: { limit: 80 } },
      "released at 60 with a weak brake": { ...released(60), ...braked(99), finds: { limit: 60 } },
      "not stopping for a target of 0": { run: { cab_target: 0, event: loss }, finds: { cause: "ran-on" } },
      "moving again with no order": { ...restart, finds: { cause: "restart" } },
    },
    lacks: {
      "no target": { run: { event: loss }, asks: /cab_target/ },
      "released at 70 with no word on the brake": { ...released(70), asks: /weak_brake_under_percentage/ },
    },
  },
);
