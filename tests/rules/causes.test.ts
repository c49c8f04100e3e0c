/** Each figure of overspeed: compliant at it and just under, and a finding just over, in both directions. */
import { describe, expect, test } from "vitest";
import { BAS, judged, NOON, order, starting, vehicles } from "./tester.ts";

const book =
  (rulebook, usual) =>
  (run = {}, more = {}) => ({ rulebook, run: { ...usual, ...run }, ...more });
const nec = book("nec-1997", BAS);
const pto = book("pto", { asfa: "on" });
const nav = book("nav-5-2-0-1", { propelling: 0 });
const rcf = book("rcf", { asfa: "on", track: "1" });

const shunting = (propelling) => ({ movement: "shunting", propelling });
const train = (document) => ({ train: document });
const hauled = (more) => train({ kind: "locomotive_hauled", ...more });
const here = { from: 10.1, to: 10.15 };
const switches = { line: { switches: [here] } };
const ordered = (kind, more = {}) => ({ orders: [order(kind, -600, { pk_from: 10, pk_to: 11, ...more })] });
const condition = (name) => ({ line: { track_conditions: [{ ...here, condition: name }] } });
const farSwitches = { line: { switches: [{ from: 10.8, to: 10.85 }] } };
const aspects = (first, second, screen?) => ({ aspect: { 2: first, 10: second }, aspect_speed: { 2: screen } });
const ordinaryLine = { line: { speeds: [{ from: 0, to: 100, limit: 200 }] } };
const braking = {
  rulebook: {
    extends: "nec-1997",
    rules: {
      overspeed: {
        braking_table: [
          { percentage: 60, kmh: 100 },
          { percentage: 90, kmh: 140 },
        ],
      },
    },
  },
};

