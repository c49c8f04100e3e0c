import { order, testRule } from "../tester.ts";

const falling = (permille) => ({ line: { gradients: [{ from: 0, to: 100, permille: -permille }] } });
const rolling = { 0: 0, 20: 0, 120: 45 };
const left = { speed: rolling, reverser: "neutral", event: { 5: "stabled" } };

testRule(
  "runaway",
  { rulebook: "rcf", orders: [order("speed", 0, { speed: 300 })], ...falling(18) },
  {
    valid: {
      "driven away from where it was stabled": {
        run: { ...left, reverser: "forward", speed: { 0: 0, 20: 0, 50: 80, 120: 80 } },
      },
      "coasting with the reverser in neutral": { run: { speed: 80, reverser: { 0: "forward", 30: "neutral" } } },
      "creeping 3 m": { run: { ...left, speed: { 0: 0, 20: 0, 21: 3.6, 23: 3.6, 24: 0, 60: 0 } } },
    },
    invalid: {
      "into the buffers, where the slope is not known": {
        run: { ...left, speed: { ...rolling, 121: 0, 140: 0 } },
        line: { gradients: [] },
        finds: {},
      },
      "with nothing logged of the cab, and no slope known": {
        run: { ...left, reverser: undefined },
        line: { gradients: [] },
        finds: { kind: "advisory" },
        verdict: "incomplete",
      },
      "already rolling when the recording starts": {
        run: { speed: { 0: 10, 120: 60 }, cab: "none" },
        finds: { kind: "advisory" },
      },
      "downhill with the reverser in neutral": {
        run: left,
        finds: { regulator_code: "2.2.2", responsible: "undetermined", observed: 45 },
      },
      "with no cab active": { run: { speed: rolling, cab: "none" }, finds: {} },
      "on a line that gives no gradients": { run: left, line: { gradients: [] }, finds: {} },
      "with the reverser left in forward": { run: { ...left, reverser: "forward" }, finds: {} },
      "gently, to an ordinary stop, where the slope is not known": {
        run: { ...left, speed: { 0: 0, 20: 0, 60: 10, 100: 0, 120: 0 } },
        line: { gradients: [] },
        finds: { kind: "advisory" },
      },
      "found elsewhere": {
        run: { ...left, speed: 0, pk: { 0: 10, 100: 10.4 } },
        finds: { kind: "advisory", details: { metres: 400 } },
      },
    },
    lacks: {
      "hauled faster than the slope could": {
        run: { ...left, speed: { 0: 0, 20: 0, 50: 80, 120: 80 } },
        asks: /leading cab/,
      },
      "hauled uphill": { run: left, ...falling(-5), asks: /leading cab/ },
      "neither the reverser nor the cab": { asks: /reverser/ },
    },
  },
);
