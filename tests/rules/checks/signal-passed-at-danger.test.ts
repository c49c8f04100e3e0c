import { at, BAS, heldFor, LOGGING, order, testRule } from "../tester.ts";

const dangerAt = (danger_point) => ({
  run: { speed: { 0: 36, 60: 36, 70: 0, 80: 0 } },
  line: { signals: [{ id: "E1", pk: 10.6, danger_point }] },
});
const signals = (...list) => ({ rulebook: "rcf", line: { signals: list } });
const here = (more = {}) => signals({ id: "E1", pk: 10.6, ...more });
const stopping = (event, aspect?) => ({ speed: heldFor(10), event, aspect });
const log = (...changes) => changes.map(([second, aspect]) => ({ time: at(second), signal: "E1", aspect }));
const etcsTrip = { regime: undefined, event: undefined, protection: "ERTMS_L1", etcs_mode: { 0: "FS", 60: "TR" } };
const changedLate = { kind: "advisory", cause: "changed-late", responsible: "infrastructure", regulator_code: null };

testRule(
  "signal-passed-at-danger",
  { rulebook: "nec-1997", run: { ...BAS, event: { 60: "L8" } }, orders: [] },
  {
    valid: {
      "a permissive signal, after a stop": {
        ...here({ permissive: true }),
        run: stopping({ 78: "override", 82: "L8" }),
      },
      "an intermediate signal under degraded BT": {
        ...here({ intermediate: true }),
        run: { regime: "BT_DEGRADED", event: undefined, aspect: { 60: "parada" } },
      },
      "an intermediate signal in BTS mode": {
        ...here({ intermediate: true }),
        run: { regime: undefined, asfa_mode: "BTS", event: undefined, aspect: { 60: "parada" } },
      },
      "a lineside signal under ETCS": {
        rulebook: "rcf",
        run: { regime: undefined, protection: "ERTMS_L2", cab_limit: 100, event: undefined, aspect: { 60: "parada" } },
      },
      "an order that names it": { ...here(), orders: [order("pass_signal", 0, { signal: "e1" })] },
      "the balise of a speed restriction, printed L1+L8": { run: { event: { 60: "L1+L8" } } },
      "the log has it clear until the train puts it to stop": {
        ...here(),
        run: { event: undefined },
        aspects: log([-600, "via_libre"], [50, "parada"]),
      },
      "by order": { orders: [order("pass_signal", 60)] },
      "at an aspect that allows it": { run: { aspect: { 60: "marcha_limitada" } } },
      "an L8 under BCA": { run: { regime: "BCA" } },
      "two signals on an order for several": {
        run: { event: { 30: "L8", 90: "L8" } },
        orders: [order("pass_signals", 0, { pk_from: 10, pk_to: 11 })],
      },
    },
    invalid: {
      "an ETCS trip with no reason logged": {
        rulebook: "rcf",
        run: { ...etcsTrip, cab_limit: 100 },
        finds: { kind: "advisory" },
      },
      "an ETCS trip as the permitted speed falls to 0": {
        rulebook: "rcf",
        run: { ...etcsTrip, cab_limit: 0 },
        finds: { cause: "bca" },
      },
      "a clear signal, then a listed one whose aspect is not known": {
        ...signals({ id: "A", pk: 9.9 }, { id: "B", pk: 10.3 }, { id: "C", pk: 11 }),
        run: { from: 9.8, event: { 10: "L3", 120: "L8" }, seconds: 130 },
        finds: { responsible: "driver" },
      },
      "a permissive signal, with no stop": {
        ...here({ permissive: true }),
        run: { event: { 55: "override", 60: "L8" }, aspect: { 60: "parada" } },
        finds: {},
      },
      "a home signal under degraded BT": {
        ...here(),
        run: { regime: "BT_DEGRADED", event: undefined, aspect: { 60: "parada" } },
        finds: {},
      },
      "a lineside signal in ETCS mode SR": {
        rulebook: "rcf",
        run: { regime: undefined, protection: "ERTMS_L1", etcs_mode: "SR", event: undefined, aspect: { 60: "parada" } },
        finds: {},
      },
      "an order that names the signal before": {
        ...signals({ id: "E1", pk: 10.2 }, { id: "S1", pk: 10.6 }),
        orders: [order("pass_signal", 0, { signal: "E1" })],
        finds: { limit_source: "S1" },
      },
      "an order at the kilometre of the signal before": {
        ...signals({ id: "E1", pk: 10.2 }, { id: "S1", pk: 10.6 }),
        orders: [order("pass_signal", 0, { pk_from: 10.2 })],
        finds: { limit_source: "S1" },
      },
      "the override at a signal that showed stop": {
        run: stopping({ 78: "override", 82: "L8" }, { 82: "parada" }),
        finds: { responsible: "driver" },
      },
      "the override, with no stop, at an intermediate signal": {
        ...here({ intermediate: true }),
        run: { event: { 55: "override", 60: "L8" } },
        finds: {},
      },
      "the override at 90 km/h": { run: { speed: 90, event: { 55: "override", 60: "L8" } }, finds: {} },
      "after a stop, with no list of orders": {
        run: stopping({ 78: "override", 82: "L8" }, { 82: "parada" }),
        orders: undefined,
        finds: { kind: "advisory" },
      },
      "with no stop, which no order could allow": { orders: undefined, finds: {} },
      "an order timed a minute after a stop and a pass": {
        run: stopping({ 78: "override", 82: "L8" }, { 82: "parada" }),
        orders: [order("pass_signal", 140)],
        finds: { kind: "advisory" },
      },
      "printed L7+L8": { run: { event: { 60: "L7+L8" } }, finds: {} },
      "printed L1+L7, which is with the override": { run: stopping({ 82: "L1+L7" }), finds: { kind: "advisory" } },
      "thrown back after a clear previa": { run: { event: { 30: "L3", 60: "L8" } }, finds: changedLate },
      "thrown back before the previa, with no warning": {
        run: { speed: 120, event: { 2: "L3", 10: "L3", 51: "L7", 60: "L8" } },
        finds: changedLate,
      },
      "thrown back, as the log shows": {
        ...here(),
        aspects: log([-600, "via_libre"], [55, "parada"]),
        finds: changedLate,
      },
      "no warning, but slow enough to stop from the previa": {
        run: { event: { 2: "L3", 10: "L3", 30: "L7", 60: "L8" } },
        finds: {},
      },
      "a clear signal, a stop at the platform, and a start against the exit signal": {
        run: { ...stopping({ 30: "L3", 82: "L8" }), ...LOGGING },
        finds: {},
      },
      "at stop throughout, by the log alone": {
        ...here(),
        run: { event: undefined },
        aspects: log([-600, "parada"]),
        finds: { details: { shown_by: "log" } },
      },
      "by the log alone, which clears it 90 s later": {
        ...here(),
        run: { event: undefined },
        aspects: log([-600, "parada"], [150, "via_libre"]),
        finds: { kind: "advisory" },
      },
      "under a brake that had failed": {
        run: { brake: { 0: "released", 5: "emergency" } },
        finds: { responsible: "equipment" },
      },
      "an L8 after a previa, at a signal that the list lacks": {
        ...signals({ id: "X", pk: 12 }),
        run: { event: { 30: "L7", 60: "L8" } },
        finds: {},
      },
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
      "a bare L8 where the line has no signal": { ...signals({ id: "X", pk: 11 }), asks: /lists no signal/ },
      "no balises": { run: { event: undefined }, asks: /balises/ },
    },
  },
);
