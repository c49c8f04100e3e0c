import { at, order, testRule } from "../tester.ts";

const authority = (more = {}) => ({ orders: [order("movement_authority", 0, { pk_from: 10, pk_to: 11.2, ...more })] });
testRule(
  "movement-authority",
  { rulebook: "nav-5-2-0-1", orders: [] },
  {
    valid: {
      "ending just short of its end": authority({ pk_to: 11.21 }),
      "ending at its end": authority(),
      "in a shunting zone": { line: { shunting_zones: [{ from: 9, to: 12 }] } },
      "BTV on its own track": { rulebook: "rcf", run: { regime: "BTV", track: "1" } },
      "nominal BT": { rulebook: "rcf", run: { regime: "BT" } },
      "in its own possession": {
        rulebook: "nec-1997",
        run: { regime: "EVB", train: "T1" },
        orders: [order("possession", 0, { train: "T1", pk_from: 9, pk_to: 12 })],
      },
    },
    invalid: {
      "a special vehicle with no possession": {
        ...authority(),
        train: { special_vehicle: true },
        finds: { second: 0 },
      },
      "just beyond its end, with the tail inside": {
        ...authority({ pk_to: 11.19 }),
        train: { length: 200 },
        finds: { pk_start: 11.2 },
      },
      "after its hours": { ...authority({ until: at(100) }), finds: { second: 100, observed: 200 } },
      "on another track": { ...authority({ track: "2" }), run: { track: "1" }, finds: { second: 0 } },
      "BTV on the wrong track, not notified": {
        rulebook: "rcf",
        run: { regime: "BTV", track: "2" },
        finds: { regulator_code: "2.2.1.3" },
      },
    },
    lacks: {
      "no orders supplied": { orders: undefined, asks: /--orders/ },
      "no position": { run: { pk: undefined }, asks: /position/ },
    },
  },
);