const FIGURES = {
  regime: [
    [200, "NEC 4.3.4", nec()],
    [140, "NEC 4.3.4, 2.2.2.3", nec({ asfa: "off" })],
    [80, "NEC 4.3.4, 2.2.1.5", nec({ track: "2" })],
    [
      80,
      "NEC 4.3.4, 2.2.1.5",
      nec(
        { regime: undefined, track: undefined },
        { orders: [order("regime", 0, { regime: "BAS" }), order("track", 0, { track: "2" })] },
      ),
    ],
    [
      200,
      "NEC 4.3.4",
      nec(
        { regime: undefined, event: { 10: "bca_transmission_lost", 12: "release", 60: "release" } },
        { line: { default_regime: "BCA" } },
      ),
    ],
    [200, "PTO 304", pto()],
    [140, "PTO 304", pto({ asfa: "off" })],
    [140, "PTO 409.6", pto({ regime: "SUSTITUTIVO" })],
    [350, "RCF 1.1.1.7", rcf({ protection: "ERTMS_L2" })],
    [300, "RCF 1.1.1.7", rcf({ protection: "LZB" })],
    [220, "RCF 1.1.1.7", rcf({ protection: "EBICAB" })],
    [200, "RCF 1.1.1.7", rcf()],
    [120, "RCF 1.1.1.7, 5.2.3.2", rcf({ asfa: "off" })],
    [120, "RCF 4.4.2.3", rcf({ regime: "BT_DEGRADED" })],
    [120, "RCF 5AP1.1.4.4, 4.4.2.3", rcf({ asfa_mode: "BTS" })],
    [120, "RCF 4.4.3.5", rcf({ regime: "BTV", track: "2" })],
    [80, "NAV 4.5.1", nav({}, { line: { tunnels: [{ from: 10.1, to: 10.4 }] } })],
    [60, "NAV 4.5.1", nav({}, { line: { tunnels: [{ from: 10.1, to: 10.401 }] } })],
    [60, "NAV 4.5.1", nav({ start: NOON - 9 * 3_600_000 })],
    [60, "NAV 4.5.1", nav({ visibility: "poor" })],
    [40, "NAV 4.5.1", nav({ propelling: 1 })],
  ],
  shunting: [
    [30, "NEC 1.6.1", nec(shunting(0))],
    [20, "NEC 1.6.1", nec(shunting(1))],
    [50, "PTO 103.7, 304", pto(shunting(0))],
    [30, "PTO 103.7, 304", pto(shunting(0), { line: { shunting_zones: [{ ...here, limit: 30 }] } })],
    [20, "PTO 103.7, 304", pto(shunting(1))],
    [30, "RCF 1.5.1.4", rcf(shunting(0))],
    [20, "RCF 1.5.1.4", rcf(shunting(1))],
    [30, "RCF 1.5.1.4", rcf({ asfa_mode: "MBRA" })],
  ],
  traction: [
    [140, "NEC 5.1.4", nec({}, hauled({ traction: "multiple" }))],
    [120, "NEC 5.1.4", nec({}, hauled({ traction: "multiple", power_cut: false }))],
    [200, "NEC 5.1.4", nec({ regime: "BCA", cab_limit: 300 }, train({ kind: "multiple_unit", traction: "multiple" }))],
    [100, "NEC 5.1.5", nec({ propelling: 1 }, train({ propelling_equipment: "full" }))],
    [50, "NEC 5.1.5", nec({ propelling: 1 }, train({ propelling_equipment: "emergency_brake" }))],
    [20, "NEC 5.1.5", nec({ propelling: 1 }, train({ propelling_equipment: "none" }))],
    [80, "NEC 5.1.7", nec({}, train({ towed_unit: "with_communication" }))],
    [50, "NEC 5.1.7", nec({}, train({ towed_unit: "without_communication" }))],
    [80, "NEC 5.6.1", nec({}, train({ abnormal_traction: "with_communication" }))],
    [50, "NEC 5.6.1", nec({}, train({ abnormal_traction: "without_communication" }))],
    [140, "PTO 503.1", pto({}, hauled({ traction: "multiple" }))],
    [200, "RCF 3.4.1.2", rcf({ protection: "LZB" }, hauled({ traction: "multiple_control" }))],
    [140, "RCF 3.4.1.3", rcf({}, train({ traction: "multiple" }))],
    [80, "RCF 3.4.1.3", rcf({}, train({ traction: "multiple", power_cut: false }))],
    [80, "RCF 3.4.1.3", rcf({}, train({ traction: "banked" }))],
    [60, "RCF 3.4.1.3", rcf({}, train({ traction: "banked", power_cut: false }))],
    [100, "RCF 3.4.1.4", rcf({ propelling: 1 }, train({ propelling_equipment: "full" }))],
    [20, "RCF 3.4.1.4", rcf({ propelling: 1 }, train({ propelling_equipment: "emergency_brake" }))],
    [160, "RCF 3.4.2.1", rcf({}, train({ passengers: true, vehicles: [{ kind: "locomotive", towed: true }] }))],
    [120, "RCF 3.4.2.1", rcf({}, train({ light_engine: true }))],
    [20, "NAV 6.7, 6.7.1", nav({}, train({ vehicles: vehicles("Lwn") }))],
    [40, "NAV 6.2", nav({}, train({ dead_man: false, crew: 1 }))],
    [20, "RCF 3.4.1.4", rcf({ reverser: "reverse" }, hauled({ propelling_equipment: "none" }))],
    [80, "RCF 1.1.1.7", rcf({ asfa: "off" }, train({ auxiliary: true }))],
    [50, "RCF 1.1.1.7", rcf({}, { ...train({ auxiliary: true, dead_man: false }), ...ordinaryLine })],
    [50, "RCF 1.1.1.7", rcf({}, { ...train({ special_vehicle: true }), ...ordinaryLine })],
  ],
  braking: [
    [100, "NEC 5.3.1, 5.6.5", { ...nec({}, train({ brake_percentage: 89 })), ...braking }],
    [140, "NEC 5.3.1, 5.6.5", { ...nec({}, train({ brake_percentage: 90 })), ...braking }],
  ],
  "track-condition": [
    [20, "NAV 4.5.1", nav({}, condition("unballasted"))],
    [40, "NAV 4.5.1", nav({}, condition("unwelded"))],
    [60, "NAV 4.5.1", nav({}, condition("not_destressed"))],
  ],
  switches: [
    [
      30,
      "NEC 3.2.2",
      nec(
        { fromRest: true },
        { line: { switches: [here], stations: [{ name: "Atocha", pk: 10 }] }, train: { origin: "Atocha" } },
      ),
    ],
    [10, "NEC 2.1.7.3", nec({}, { ...switches, ...ordered("pass_signals") })],
    [100, "PTO 406", pto({ fromRest: true }, switches)],
    [100, "PTO 203.3", pto(aspects("anuncio_parada", "anuncio_parada"), farSwitches)],
    [10, "PTO 409.6", pto({}, { ...switches, ...ordered("check_switches") })],
    [30, "RCF 2.1.2.5, 2.1.2.6", rcf(aspects("anuncio_parada", "anuncio_parada_inmediata"), farSwitches)],
    [30, "RCF 4.4.3.5", rcf({}, ordered("closed_station"))],
  ],
  signal: [
    [30, "NEC 2.1.2.5", nec({ aspect: { 2: "marcha_limitada" } }, switches)],
    [30, "NEC 2.1.2.6", nec({ aspect: { 2: "rebase_autorizado" } })],
    [120, "PTO 204.2", pto(aspects("preanuncio", "anuncio_parada", 120))],
    [100, "PTO 205.2", pto(aspects("anuncio_precaucion", "via_libre"), farSwitches)],
    [60, "PTO 205.2", pto(aspects("anuncio_precaucion", "via_libre", 60), farSwitches)],
    [60, "PTO 207.2", pto(aspects("anuncio_reduccion", "via_libre", 60))],
    [160, "RCF 2.1.2.2", rcf(aspects("via_libre_condicional", "anuncio_parada"))],
    [30, "RCF 2.1.2.3", rcf(aspects("anuncio_precaucion", "via_libre"), farSwitches)],
  ],
  order: [
    [70, "NEC 1.6.5", nec({}, ordered("speed", { speed: 70 }))],
    [160, "NEC 3.4.2", nec({}, ordered("adjacent_works"))],
    [120, "NEC 3.4.2", nec({}, { ...ordered("adjacent_works"), line: { viaducts: [here] } })],
    [160, "NEC 2.2.4.1", nec({}, { orders: [order("hot_box")] })],
    [160, "NEC 2.2.5.2", nec({}, ordered("detector_out"))],
    [200, "NAV 4.5.1, 5.3", nav({}, ordered("test", { pk_to: 30, speed: 200 }))],
  ],
};

function overspeedsAt(kmh, { run: { fromRest, ...run }, ...reference }, backwards) {
  const { findings } = judged({ ...reference, run: { ...run, speed: fromRest ? starting(kmh) : kmh } }, backwards);
  return findings.filter(({ rule }) => rule === "overspeed");
}

describe.each(Object.entries(FIGURES))("%s", (cause, figures) => {
  test.each(figures)("%d km/h by %s (%#)", (limit, article, given) => {
    for (const backwards of [false, true]) {
      expect(overspeedsAt(limit - 0.1, given, backwards)).toEqual([]);
      expect(overspeedsAt(limit, given, backwards)).toEqual([]);
      expect(overspeedsAt(limit + 0.1, given, backwards)).toMatchObject([
        { cause, limit, article, observed: limit + 0.1 },
      ]);
    }
  });
});

test("an aspect's limit is lifted when the next signal is clear, and none holds under BCA", () => {
  expect(overspeedsAt(190, rcf(aspects("via_libre_condicional", "via_libre")), false)).toEqual([]);
  expect(
    overspeedsAt(190, nec({ regime: "BCA", cab_limit: 300, aspect: { 2: "marcha_limitada" } }, switches), false),
  ).toEqual([]);
});
