import { BAS, heldFor, order, starting, testRule } from "../tester.ts";

const authorised = (second) => ({
  run: { speed: starting(36), event: { [second]: "L8" } },
  orders: [order("pass_signal")],
});
const restart = { run: { speed: { 0: 36, 60: 36, 70: 0, 100: 0, 110: 20 }, event: { 60: "L8" } } };
const permissive = (seconds, more = {}) => ({
  rulebook: "rcf",
  line: { signals: [{ id: "106", pk: 10.6, permissive: true }] },
  run: { speed: heldFor(seconds), aspect: { [72 + seconds]: "parada" }, ...more },
});

testRule(
  "pass-procedure",
  { rulebook: "nec-1997", run: BAS, orders: [] },
  {
    valid: {
      "waiting 180 s at a permissive signal": permissive(180),
      "not waiting, before the text asked for it": permissive(10, { start: Date.parse("2019-12-09T10:00:00Z") }),
      "not waiting, as instructed": { ...permissive(10), orders: [order("resume", 70)] },
      "stopping at a maniobra autorizada": { run: { speed: heldFor(5), aspect: { 77: "rebase_autorizado" } } },
      "stopping 495 m before an authorised pass": authorised(80),
      "stopping at once after a pass at danger": {
        run: { speed: { 0: 36, 60: 36, 95: 0, 120: 0 }, event: { 60: "L8" } },
      },
      "moving again by order": { ...restart, orders: [order("resume", 90)] },
    },
    invalid: {
      "waiting 100 s at a permissive signal": { ...permissive(100), finds: { cause: "no-wait", limit: 180 } },
      "not stopping at a maniobra autorizada": {
        run: { aspect: { 60: "rebase_autorizado" } },
        finds: { cause: "no-stop-first" },
      },
      "running on past a signal that was thrown back": {
        run: { event: { 30: "L3", 60: "L8" } },
        finds: { cause: "ran-on" },
      },
      "a restart that only the counter shows": {
        run: { speed: { 0: 36, 60: 36, 70: 0, 120: 0 }, event: { 60: "L8" }, odometer: { 0: 0, 110: 200 } },
        finds: { cause: "restart", second: 110 },
      },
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
