import { BAS, order, starting, testRule } from "../tester.ts";

const authorised = (second) => ({
  run: { speed: starting(36), event: { [second]: "L8" } },
  orders: [order("pass_signal")],
});
const restart = { run: { speed: { 0: 36, 60: 36, 70: 0, 100: 0, 110: 20 }, event: { 60: "L8" } } };
testRule(
  "pass-procedure",
  { rulebook: "nec-1997", run: BAS, orders: [] },
  {
    valid: {
      "stopping 495 m before an authorised pass": authorised(80),
      "stopping at once after a pass at danger": {
        run: { speed: { 0: 36, 60: 36, 95: 0, 120: 0 }, event: { 60: "L8" } },
      },
      "moving again by order": { ...restart, orders: [order("resume", 90)] },
    },
    invalid: {
      "stopping 515 m before an authorised pass": { ...authorised(82), finds: { cause: "no-stop-first" } },
      "running on after a pass at danger": { run: { event: { 60: "L8" } }, finds: { cause: "ran-on" } },
      "moving again with no order": { ...restart, finds: { cause: "restart", second: 101 } },
    },
    lacks: {
      "no events": { asks: /event/ },
      "no orders supplied": { ...restart, orders: undefined, asks: /--orders/ },
      "the recording ends first": { run: { event: { 110: "L8" } }, asks: /ends/ },
    },
  },
);
