import { BAS, order, testRule } from "../tester.ts";

const dangerAt = (danger_point) => ({
  run: { speed: { 0: 36, 60: 36, 70: 0, 80: 0 } },
  line: { signals: [{ id: "E1", pk: 10.6, danger_point }] },
});
testRule(
  "signal-passed-at-danger",
  { rulebook: "nec-1997", run: { ...BAS, event: { 60: "L8" } }, orders: [] },
  {
    valid: {
      "by order": { orders: [order("pass_signal", 60)] },
      "at an aspect that allows it": { run: { aspect: { 60: "marcha_limitada" } } },
      "an L8 under BCA": { run: { regime: "BCA" } },
      "two signals on an order for several": {
        run: { event: { 30: "L8", 90: "L8" } },
        orders: [order("pass_signals", 0, { pk_from: 10, pk_to: 11 })],
      },
    },
    invalid: {
      "a cab limit does not hide an L8": { rulebook: "rcf", run: { regime: undefined, cab_limit: 100 }, finds: {} },
      "a second before the order": {
        orders: [order("pass_signal", 61)],
        finds: { second: 60, observed: 36, details: { danger_point: "unknown" } },
      },
      "an override 10 s before, with no order": {
        run: { event: { 50: "override", 60: "L8" } },
        finds: { kind: "advisory" },
      },
      "an override 10.1 s before": { run: { event: { 49.9: "override", 60: "L8" } }, finds: {} },
      "an order for a signal elsewhere": { orders: [order("pass_signal", 0, { pk_from: 20 })], finds: {} },
      "a second signal on an order for one": {
        run: { event: { 30: "L8", 90: "L8" } },
        orders: [order("pass_signal")],
        finds: { second: 90 },
      },
      "stopping at the danger point": {
        ...dangerAt(10.65),
        finds: { regulator_code: "2.1.5", limit_source: "E1", details: { danger_point: "short" } },
      },
      "stopping just beyond it": { ...dangerAt(10.649), finds: { regulator_code: "2.1.4", severity: "critical" } },
      "a BCA stop point": { run: { regime: "BCA", event: { 60: "bca_stop_passed" } }, finds: { cause: "bca" } },
      "a stop aspect and its L8 are one pass": { run: { aspect: { 61: "parada" } }, finds: {} },
    },
    lacks: {
      "no balises": { run: { event: undefined }, asks: /balises/ },
    },
  },
);
