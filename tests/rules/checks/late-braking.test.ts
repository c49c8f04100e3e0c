import { testRule } from "../tester.ts";

// From 180 to 54 km/h at 0.7 m/s² takes 50 s and 1,625 m, so the curve starts at km 10.475.
const braking = (lateSeconds) => ({
  run: { from: 9.975 + 0.05 * lateSeconds, speed: { 0: 180, 10: 180, 60: 54, 70: 54 } },
});
testRule(
  "late-braking",
  {
    line: {
      speeds: [
        { from: 0, to: 12.1, limit: 200 },
        { from: 12.1, to: 100, limit: 54 },
      ],
    },
  },
  {
    valid: {
      "a signal that was thrown back": { rulebook: "pto", run: { event: { 30: "L3", 60: "L8" } } },
      "braking on the curve": braking(0),
      "braking just under 2 s late": braking(1.9),
    },
    invalid: {
      "braking just over 2 s late": {
        ...braking(2.1),
        finds: { kind: "advisory", observed: 2.1, cause: "line", details: { target_kmh: 54, target_pk: 12.1 } },
      },
      "not braking for an LTV": {
        run: { speed: 90, seconds: 40 },
        ltvs: [{ pk_from: 10.8, pk_to: 10.9, speed: 30 }],
        finds: { kind: "advisory", limit_source: "A" },
      },
      "not braking for a signal": {
        rulebook: "pto",
        run: { event: { 60: "L8" } },
        finds: { kind: "advisory", cause: "signal" },
      },
    },
    lacks: {
      "no position": { run: { pk: undefined }, asks: /position/ },
    },
  },
);
